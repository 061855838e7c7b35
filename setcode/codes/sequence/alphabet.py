"""Strands over any alphabet as rows of bits, for the codes that treat a strand as a whole."""

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, slices
from setcode._stages import stage
from setcode._types import U64
from setcode.kernels.bits import distinct_rows, words_for
from setcode.kernels.radix import Radix
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS


class Alphabet:
    """A row of `bits` = ⌊L log2 q⌋ bits is the number that the strand spells in base q."""

    def __init__(self, L: int, q: int) -> None:
        self._L, self._q, self._symbol_bits = L, q, ceil_log2(q)
        self._radix = None if q.bit_count() == 1 else Radix(L, q)
        self.bits = self._radix.bits if self._radix else L * self._symbol_bits

    @stage("alphabet")
    def strands(self, rows: U64, workers: int) -> Strands:
        if not (radix := self._radix):
            return Strands.from_packed(rows, self._L, self._q)
        packed = np.empty((len(rows), words_for(self._L * self._symbol_bits)), np.uint64)

        def convert(batch: slice) -> None:
            packed[batch] = pack_table(radix.to_digits(rows[batch]), self._symbol_bits)

        parallel_map(convert, slices(len(rows), BATCH_SYMBOLS // self._L), workers)
        return Strands.from_packed(packed, self._L, self._q)

    @stage("alphabet")
    def rows(self, packed: U64, workers: int) -> tuple[U64, int]:
        """The rows of these packed strands, and how many different ones spell too much."""
        if not (radix := self._radix):
            return packed, 0
        rows = np.empty((len(packed), words_for(self.bits)), np.uint64)
        ok = np.empty(len(packed), np.bool_)

        def convert(batch: slice) -> None:
            digits = unpack_table(packed[batch], self._L, self._symbol_bits)
            rows[batch], ok[batch] = radix.from_digits(digits)

        parallel_map(convert, slices(len(packed), BATCH_SYMBOLS // self._L), workers)
        return (rows, 0) if ok.all() else (rows[ok], len(distinct_rows(packed[~ok])))
