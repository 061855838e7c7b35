"""What an address scheme is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple, TypeVar, cast

import numpy as np

from setcode._types import I64, U32, U64, Flags
from setcode.addresses.received import SortedStrands
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW
from setcode.kernels.packer import Choices, Chosen

Column = TypeVar("Column", U32, U64)


class Recovered(NamedTuple):
    """The true prefixes, in row order, and where each row's strand is among those received."""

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

    def _amend(self, columns: list[U64], source: U32, drop: U64, add: list[U64]) -> Recovered:
        """Take out the rows with the addresses `drop`, and put in `add`, which have no strand."""
        if len(source) - len(drop) + len(add[0]) != self.M:
            raise DecodeError(f"the nearest consistent set does not have {self.M} addresses")
        dropped = np.searchsorted(columns[0], drop)
        places = np.searchsorted(columns[0], add[0])
        places -= np.searchsorted(dropped, places)
        prefixes = [
            _splice(old, dropped, places, new) for old, new in zip(columns, add, strict=True)
        ]
        missing = np.full(len(places), NO_ROW, np.uint32)
        return Recovered(prefixes, _splice(source, dropped, places, missing), source[dropped])


def contains(ascending: U64, values: U64) -> Flags:
    """Which of a few values a long sorted array holds."""
    return np.searchsorted(ascending, values) < np.searchsorted(ascending, values, "right")


def _splice(column: Column, dropped: I64, places: I64, new: Column) -> Column:
    """`np.insert(np.delete(column, dropped), places, new)`, in one copy if the edits are few."""
    if len(dropped) + len(places) > len(column) // 256:
        return cast(Column, np.insert(np.delete(column, dropped), places, new))
    spliced = np.empty(len(column) - len(dropped) + len(places), column.dtype)
    targets = places + np.arange(len(places))
    spliced[targets] = new
    # Between two edits, the rows that stay are a run in both arrays.
    gaps = dropped - np.arange(len(dropped))
    edges = np.unique(np.concatenate([[0, len(column) - len(dropped)], gaps, places]))
    old = edges + np.searchsorted(gaps, edges, "right")
    to = edges + np.searchsorted(places, edges, "right")
    for start, target, size in zip(
        old.tolist(), to.tolist(), np.diff(edges).tolist(), strict=False
    ):
        spliced[target : target + size] = column[start : start + size]
    return cast(Column, spliced)
