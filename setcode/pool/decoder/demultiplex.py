"""Finds the strands in a text of reads, and sorts them to their blocks."""

from __future__ import annotations

import operator
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

from setcode._native.demultiplex import LONGEST_CLIP, Demultiplexer
from setcode.pool.decoder import bins
from setcode.pool.decoder.assemble import count_bins
from setcode.pool.decoder.flanks import are_alike
from setcode.pool.decoder.identify import Pool
from setcode.pool.decoder.sample import MOST_SIDES, Sample, sample_descriptors
from setcode.pool.decoder.structure import SHORTEST_ANCHOR, describe_shortfall
from setcode.pool.format.descriptor import MARKERS

_ANCHOR_LENGTH = 20


@dataclass(frozen=True)
class Tally:
    """Reads by the best use that was made of each. Tallies add."""

    too_short: int = 0
    too_abundant: int = 0
    """Further copies of a sequence that one text has dozens of, such as an adapter dimer."""
    unplaced: int = 0
    noisy: int = 0
    descriptor: int = 0
    exact: int = 0
    joined: int = 0
    """Those of `exact` that are so only together with their mate."""

    def __add__(self, other: Tally) -> Tally:
        return Tally(*map(operator.add, astuple(self), astuple(other)))

    @property
    def reads(self) -> int:
        return sum(astuple(self)) - self.joined

    @property
    def exact_reads(self) -> int:
        return self.exact - self.joined


class Demultiplexed(NamedTuple):
    tally: Tally
    exact: bins.Entries
    noisy: bins.Entries
    sample: Sample
    unplaced: bins.Entries
    """Windows of reads in which no strand's start is known, in bins numbered as blocks are."""


def demultiplex(pool: Pool, text: bytes) -> Demultiplexed:
    sides_wanted = 0 if pool.is_confirmed else MOST_SIDES
    fates, exact, noisy, unplaced, marked, sides = _demultiplexer(pool).sort(text, sides_wanted)
    sample = sample_descriptors(marked, pool.primers, pool.structure.marker_edits)
    return Demultiplexed(
        Tally(*fates),
        bins.in_block_order(*exact),
        bins.in_block_order(*noisy),
        replace(sample, sides=tuple(sides)),
        bins.in_block_order(*unplaced),
    )


def diagnose(pool: Pool, tally: Tally) -> str:
    """What the reads show of why they fell short, if anything."""
    if short := describe_shortfall(pool.layout.length, pool.structure):
        return short[0].upper() + short[1:]
    if 2 * tally.too_abundant > tally.reads:
        return (
            f"Of the reads, {tally.too_abundant / tally.reads:.0%} are copies of a few sequences, "
            "such as adapter dimers"
        )
    return ""


def _demultiplexer(pool: Pool) -> Demultiplexer:
    layout, structure = pool.layout, pool.structure
    anchors, is_directed = _anchors(structure.flanks), True
    if all(anchors) and are_alike(*anchors):
        anchors[1] = anchors[0]  # an adapter or a linker, which may show on one side only
    if pool.primers and not any(anchors):  # some reads may have kept them
        anchors, is_directed = _anchors(pool.primers), False
    clip = min(structure.leads[0], 0)
    return Demultiplexer(
        layout.strand_format(),
        layout.blocks,
        count_bins(layout),
        markers=[(marker, structure.marker_edits) for marker in MARKERS],
        primers=[(each, (len(each) - each.count(b"N")) // 4) for each in anchors],
        primers_give_direction=is_directed and all(anchors) and not are_alike(*anchors),
        starts=structure.starts,
        lead=clip if clip < -LONGEST_CLIP else max(structure.leads),
        insert=max(layout.length + sum(structure.leads), 0),
        joining=structure.joining,
        dead_cycles=structure.dead_cycles,
    )


def _anchors(flanks: tuple[bytes, bytes]) -> list[bytes]:
    return [flank[-_ANCHOR_LENGTH:] if len(flank) >= SHORTEST_ANCHOR else b"" for flank in flanks]
