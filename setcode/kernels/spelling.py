"""Words over any alphabet as a digit and some bits, in linear time: csrc/block/spelling.h."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from setcode._counting import ceil_log2
from setcode._native import block as native
from setcode._types import U64, Flags

HEAD_BITS = 60
"""The most that a head has."""


class BitRows(NamedTuple):
    """Row i of a table lies in one bit string, from bit start + i·stride on."""

    words: U64
    start: int
    stride: int

    @classmethod
    def within(cls, packed: U64, start: int = 0) -> "BitRows":
        """These packed rows, each from its bit `start` on."""
        return cls(packed, start, 64 * packed.shape[1])


class Spelling:
    """A head below `head_radix` and a tail of `tail_bits` bits, as `length` symbols below q.

    All but a share of length·2^-59 of the words are spelt. Threads may share this.

    >>> spelling = Spelling(200, 3)
    >>> round(float(np.log2(spelling.head_radix)) + spelling.tail_bits, 6)
    316.9925
    """

    def __init__(self, length: int, q: int) -> None:
        self._kernel = _kernel(length, q)
        self.head_radix, self.tail_bits = self._kernel.head_radix, self._kernel.tail_bits

    def spell(self, heads: U64, tails: BitRows, words: BitRows) -> None:
        """XOR each head and tail's packed symbols into `words`."""
        self._kernel.spell(heads, tails, words)

    def read(self, words: BitRows, count: int, tails: BitRows) -> U64:
        """XOR each word's tail into `tails`, and return the heads: `head_radix` if it has none."""
        return self._kernel.read(words, count, tails)


class RowSpelling:
    """Rows of `bits` bits, a head and then a tail, as words of `length` symbols below q.

    Not every row is spelt: its head must be below the radix. If `rounded_down`, the head has a bit
    less, and every row is.
    """

    def __init__(self, length: int, q: int, rounded_down: bool = False) -> None:
        self._spelling = spelling = Spelling(length, q)
        self._heads = spelling.head_radix
        if rounded_down:
            self._heads = 1 << (self._heads.bit_length() - 1)
        self.head_bits = ceil_log2(self._heads)
        self.bits = self.head_bits + spelling.tail_bits

    def leading_values(self, bits: int) -> int:
        """How many values the first `bits` <= `head_bits` bits can take, whatever follows them."""
        return self._heads >> (self.head_bits - bits)

    def spell(self, rows: U64, packed: U64) -> None:
        """XOR each row's symbols into the start of a packed row."""
        heads = rows[:, 0] >> np.uint64(64 - self.head_bits)
        self._spelling.spell(heads, BitRows.within(rows, self.head_bits), BitRows.within(packed))

    def read(self, packed: U64, rows: U64) -> Flags:
        """The inverse, into `rows` that come as zeros. Returns which words a row spells."""
        tails = BitRows.within(rows, self.head_bits)
        heads = self._spelling.read(BitRows.within(packed), len(packed), tails)
        rows[:, 0] |= heads << np.uint64(64 - self.head_bits)
        return heads < self._heads


_kernel = lru_cache(maxsize=256)(native.Spelling)
