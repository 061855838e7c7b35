"""Checks over all the ordinary strands that name the few which are not whole.

What they give back for each is its address, and the VT syndrome of its body.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from setcode._counting import ceil_log2
from setcode._parallel import parallel_map, shares
from setcode._types import U64
from setcode.errors import DecodeError
from setcode.kernels.columns import repair_columns
from setcode.kernels.sketch import Sketch

_WIDEST_FIELD = 64


@dataclass(frozen=True)
class Checks(ABC):
    """A table of `capacity` rows, with a column for each of `widths`."""

    capacity: int
    widths: tuple[int, ...]

    extra_salt_bits: ClassVar[int] = 0
    """To make up for the salts that fail `tell_apart`."""

    def tell_apart(self, addresses: U64) -> bool:
        """Whether the checks can name each of these ascending addresses."""
        return True

    @abstractmethod
    def of(self, addresses: U64, syndromes: U64, workers: int) -> U64:
        """The columns, for strands in order of address."""

    @abstractmethod
    def missing(
        self, checks: U64, addresses: U64, syndromes: U64, count: int, workers: int
    ) -> tuple[U64, U64]:
        """The addresses, ascending, and the syndromes of the `count` strands that are not here."""

    def _sums(self, elements: U64, workers: int) -> U64:
        sketch = Sketch(self.widths[0], self.capacity)
        parts = shares(len(elements), workers, max(1 << 14, len(elements) // workers + 1))
        sums = parallel_map(lambda part: sketch.of(elements[part]), parts or [slice(0)], workers)
        total: U64 = np.bitwise_xor.reduce(sums)
        return total

    def _difference(self, sums: U64, elements: U64, count: int, workers: int) -> U64:
        try:
            found = Sketch(self.widths[0], self.capacity).elements(
                sums ^ self._sums(elements, workers)
            )
        except DecodeError:
            raise DecodeError("the whole strands are too far from the checks") from None
        if len(found) != count:
            raise DecodeError(f"the checks lack {len(found)} strands, and {count} are short")
        return found


@dataclass(frozen=True)
class Fingerprints(Checks):
    """The sketch of each strand's address and syndrome, as one nonzero number."""

    modulus: int

    def of(self, addresses: U64, syndromes: U64, workers: int) -> U64:
        return self._sums(self._fingerprints(addresses, syndromes), workers)[np.newaxis]

    def missing(
        self, checks: U64, addresses: U64, syndromes: U64, count: int, workers: int
    ) -> tuple[U64, U64]:
        found = self._difference(
            checks[0], self._fingerprints(addresses, syndromes), count, workers
        )
        return np.divmod(found - 1, self.modulus)

    def _fingerprints(self, addresses: U64, syndromes: U64) -> U64:
        fingerprints = addresses * self.modulus
        fingerprints += syndromes
        fingerprints += 1
        return fingerprints


@dataclass(frozen=True)
class SplitFingerprints(Checks):
    """Where no field holds a fingerprint: the sketch of the addresses' high bits, which puts the
    strands in order, and Reed–Solomon checks on a column of their `low_bits` and syndromes."""

    low_bits: int
    syndrome_bits: int

    extra_salt_bits: ClassVar[int] = 1

    def tell_apart(self, addresses: U64) -> bool:
        keys = self._keys(addresses)
        return bool((keys[1:] != keys[:-1]).all())

    def of(self, addresses: U64, syndromes: U64, workers: int) -> U64:
        column = np.pad(self._rests(addresses, syndromes), (0, self.capacity))
        rows = np.arange(len(addresses), len(column), dtype=np.uint64)
        sums = self._sums(self._keys(addresses), workers)
        return np.stack([sums, self._fill(column, rows, workers)])

    def missing(
        self, checks: U64, addresses: U64, syndromes: U64, count: int, workers: int
    ) -> tuple[U64, U64]:
        keys = self._keys(addresses)
        found = self._difference(checks[0], keys, count, workers)
        places = np.searchsorted(keys, found)
        column = np.concatenate(
            [np.insert(self._rests(addresses, syndromes), places, 0), checks[1]]
        )
        rests = self._fill(column, (places + np.arange(count)).view(np.uint64), workers)
        low, lacking = np.divmod(rests, 1 << self.syndrome_bits)
        if (low >> self.low_bits).any():
            raise DecodeError("the checks give a short strand no address")
        return found - 1 << self.low_bits | low, lacking

    def _keys(self, addresses: U64) -> U64:
        return (addresses >> self.low_bits) + 1

    def _rests(self, addresses: U64, syndromes: U64) -> U64:
        low = addresses & np.uint64((1 << self.low_bits) - 1)
        rests: U64 = low << np.uint64(self.syndrome_bits) | syndromes
        return rests

    def _fill(self, column: U64, erased: U64, workers: int) -> U64:
        rows = repair_columns(column[np.newaxis], self.widths[1:], self.capacity, erased, workers)
        if len(rows) > len(erased):
            raise DecodeError("a whole strand is not as the checks have it")
        return column[erased.view(np.int64)]


def checks_for(M: int, capacity: int, address_bits: int, modulus: int) -> Checks:
    """The widths do not depend on `capacity`. No address starts with the mark, so 1 can be added.

    The column needs a point for each of up to 2M rows, and takes address bits to fill that width.
    It leaves enough that two strands share their high bits under one salt in 32.
    """
    log_M, syndrome_bits = ceil_log2(M), ceil_log2(modulus)
    if address_bits + syndrome_bits <= _WIDEST_FIELD:
        return Fingerprints(capacity, (address_bits + syndrome_bits,), modulus)
    low_bits = max(min(log_M + 1 - syndrome_bits, address_bits - 2 * log_M - 4), 0)
    widths = address_bits - low_bits, max(log_M + 1, syndrome_bits)
    return SplitFingerprints(capacity, widths, low_bits, syndrome_bits)
