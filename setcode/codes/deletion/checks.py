"""Checks over all the ordinary strands that name the few which are not whole.

What they give back for each is its address, and the VT syndrome of its body.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from setcode._counting import ceil_log2
from setcode._parallel import parallel_map, shares
from setcode._types import U64
from setcode.errors import DecodeError
from setcode.kernels.columns import repair_columns
from setcode.kernels.reed_solomon import least_width
from setcode.kernels.sketch import Sketch

_WIDEST_FIELD = 64


@dataclass(frozen=True)
class Checks(ABC):
    """A table of `capacity` rows, with a column for each of `widths`."""

    capacity: int
    widths: tuple[int, ...]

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
class RankedSyndromes(Checks):
    """Where no field holds a fingerprint: the sketch of the addresses, which puts the strands in
    order, and then Reed–Solomon checks on the column of syndromes."""

    def of(self, addresses: U64, syndromes: U64, workers: int) -> U64:
        column = np.concatenate([syndromes, np.zeros(self.capacity, np.uint64)])
        rows = np.arange(len(syndromes), len(column), dtype=np.uint64)
        return np.stack([self._sums(addresses + 1, workers), self._fill(column, rows, workers)])

    def missing(
        self, checks: U64, addresses: U64, syndromes: U64, count: int, workers: int
    ) -> tuple[U64, U64]:
        found = self._difference(checks[0], addresses + 1, count, workers) - 1
        places = np.searchsorted(addresses, found)
        column = np.concatenate([np.insert(syndromes, places, 0), checks[1]])
        return found, self._fill(column, (places + np.arange(len(found))).view(np.uint64), workers)

    def _fill(self, column: U64, erased: U64, workers: int) -> U64:
        rows = repair_columns(column[np.newaxis], self.widths[1:], self.capacity, erased, workers)
        if len(rows) > len(erased):
            raise DecodeError("a whole strand has the wrong syndrome")
        return column[erased.view(np.int64)]


def checks_for(M: int, capacity: int, address_bits: int, modulus: int) -> Checks:
    """The widths do not depend on `capacity`. The last address is never used, so 1 can be added."""
    width = address_bits + ceil_log2(modulus)
    if width <= _WIDEST_FIELD:
        return Fingerprints(capacity, (width,), modulus)
    return RankedSyndromes(capacity, (address_bits, max(ceil_log2(modulus), least_width(2 * M, M))))
