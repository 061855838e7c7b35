"""Prefixes that lie 2ε + 1 symbols apart, so that a damaged strand still shows which row it is."""

from dataclasses import dataclass

import numpy as np

from setcode._native.packing import find_neighbours
from setcode._parallel import parallel_map
from setcode._stages import stage
from setcode._types import U32, U64
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW, cut


@dataclass(frozen=True)
class Spacing:
    """Prefixes are one or two columns, whose `widths` are whole symbols of `symbol_bits` bits."""

    widths: tuple[int, ...]
    symbol_bits: int
    eps: int
    reach: int = 255
    """The most by which an error changes a symbol."""

    @stage("distance")
    def holds(self, prefixes: list[U64], workers: int) -> bool:
        """Whether every two differ in more than 2·eps symbols, or in one by over 2·reach."""
        radius = 2 * self.eps

        def close_pair(block: int) -> bool:
            return find_neighbours(
                prefixes, self.widths, self.symbol_bits, radius, block, None, 2 * self.reach
            )

        return not any(parallel_map(close_pair, range(radius + 1), workers))

    @stage("distance")
    def match(self, prefixes: list[U64], packed: U64, spare: U32) -> U32:
        """For each prefix, which of the `spare` rows of `packed` starts within eps of it.

        A prefix with none gets NO_ROW. Every spare row must go to a prefix of its own.
        """
        count = len(prefixes[0])
        received = cut(packed, 0, self.widths, spare)
        columns = [np.concatenate(pair) for pair in zip(prefixes, received, strict=True)]
        partner = np.full(count + len(spare), NO_ROW, np.uint32)
        for block in range(self.eps + 1):
            find_neighbours(
                columns, self.widths, self.symbol_bits, self.eps, block, partner, self.reach
            )
        source = partner[:count]
        matched = source != NO_ROW
        places = source[matched].astype(np.int64) - count
        if not np.array_equal(np.sort(places), np.arange(len(spare))):
            raise DecodeError(f"a strand's prefix is not within eps={self.eps} of any row's")
        source[matched] = spare[places]
        return source
