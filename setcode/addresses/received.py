"""What was received, sorted by address."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from setcode._parallel import slices
from setcode._stages import stage
from setcode._types import I64, U32, U64, Flags
from setcode.addresses.table import SortedTable
from setcode.errors import DecodeError
from setcode.kernels.bits import cut, distinct_rows
from setcode.kernels.runs import RowRuns
from setcode.kernels.sorting import sort


@dataclass(slots=True)
class SortedStrands:
    """Repeats are merged. Strands that still share an address are set aside, as collisions."""

    rows: U64
    """Packed, as received."""
    addresses: U64
    """Ascending: those that one strand alone claims."""
    source: U32
    """For each, that strand's place in `rows`."""
    collisions: U32
    """The place in `rows` of each different strand that collides."""
    table: SortedTable | None = None
    """If given, it holds the strands that are alone: `rows` has just the collisions, and `source`
    is empty. Recovering the addresses amends it, and overwrites the entries of `addresses`."""

    def __len__(self) -> int:
        return len(self.addresses) + len(self.collisions)

    def column(self, start: int, width: int, workers: int, count: int | None = None) -> U64:
        """A field of the strands that are alone, or of the first `count`, in order of address."""
        if self.table:
            return self.table.column(start, width, count)
        column: U64 = cut(self.rows, start, [width], self.source[:count], workers)[0]
        return column


@stage("sort")
def sort_received(
    rows: U64, address_bits: int, most_collisions: int, workers: int
) -> SortedStrands:
    """Gives up early on more collisions than any codeword could explain."""
    keys = (
        cut(rows, 0, [address_bits], workers=workers)[0]
        if address_bits
        else np.zeros(len(rows), np.uint64)
    )
    addresses, source = sort(keys, workers)
    if not len(repeats := _repeats(addresses)):
        return SortedStrands(rows, addresses, source, source[:0])
    alone, collisions = _settle(
        addresses, repeats, lambda places: rows.take(source[places], 0), most_collisions
    )
    return SortedStrands(rows, addresses[alone], source[alone], source[collisions])


@stage("sort")
def sort_into_table(
    rows: RowRuns,
    prefix: Sequence[int],
    body: Sequence[int],
    M: int,
    most_collisions: int,
    workers: int,
) -> SortedStrands:
    """`sort_received` for rows that are just these fields, the address first."""
    table = SortedTable(rows, prefix, body, M, workers)
    colliding = np.empty((0, rows.row_words), np.uint64)
    if len(repeats := _repeats(table.prefixes[0])):
        alone, collisions = _settle(table.prefixes[0], repeats, table.rows_at, most_collisions)
        colliding = table.rows_at(collisions)
        table.drop(np.flatnonzero(~alone), workers)
    places = np.arange(len(colliding), dtype=np.uint32)
    return SortedStrands(colliding, table.prefixes[0], places[:0], places, table)


def _repeats(addresses: U64) -> I64:
    """The places whose address is the next one's too."""
    places: I64 = (addresses[1:] == addresses[:-1]).nonzero()[0]
    return places


def _settle(
    addresses: U64, repeats: I64, rows_at: Callable[[I64], U64], most: int
) -> tuple[Flags, I64]:
    """Marks one copy of each strand that is alone, and lists one of each that collides."""

    def differs(places: I64) -> I64:
        return places.compress((rows_at(places) != rows_at(places + 1)).any(1))

    batches = slices(len(repeats), (1 << 18) // rows_at(repeats[:0]).shape[1])
    changes = np.concatenate([differs(repeats[batch]) for batch in batches])
    # Of each colliding strand, some copy stands next to a change.
    suspects, collisions = np.concatenate([changes, changes + 1]), changes[:0]
    for batch in slices(len(suspects), max(most, 1 << 16)):
        collisions = np.concatenate([collisions, suspects[batch]])
        collisions = collisions[distinct_rows(rows_at(collisions))]
        if len(collisions) > most:
            raise DecodeError(f"over {most} different strands share their addresses with others")
    alone = np.ones(len(addresses), np.bool_)
    alone[repeats + 1] = False
    alone[np.searchsorted(addresses, addresses[changes])] = False
    return alone, collisions
