"""The choice of each next letter, a trit a run, as data under an erasure code over GF(3^m)."""

import numpy as np

from setcode._native.enzymatic import DIGIT_TRITS, fill, join_trits, split_digits
from setcode._parallel import parallel_map, shares, slices
from setcode._stages import stage
from setcode._types import I64, U8, U64, Flags
from setcode.block.cyclic import field_degree, primitive_polynomial
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.packer import Digits


class TurnCode:
    """M rows of L trits, of which any s may be erased. The first M − s rows are the data.

    Rows are cut into columns of at least log3 M trits, and each column is a Reed–Solomon word.
    """

    def __init__(self, M: int, L: int, s: int) -> None:
        self._M, self._L, self._s = M, L, s
        self._least_width = field_degree(3, M)
        if s and self._least_width > L:
            raise ParameterError(
                f"alphabet=4 needs a run_code with L >= {self._least_width} to protect the letters "
                f"of M={M} strands against loss, not L={L}; or use alphabet=2"
            )
        whole, self._last_trits = divmod((M - s) * L, DIGIT_TRITS)
        self.digits = Digits(3**DIGIT_TRITS, whole), Digits(3**self._last_trits, 1)

    def seconds_estimate(self) -> float:
        return self._M * self._L * 2e-9 * (1 + field_degree(3, self._s + 1))

    @stage("letters")
    def encode(self, digits: list[U64], workers: int) -> U8:
        """An array for each of `self.digits` to the (M, L) table."""
        turns = np.empty((self._M, self._L), np.uint8)
        whole, last = self._data_of(turns)

        def split(batch: slice) -> None:
            split_digits(digits[0][batch], whole[batch])

        parallel_map(split, shares(len(whole), workers), workers)
        split_digits(digits[1], padded := np.empty(DIGIT_TRITS, np.uint8))
        last[:] = padded[DIGIT_TRITS - len(last) :]
        self._fill(turns, np.arange(self._M - self._s, self._M), workers)
        return turns

    @stage("letters")
    def decode(self, turns: U8, known: Flags, workers: int) -> list[U64]:
        """The digits, from a table whose other rows this overwrites."""
        missing = np.flatnonzero(~known)
        if len(missing) > self._s:
            raise DecodeError(
                f"the letters of {len(missing)} strands are missing or in dispute; "
                f"this code can restore {self._s}"
            )
        # Spend the spare checks on rows that did arrive, which must then come out as they were.
        spare = np.flatnonzero(known)[: self._s - len(missing)]
        received = turns[spare]
        self._fill(turns, np.union1d(missing, spare), workers)
        if not np.array_equal(turns[spare], received):
            raise DecodeError("the letters fail their checks: more than run lengths was damaged")
        whole, last = self._data_of(turns)
        digits = np.empty(len(whole), np.uint64)

        def join(batch: slice) -> None:
            join_trits(whole[batch], digits[batch])

        parallel_map(join, shares(len(whole), workers), workers)
        join_trits(np.pad(last, (DIGIT_TRITS - len(last), 0)), final := np.empty(1, np.uint64))
        return [digits, final]

    def _data_of(self, turns: U8) -> tuple[U8, U8]:
        """Views of the data: a row for each whole digit, and the trits that are left."""
        trits = turns[: self._M - self._s].reshape(-1)
        split = len(trits) - self._last_trits
        return trits[:split].reshape(-1, DIGIT_TRITS), trits[split:]

    def _fill(self, turns: U8, erased: I64, workers: int) -> None:
        def fill_columns(task: tuple[int, int, int]) -> None:
            first, count, m = task
            fill(turns, first, count, m, primitive_polynomial(3, m), erased.astype(np.uint64))

        if self._s:
            parallel_map(fill_columns, self._tasks(workers), workers)

    def _tasks(self, workers: int) -> list[tuple[int, int, int]]:
        """(first trit, columns, width): as many columns as fit, as even as can be, wider first."""
        columns = self._L // self._least_width
        narrow, wide_count = divmod(self._L, columns)
        groups = (
            (0, wide_count, narrow + 1),
            (wide_count * (narrow + 1), columns - wide_count, narrow),
        )
        return [
            (first + share.start * m, share.stop - share.start, m)
            for first, count, m in groups
            for share in slices(count, max(64 // m, -(-count // workers)))
        ]
