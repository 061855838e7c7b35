"""The paper's scheme (Theorem 8): the sketch of the address set rides on the first rows.

It is written one bit a row, in order of address, so a strand lost or gained is one deletion or
insertion in it.
"""

import numpy as np

from setcode._native.symbols import pack_table, unpack_table
from setcode._stages import stage
from setcode._types import U64
from setcode.addresses.base import AddressScheme, Recovered, contains
from setcode.addresses.received import SortedStrands
from setcode.block.indel import IndelCode, shortest_code
from setcode.errors import DecodeError
from setcode.kernels.bits import cut, paste
from setcode.kernels.packer import Choices, Chosen
from setcode.kernels.sketch import Sketch

MAX_DELTA = 3
"""The indel code's search grows as the header's length to the power δ."""


class Header(AddressScheme):
    name = "header"
    amends = True

    def __init__(self, M: int, delta: int, address_bits: int) -> None:
        """Needs 1 <= delta <= MAX_DELTA, and 1 <= address_bits <= 63."""
        super().__init__(M, delta, [address_bits], Choices(M, 1 << address_bits))
        # A sketch cannot see zero, so an address stands for itself with one more bit set.
        self._sketch, self._marker = Sketch(address_bits + 1, delta), np.uint64(1 << address_bits)
        self._sum_widths = [address_bits + 1] * delta
        self.header_rows = shortest_code(sum(self._sum_widths), delta, 2)

    def prefixes(self, chosen: Chosen, workers: int) -> list[U64]:
        return [chosen.elements]

    def chosen(self, prefixes: list[U64]) -> Chosen:
        return Chosen(prefixes[0], [])

    @stage("addresses")
    def header(self, prefixes: list[U64]) -> U64:
        sums = self._sketch.of(prefixes[0] | self._marker)
        code, size = IndelCode(self.header_rows, self.delta), sum(self._sum_widths)
        bits = np.zeros((1, code.message_bits), np.uint8)
        bits[:, :size] = unpack_table(paste(sums[:, np.newaxis], self._sum_widths), size, 1)
        return code.encode(bits).reshape(-1).astype(np.uint64)

    @stage("addresses")
    def recover(self, ordered: SortedStrands, workers: int) -> Recovered:
        addresses = ordered.addresses
        # Charging the whole change in size to the header leaves it within δ edits: each strand
        # lost or gained past its end moves that end by one.
        length = max(self.header_rows - (self.M - len(addresses)), 0)
        word = ordered.column(self.address_bits, 1, workers, length)[np.newaxis]
        bits, ok = IndelCode(self.header_rows, self.delta).decode(word)
        if not ok[0]:
            raise DecodeError(f"the header has more than {self.delta} insertions and deletions")
        sums = cut(pack_table(bits, 1), 0, self._sum_widths)[:, 0]
        differ = self._sketch.elements(sums ^ self._sketch.of(addresses | self._marker))
        if (differ < self._marker).any():
            raise DecodeError(f"the header shows more than {self.delta} wrong addresses")
        differ ^= self._marker
        present = contains(addresses, differ)
        return self._amend(ordered, [addresses], differ[present], [differ[~present]], workers)
