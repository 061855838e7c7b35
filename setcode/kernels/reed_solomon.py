"""Reed–Solomon codes, for errors and erasures. csrc/field/reed_solomon.h has the mathematics."""

import math
from functools import reduce

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.field import Code, Erasures
from setcode._parallel import parallel_map, shares
from setcode._types import U64
from setcode.errors import DecodeError
from setcode.kernels.field import native_field

_DIRECT_LIMIT = 4096
_FFT_REACH = 32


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
        k = ceil_log2(checks)
        direct_cost = occupied * (checks + 7 * math.isqrt(checks)) + 12 * checks**2
        fft_cost = points * (2 * k + 4) + 4 * k * k * checks
        fft = k < m and self._domain <= _FFT_REACH and fft_cost < direct_cost
        self._code = Code(native_field(m), checks, self._domain, fft)

    def syndrome(self, values: U64, points: U64 | None = None, workers: int = 1) -> U64:
        """Of the word with these values at these ascending points, by default 0, 1, 2, …"""

        def part(rows: slice) -> U64:
            at = None if points is None else points[rows]
            return self._code.syndrome(values[rows], at, rows.start)

        pieces = shares(len(values), workers, max(1 << 14, 4 * self.checks))
        parts = parallel_map(part, pieces or [slice(0, 0)], workers)
        return reduce(np.bitwise_xor, parts)

    def erase(self, points: U64) -> Erasures:
        """Prepare to solve for these ascending points, in any number of words."""
        if len(points) > self.checks:
            raise DecodeError(
                f"{len(points)} rows are in doubt, and there are {self.checks} checks"
            )
        return Erasures(self._code, points)

    def decode(self, syndrome: U64, erased: Erasures) -> tuple[Erasures, U64]:
        """The erased points joined by any others found wrong, and the value to add at each."""
        solved, result = erased.solve(syndrome)
        if solved:
            return erased, result
        wrong = self._code.field.locate(result, self._domain)
        if wrong is not None and int(wrong[-1]) < self._points:
            erased = self.erase(np.union1d(erased.points, wrong))
            solved, result = erased.solve(syndrome)
        if not solved:
            raise DecodeError(f"more rows are wrong than {self.checks} checks can locate")
        return erased, result
