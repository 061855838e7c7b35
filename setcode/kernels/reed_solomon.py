"""Reed–Solomon codes, for errors and erasures. csrc/field/reed_solomon.h has the mathematics."""

from functools import reduce

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.field import Code, Erasures, prefers_fft
from setcode._parallel import parallel_map, shares
from setcode._types import U64
from setcode.errors import DecodeError
from setcode.kernels.field import native_field

_DIRECT_LIMIT = 4096


def least_width(points: int, checks: int) -> int:
    """The fewest bits that a symbol may have.

    A lone check is a parity, in any field. Many checks need the FFT, which needs twice as many
    points as checks.
    """
    if checks <= 1:
        return 1
    return max(ceil_log2(points), ceil_log2(checks) + 1 if checks > _DIRECT_LIMIT else 0)


class ReedSolomon:
    """The words v over GF(2^width) with Σ v(a)·a^j = 0 for j < checks, on points below `points`.

    `occupied` is how many of the points a word uses. It only picks the faster method.
    """

    def __init__(self, width: int, checks: int, points: int, occupied: int) -> None:
        m = 64 if checks == 1 else width
        self.checks, self._points, self._domain = checks, points, ceil_log2(points)
        self._code = Code(native_field(m), checks, prefers_fft(m, checks, points, occupied))

    def syndrome(self, values: U64, points: U64 | None = None, workers: int = 1) -> U64:
        """Of the word with these values at these ascending points, by default 0, 1, 2, …"""
        if workers == 1:
            return self._code.syndrome(values, points, 0)

        def part(rows: slice) -> U64:
            at = None if points is None else points[rows]
            return self._code.syndrome(values[rows], at, rows.start)

        pieces = shares(len(values), workers, max(1 << 14, 32 * self.checks))
        parts = parallel_map(part, pieces or [slice(0, 0)], workers)
        return reduce(np.bitwise_xor, parts)

    def erase(self, points: U64) -> Erasures:
        """Prepare to solve for these ascending points, in any number of words."""
        if len(points) > self.checks:
            raise DecodeError(
                f"{len(points)} rows are in doubt, and there are {self.checks} checks"
            )
        return Erasures(self._code, points)

    def locate(self, syndrome: U64, erased: Erasures) -> U64:
        """The other points that are wrong, ascending. Past the budget, it may name any."""
        solved, result = erased.solve(syndrome)
        return result[:0] if solved else self._points_behind(result)

    def decode(self, syndrome: U64, erased: Erasures) -> tuple[Erasures, U64]:
        """The erased points joined by any others found wrong, and the value to add at each."""
        solved, result = erased.solve(syndrome)
        if solved:
            return erased, result
        wrong = self._points_behind(result)
        erased = self.erase(np.union1d(erased.points, wrong) if len(erased.points) else wrong)
        solved, result = erased.solve(syndrome)
        if not solved:
            raise self._too_many()
        return erased, result

    def _points_behind(self, residual: U64) -> U64:
        wrong = self._code.field.locate(residual, self._domain)
        if wrong is None or int(wrong[-1]) >= self._points:
            raise self._too_many()
        return wrong

    def _too_many(self) -> DecodeError:
        return DecodeError(f"more rows are wrong than {self.checks} checks can locate")
