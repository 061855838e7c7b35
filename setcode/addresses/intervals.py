"""Row i has an address in the i-th of M intervals: an index that wastes no part of a bit.

Where in its interval an address lies is data. Those offsets are a Reed–Solomon word, whose checks
may be any element of the field, so the intervals of the check rows are as long as the field.
"""

import numpy as np

from setcode._stages import stage
from setcode._types import I64, U64
from setcode.addresses.base import AddressScheme, Recovered
from setcode.addresses.received import SortedStrands
from setcode.bodies.mds import MDSBody
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW
from setcode.kernels.packer import Choices, Chosen, Digits
from setcode.kernels.reed_solomon import least_width


class Intervals(AddressScheme):
    """M − δ intervals of `radix` addresses, from zero on; then δ of 2^`field_bits`."""

    name = "index"

    def __init__(self, M: int, delta: int, address_bits: int, radix: int, field_bits: int) -> None:
        super().__init__(M, delta, [address_bits], Choices(runs=[Digits(radix, M - delta, room=M)]))
        self._radix, self._field_bits, self._data_rows = radix, field_bits, M - delta
        self._offsets = MDSBody(field_bits, delta)

    @classmethod
    def longest(cls, M: int, delta: int, address_bits: int, universe: int) -> "Intervals | None":
        """The longest intervals for data that lie below `universe`; None if they hold no data."""
        smaller = max((universe // M).bit_length() - 1, least_width(M, delta))
        radix, field_bits = max(
            (min(1 << bits, (universe - (delta << bits)) // (M - delta)), -bits)
            for bits in (smaller, smaller + 1)
        )
        return cls(M, delta, address_bits, radix, -field_bits) if radix > 1 else None

    @stage("addresses")
    def prefixes(self, chosen: Chosen, workers: int) -> list[U64]:
        (offsets,) = chosen.digits
        offsets[self._data_rows :] = 0
        self._offsets.fill_checks(offsets[np.newaxis], workers)
        offsets += self._starts()
        return [offsets]

    def chosen(self, prefixes: list[U64]) -> Chosen:
        return Chosen(np.empty(0, np.uint64), [prefixes[0] - self._starts()])

    @stage("addresses")
    def recover(self, ordered: SortedStrands, workers: int) -> Recovered:
        """A row with no address in its interval, or several, is an erasure of the offsets."""
        rows, starts = self._rows_of(ordered.addresses), self._starts()
        claims = ordered.addresses[: len(rows)]
        offsets = starts.copy()
        offsets[rows] = claims
        offsets -= starts
        erased = np.flatnonzero(np.bincount(rows, minlength=self.M) != 1).astype(np.uint64)
        self._offsets.repair(offsets[np.newaxis], erased, workers)
        if offsets[: self._data_rows].max() >= self._radix:
            raise DecodeError("a repaired address lies outside the interval of its row")
        addresses = np.add(starts, offsets, out=starts)
        right = np.zeros(len(ordered.addresses), np.bool_)
        np.equal(claims, addresses[rows], out=right[: len(rows)])
        source = np.full(self.M, NO_ROW, np.uint32)
        source[rows[right[: len(rows)]]] = ordered.source[right]
        return Recovered([addresses], source, ordered.source[~right])

    def _starts(self) -> U64:
        starts = np.arange(self.M, dtype=np.uint64)
        starts *= np.uint64(self._radix)
        longer = (1 << self._field_bits) - self._radix
        starts[self._data_rows :] += np.arange(self.delta, dtype=np.uint64) * np.uint64(longer)
        return starts

    def _rows_of(self, addresses: U64) -> I64:
        """For each of these ascending addresses that lies in an interval."""
        first_check = self._data_rows * self._radix
        edges = np.array([first_check, first_check + (self.delta << self._field_bits)], np.uint64)
        data, inside = np.searchsorted(addresses, edges)
        rows = addresses[:inside] // np.uint64(self._radix)
        rows[data:] = ((addresses[data:inside] - edges[0]) >> self._field_bits) + self._data_rows
        return rows.view(np.int64)
