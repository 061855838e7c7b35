"""What was received, sorted by address."""

from dataclasses import dataclass

import numpy as np

from setcode._parallel import slices
from setcode._stages import stage
from setcode._types import I64, U32, U64
from setcode.errors import DecodeError
from setcode.kernels.bits import cut, distinct_rows
from setcode.kernels.sorting import sort


@dataclass(frozen=True)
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

    def __len__(self) -> int:
        return len(self.addresses) + len(self.collisions)

    def column(self, start: int, width: int, workers: int) -> U64:
        """A field of the strands that are alone, in order of address."""
        column: U64 = cut(self.rows, start, [width], self.source, workers)[0]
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
    repeats = np.flatnonzero(addresses[1:] == addresses[:-1])
    if not len(repeats):
        return SortedStrands(rows, addresses, source, source[:0])

    def differs(places: I64) -> I64:
        unequal = rows.take(source[places], 0) != rows.take(source[places + 1], 0)
        return places.compress(unequal.any(1))

    batches = slices(len(repeats), (1 << 18) // rows.shape[1])
    changes = np.concatenate([differs(repeats[batch]) for batch in batches])
    # Of each colliding strand, some copy stands next to a change.
    collisions = _distinct_collisions(
        rows, source[np.concatenate([changes, changes + 1])], most_collisions
    )
    alone = np.ones(len(addresses), np.bool_)
    alone[repeats + 1] = False
    alone[np.searchsorted(addresses, addresses[changes])] = False
    return SortedStrands(rows, addresses[alone], source[alone], collisions)


def _distinct_collisions(rows: U64, places: U32, most: int) -> U32:
    collisions = places[:0]
    for batch in slices(len(places), max(most, 1 << 16)):
        collisions = np.concatenate([collisions, places[batch]])
        collisions = collisions[distinct_rows(rows[collisions])]
        if len(collisions) > most:
            raise DecodeError(f"over {most} different strands share their addresses with others")
    return collisions
