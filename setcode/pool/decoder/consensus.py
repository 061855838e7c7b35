"""From noisy reads to strands, in stages from cheap and sure to dear and doubtful."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from setcode._native.pool import StrandFormat
from setcode._types import I64, U8, U32, U64

# Edits to repair, and the fewest reads in a cluster. A lone read comes last because it may be
# junk, and two edits make a strand of junk too often.
_STAGES = ((0, 2), (1, 1), (2, 2), (2, 1))
SURE = 2


class Origin(IntEnum):
    """How a strand was found."""

    EXACT = auto()
    CONSENSUS = auto()
    REPAIRED = auto()
    GUESSED = auto()
    """Repaired by edits that often fit by chance: two, or one that only a short check backs."""
    WRONG = auto()


_ORIGIN_BY_EDITS = (Origin.CONSENSUS, Origin.REPAIRED, Origin.GUESSED)


class Found(NamedTuple):
    """Rows whose checksum holds, and the number of reads behind each."""

    rows: U64
    reads: I64
    origin: Origin = Origin.EXACT

    @classmethod
    def from_exact_reads(cls, rows: U64) -> Found:
        return cls(rows, np.ones(len(rows), np.int64))

    def joined(self, other: Found) -> Found:
        rows, reads = np.concatenate((self.rows, other.rows)), np.append(self.reads, other.reads)
        return Found(rows, reads, self.origin)

    def merged(self) -> Found:
        """Each row once, with all its reads."""
        # A row starts with its address, so the first word is nearly always enough to sort by.
        for keys in (self.rows.T[:1], self.rows.T[::-1]):
            order = np.lexsort(keys) if len(keys) > 1 else np.argsort(keys[0])
            rows = self.rows.take(order, axis=0)
            is_first = np.ones(len(rows), bool)
            is_first[1:] = (rows[1:] != rows[:-1]).any(axis=1)
            if not (is_first[1:] & (rows[1:, 0] == rows[:-1, 0])).any():
                break
        firsts = np.flatnonzero(is_first)
        return Found(rows[firsts], np.add.reduceat(self.reads[order], firsts), self.origin)


class Holdings(NamedTuple):
    """What a block's decoder has so far, for every value of the address field."""

    block: int
    trust: U8
    """0 where no row is held, 1 where a doubtful one is, and else `SURE`."""
    rows: U64


def recover(
    strand_format: StrandFormat,
    records: U8,
    block: int,
    most_guesses: int,
    holdings: Callable[[], Holdings | None] = lambda: None,
    labels: U32 | None = None,
) -> Iterator[Found]:
    """Yields the block's rows that each stage adds. A stage runs only when it is asked for.

    Two edits are tried on at most `most_guesses` clusters a stage, the largest first, which bounds
    both the time and the number of wrong guesses. `holdings` settle ties between strands. `labels`
    are the records' clusters, if the caller knows better than `strand_format.cluster`.
    """
    members, starts, sizes = _clusters(strand_format.cluster(records) if labels is None else labels)
    is_open = np.ones(len(sizes), bool)
    for edits, fewest_reads in _STAGES:
        chosen = np.flatnonzero(is_open & (sizes >= fewest_reads))
        if edits == 2:
            is_open[chosen] = False
            chosen = chosen[:most_guesses]
        found, unbacked, blocks, rows = strand_format.resolve(
            records, members, starts[chosen], sizes[chosen], edits, holdings()
        )
        is_open[chosen[found]] = False
        ours, reads = found & (blocks == block), sizes[chosen].astype(np.int64)
        backed, guessed = ours & ~unbacked, ours & unbacked
        yield Found(rows[backed], reads[backed], _ORIGIN_BY_EDITS[edits])
        if guessed.any():
            yield Found(rows[guessed], reads[guessed], Origin.GUESSED)


def _clusters(labels: U32) -> tuple[U32, U32, U32]:
    """The members of each cluster side by side; where each starts, and its size, largest first."""
    order = np.argsort(labels, kind="stable")
    members = order << 1 | labels[order] & 1
    sizes = np.bincount(labels >> 1)
    sizes = sizes[sizes > 0]
    largest_first = np.argsort(-sizes, kind="stable")
    starts, sizes = (np.cumsum(sizes) - sizes)[largest_first], sizes[largest_first]
    return members.astype(np.uint32), starts.astype(np.uint32), sizes.astype(np.uint32)
