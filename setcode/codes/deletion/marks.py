"""The strands that carry the checks for many short strands, and the addresses that avoid them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from setcode._counting import ceil_log2
from setcode._native import indel as native
from setcode._native.symbols import pack_table
from setcode._types import I64, U8, U64, Flags
from setcode.block._indel_shapes import Shape
from setcode.block._pieces import Pieces
from setcode.block.indel import encode_in_coset
from setcode.errors import DecodeError
from setcode.strands import Strands


@dataclass(frozen=True)
class Mark:
    """`length` copies of the symbol q − 1. After a deletion, all but one still come first.

    So would they in a strand that starts within one substitution of the mark. No address does.
    """

    length: int
    q: int

    @property
    def bits(self) -> int:
        return self.length * ceil_log2(self.q)

    def universe(self, address_bits: int) -> int:
        """How many addresses stay clear of it."""
        return (1 << self.bits) - self.length * (self.q - 1) - 1 << address_bits - self.bits

    def starts(self, rows: U64, deletions: int) -> Flags:
        """Which packed rows are marked, if each has lost this many symbols."""
        left = self.bits - deletions * ceil_log2(self.q)
        marked: Flags = rows[:, 0] >> (64 - left) == (1 << left) - 1
        return marked

    def addresses(self, ranks: U64, address_bits: int) -> U64:
        """The clear addresses with these ascending ranks."""
        rest = address_bits - self.bits
        gaps = np.subtract(self._near, np.arange(len(self._near), dtype=np.uint64)) << rest
        return ranks + _steps(np.searchsorted(ranks, gaps), len(ranks), rest)

    def ranks(self, addresses: U64, address_bits: int) -> U64:
        """The inverse; DecodeError if an address is not clear."""
        rest = address_bits - self.bits
        places = np.searchsorted(addresses, self._near << rest)
        if (np.searchsorted(addresses, self._near + 1 << rest) > places).any():
            raise DecodeError("a strand could pass for a marked one")
        return addresses - _steps(places, len(addresses), rest)

    @cached_property
    def _near(self) -> U64:
        """The mark and the words one substitution from it, ascending."""
        shifts = range(0, self.bits, ceil_log2(self.q))
        near = {(1 << self.bits) - 1 ^ change << at for at in shifts for change in range(self.q)}
        return np.array(sorted(near), np.uint64)


def _steps(places: I64, count: int, bits: int) -> U64:
    """A staircase of `count` entries that rises by 2^bits at each place."""
    heights = np.arange(len(places) + 1, dtype=np.uint64) << bits
    return np.repeat(heights, np.diff(places, prepend=0, append=count))


@dataclass(frozen=True)
class MarkedStrands:
    """Each is the mark, then a word of an indel code that holds its number and a share of bits."""

    mark: Mark
    tail: Shape
    count: int

    @property
    def share_bits(self) -> int:
        return self.tail.message_bits - ceil_log2(self.count)

    def encode(self, bits: U8) -> U64:
        """The packed rows for `count` shares, end to end."""
        return pack_table(self._words(bits), self.tail.symbol_bits)

    def decode(self, received: Strands) -> U8:
        """The shares in one copy of each strand, whole or short, in any order.

        Cutting the mark's length off a short strand leaves its tail less one symbol, wherever the
        deletion fell.
        """
        if len(received) != self.count:
            raise DecodeError(f"{len(received)} of them carry the mark, and {self.count} should")
        pieces, width = Pieces.of(received.words()), ceil_log2(self.count)
        messages, ok = native.decode(self.tail, 0, pieces.without_first(self.mark.length))
        order = np.argsort(messages[:, :width] @ self._digit_values)
        bits: U8 = messages[order, width:].reshape(-1)
        if not ok.all() or not native.within(self._words(bits), pieces.take(order), 1).all():
            raise DecodeError("the marked strands are not each within one deletion of a codeword")
        return bits

    @property
    def _digit_values(self) -> I64:
        """Of the bits of a strand's number."""
        return 1 << np.arange(ceil_log2(self.count))[::-1]

    def _words(self, bits: U8) -> U8:
        numbers = np.arange(self.count)[:, np.newaxis] & self._digit_values > 0
        messages = np.hstack([numbers, bits.reshape(self.count, -1)])
        marks = np.full((self.count, self.mark.length), self.mark.q - 1, np.uint8)
        return np.hstack([marks, encode_in_coset(self.tail, messages)])
