"""The strands of a `DeletionCode` that are an address and then plain bits: all but the marked."""

from dataclasses import dataclass

import numpy as np

from setcode._stages import stage
from setcode._types import I64, U32, U64
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW, BitString, cut, even_widths, paste, words_for
from setcode.kernels.packer import Chosen, Packer


@dataclass(frozen=True)
class OrdinaryStrands:
    """The packer's plain bits, with any salt, fill the bodies. The last `payload_bits` of them
    are left over, for the marked strands to carry."""

    packer: Packer
    address_bits: int
    body_bits: int
    payload_bits: int

    @property
    def count(self) -> int:
        return self.packer.choices.size

    @stage("packing")
    def rows(self, addresses: U64, string: U64, marked: int, workers: int) -> tuple[U64, int]:
        """Packed rows, the last `marked` of them blank, and the payload of an unpacked string."""
        widths = even_widths(self.body_bits)
        columns = np.empty((1 + len(widths), self.count + marked), np.uint64)
        columns[0, : self.count], columns[:, self.count :] = addresses, 0
        bits = BitString(string, self.packer.rest_start)
        bits.read(widths, columns[1:, : self.count], workers=workers)
        rows = paste(columns, (self.address_bits, *widths), workers)
        return rows, bits.read_int(self.payload_bits)

    @stage("packing")
    def merge(
        self, rows: U64, addresses: U64, source: U32, restored: U64, workers: int
    ) -> tuple[U64, U64]:
        """The addresses and bodies of `rows[source]` and of the `restored` rows, in one order.

        Both come in order of address.
        """
        widths = even_widths(self.body_bits)
        fields = cut(restored, 0, (self.address_bits, *widths))
        places: I64 = np.searchsorted(addresses, fields[0])
        merged = np.insert(addresses, places, fields[0])
        if (merged[1:] <= merged[:-1]).any():
            raise DecodeError("a restored strand has the address of another")
        bodies = cut(rows, self.address_bits, widths, np.insert(source, places, NO_ROW), workers)
        bodies[:, places + np.arange(len(places))] = fields[1:]
        return merged, bodies

    @stage("packing")
    def string_of(self, subset: U64, bodies: U64, payload: int, workers: int) -> U64:
        """The string that the packer turns into these; DecodeError if there is none."""
        size = self.packer.rest_start + self.count * self.body_bits + self.payload_bits
        string = np.zeros(words_for(size), np.uint64)
        bits = BitString(string, self.packer.rest_start)
        bits.write(even_widths(self.body_bits), bodies, workers=workers)
        bits.write_int(self.payload_bits, payload)
        self.packer.pack(Chosen(subset, []), string)
        return string
