"""What an address scheme is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from setcode._native.packing import find_places, splice
from setcode._types import U32, U64, Flags
from setcode.addresses.received import SortedStrands
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW
from setcode.kernels.packer import Choices, Chosen


class Recovered(NamedTuple):
    """The true prefixes, in row order, and where each row's strand is among those received.

    From strands that were sorted into a table, there are only the prefixes.
    """

    prefixes: list[U64]
    source: U32
    """NO_ROW unless one strand alone has the row's address, and its whole prefix is right."""
    spurious: U32
    """The strands that were alone at their address, and are no row's source."""


class AddressScheme(ABC):
    """M distinct addresses that survive when the set changes by `delta` strands.

    A strand's prefix is its address, then its tag if the scheme has them.
    """

    name: ClassVar[str]
    header_rows = 0
    """How many rows give their first body bit to the scheme."""
    amends = False
    """Whether `recover` goes by `_amend`, and so can keep a table of the bodies in step."""

    def __init__(self, M: int, delta: int, widths: Sequence[int], choices: Choices) -> None:
        self.M, self.delta, self.choices = M, delta, choices
        self.address_bits = widths[0]
        self.widths = tuple(width for width in widths if width)
        self.prefix_bits = sum(widths)

    @abstractmethod
    def prefixes(self, chosen: Chosen, workers: int) -> list[U64]:
        """A column for each of `widths`."""

    @abstractmethod
    def chosen(self, prefixes: list[U64]) -> Chosen:
        """The inverse of `prefixes`; DecodeError if the encoder never makes these."""

    @abstractmethod
    def recover(self, ordered: SortedStrands, workers: int) -> Recovered:
        """Succeeds whenever what came differs from the sent set in at most `delta` strands."""

    def header(self, prefixes: list[U64]) -> U64:
        """The first body bit of each of the `header_rows`."""
        return np.empty(0, np.uint64)

    def _amend(
        self, ordered: SortedStrands, columns: list[U64], drop: U64, add: list[U64], workers: int
    ) -> Recovered:
        """Take out the rows with the addresses `drop`, and put in `add`, which have no strand."""
        if len(columns[0]) - len(drop) + len(add[0]) != self.M:
            raise DecodeError(f"the nearest consistent set does not have {self.M} addresses")
        dropped, added = find_places(columns[0], drop), find_places(columns[0], add[0])
        source = ordered.source
        if table := ordered.table:
            table.amend(dropped, added, add, workers)
            return Recovered(table.prefixes, source, source)
        missing = np.empty(len(added), np.uint32)
        missing.fill(NO_ROW)
        prefixes = [splice(old, dropped, added, new) for old, new in zip(columns, add, strict=True)]
        return Recovered(prefixes, splice(source, dropped, added, missing), source.take(dropped))


def contains(ascending: U64, values: U64) -> Flags:
    """Which of some values a sorted array holds."""
    if not len(ascending):
        return np.zeros(len(values), np.bool_)
    found: Flags = ascending.take(find_places(ascending, values), mode="clip") == values
    return found
