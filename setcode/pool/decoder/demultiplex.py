"""The decoder's first pass: find the pool's layout, then sort every read to its block."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from setcode._native.pool import count_reads
from setcode.pool.decoder import bins
from setcode.pool.decoder.identify import Pool, Sample
from setcode.pool.format import descriptor


@dataclass(frozen=True)
class Tally:
    """Counts of reads, which add from text to text."""

    reads: int = 0
    exact_reads: int = 0

    def __add__(self, other: Tally) -> Tally:
        return Tally(self.reads + other.reads, self.exact_reads + other.exact_reads)


class Demultiplexed(NamedTuple):
    tally: Tally
    exact: bins.Entries
    noisy: bins.Entries
    sample: Sample
    unplaced: bins.Entries
    """Windows of reads in which no strand's start is known, in bins numbered as blocks are."""


def demultiplex(pool: Pool, text: bytes) -> Demultiplexed:
    layout, primers = pool
    found = layout.strand_format().demultiplex(text, layout.blocks, *primers, descriptor.MARKER)
    exact = bins.in_block_order(found.row_blocks, found.rows)
    noisy = bins.in_block_order(found.route_blocks, found.records, found.route_records)
    tally = Tally(count_reads(text), len(exact))
    return Demultiplexed(tally, exact, noisy, Sample(tally.reads, found.marked), noisy[:0])


def diagnose(pool: Pool, tally: Tally) -> str:
    """What the reads show of why they fell short, if anything."""
    return ""
