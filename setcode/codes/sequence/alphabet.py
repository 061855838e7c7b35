"""Strands over any alphabet as rows of bits, for the codes that treat a strand as a whole."""

from abc import ABC, abstractmethod

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, slices
from setcode._stages import stage
from setcode._types import U64, Flags
from setcode.kernels.bits import distinct_rows, words_for
from setcode.kernels.radix import Radix
from setcode.kernels.spelling import RowSpelling
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS


class Alphabet:
    """Where q is a power of two, a row of `bits` bits is the packed strand."""

    def __init__(self, L: int, q: int) -> None:
        self._L, self._q, self._symbol_bits = L, q, ceil_log2(q)
        self.bits = L * self._symbol_bits

    def strands(self, rows: U64, workers: int) -> Strands:
        """The strands for these rows, which they may take the place of."""
        return Strands.from_packed(rows, self._L, self._q)

    def rows(self, packed: U64, workers: int) -> tuple[U64, int]:
        """The rows of these packed strands, and how many different ones no row gives."""
        return packed, 0

    def leading_values(self, bits: int) -> int:
        """How many values the first `bits` <= 60 bits of a row can take, whatever follows them."""
        return 1 << bits

    def seconds_per_strand(self) -> float:
        """A rough cost of converting one both ways."""
        return 0


class _Converted(Alphabet, ABC):
    @abstractmethod
    def _spell(self, rows: U64, packed: U64) -> None:
        """Fill one batch of packed strands."""

    @abstractmethod
    def _read(self, packed: U64, rows: U64) -> Flags:
        """Fill one batch of rows, and say which strands have one."""

    @stage("alphabet")
    def strands(self, rows: U64, workers: int) -> Strands:
        shape = len(rows), words_for(self._L * self._symbol_bits)
        packed = rows if rows.shape == shape else np.empty(shape, np.uint64)
        parallel_map(
            lambda at: self._spell(rows[at].copy(), packed[at]), self._batches(rows), workers
        )
        return super().strands(packed, workers)

    @stage("alphabet")
    def rows(self, packed: U64, workers: int) -> tuple[U64, int]:
        rows = np.empty((len(packed), words_for(self.bits)), np.uint64)
        ok = np.empty(len(packed), np.bool_)

        def convert(batch: slice) -> None:
            ok[batch] = self._read(packed[batch], rows[batch])

        parallel_map(convert, self._batches(packed), workers)
        return (rows, 0) if ok.all() else (rows.compress(ok, 0), len(distinct_rows(packed[~ok])))

    def _batches(self, rows: U64) -> list[slice]:
        return slices(len(rows), BATCH_SYMBOLS // self._L)


class NumberAlphabet(_Converted):
    """Edition 1: a row of ⌊L log2 q⌋ bits is the number that the strand spells in base q."""

    def __init__(self, L: int, q: int) -> None:
        super().__init__(L, q)
        self._radix = Radix(L, q)
        self.bits = self._radix.bits

    def seconds_per_strand(self) -> float:
        return 6e-13 * self.bits**2

    def _spell(self, rows: U64, packed: U64) -> None:
        packed[:] = pack_table(self._radix.to_digits(rows), self._symbol_bits)

    def _read(self, packed: U64, rows: U64) -> Flags:
        rows[:], ok = self._radix.from_digits(unpack_table(packed, self._L, self._symbol_bits))
        return ok


class SpeltAlphabet(_Converted):
    """Edition 2: a row has ⌈L log2 q⌉ bits, and its first bits take only some of their values.

    If `rounded_down`, it has edition 1's bits, and they take all. Time is linear in L.
    """

    def __init__(self, L: int, q: int, rounded_down: bool) -> None:
        super().__init__(L, q)
        self._spelling = RowSpelling(L, q, rounded_down)
        self.bits = self._spelling.bits

    def leading_values(self, bits: int) -> int:
        return self._spelling.leading_values(bits)

    def seconds_per_strand(self) -> float:
        return 3e-10 * self.bits

    def _spell(self, rows: U64, packed: U64) -> None:
        packed.fill(0)
        self._spelling.spell(rows, packed)

    def _read(self, packed: U64, rows: U64) -> Flags:
        rows.fill(0)
        return self._spelling.read(packed, rows)
