"""A bounded sample of whatever in the reads may be a descriptor record."""

from __future__ import annotations

import random
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from setcode._native.demultiplex import cut_excerpts, unpack_excerpt
from setcode.pool.format.descriptor import MARKERS
from setcode.pool.primers import Primers

MOST_MARKER_EDITS = 2
MOST_SIDES = 256
# Of exact markers. Each edit halves it, since ever more of the matches are chance.
MOST_EXCERPTS = 1 << 13
_PRIMER_SEARCHED = 24


class Source(IntEnum):
    """What an excerpt was cut from. The last three are guesses."""

    READ = 0
    OVERLAPPING_MATES = 1
    RECORD_AS_SEQUENCED = 2
    """Overlapping mates in one record, the second reverse-complemented."""
    RECORD_ONE_WAY = 3
    ABUTTED_MATES = 4
    EXCHANGED_MATES = 5
    ABUTTED_RECORD = 6


class Excerpt(NamedTuple):
    """The letters around a marker, turned so that it reads forward."""

    letters: bytes
    start: int
    edits: int
    source: int
    is_flipped: bool


class _Stratum(NamedTuple):
    """Each excerpt is kept with probability 2^-halvings."""

    excerpts: list[bytes]
    halvings: int = 0

    def thinned(self, halvings: int) -> list[bytes]:
        if halvings == self.halvings:
            return self.excerpts
        # Seeded by the content, so that what is kept is not the same for every text.
        rng = random.Random(self.excerpts[0] if self.excerpts else b"")
        count = int(len(self.excerpts) / 2 ** (halvings - self.halvings) + rng.random())
        return rng.sample(self.excerpts, count)


def _merged(strata: list[_Stratum], most: int) -> _Stratum:
    halvings = max(each.halvings for each in strata)
    merged = _Stratum([], halvings)
    for stratum in strata:
        merged.excerpts.extend(stratum.thinned(halvings))
    while len(merged.excerpts) > most:
        merged = _Stratum(merged.thinned(merged.halvings + 1), merged.halvings + 1)
    return merged


@dataclass(frozen=True)
class Sample:
    """Samples add, and stay bounded.

    Excerpts are kept apart by their marker, its edits, and how many of the given primers their read
    holds. So neither chance matches nor the other pools of a tube crowd out those that matter.
    """

    reads: int = 0
    longest: int = 0
    """Of the reads, a pair taken as one."""
    primed: int = 0
    """Reads and pairs that hold both of the given primers."""
    strata: dict[tuple[int, int, int], _Stratum] = field(default_factory=dict)
    sides: tuple[tuple[bytes, bytes], ...] = ()
    """The letters before and after some exact strands of the pool, once it is known."""

    def __add__(self, other: Sample) -> Sample:
        strata = dict(self.strata)
        for key, stratum in other.strata.items():
            both = [strata[key], stratum] if key in strata else [stratum]
            strata[key] = _merged(both, MOST_EXCERPTS >> key[1])
        return Sample(
            self.reads + other.reads,
            max(self.longest, other.longest),
            self.primed + other.primed,
            strata,
            (self.sides + other.sides)[:MOST_SIDES],
        )

    def count(self, most_edits: int, least_primers: int) -> int:
        """About how many such excerpts there were, kept or not."""
        chosen = self._chosen(most_edits, least_primers)
        return sum(len(stratum.excerpts) << stratum.halvings for _, stratum in chosen)

    def excerpts(self, most_edits: int, least_primers: int) -> dict[bytes, list[Excerpt]]:
        """By marker."""
        found: dict[bytes, list[Excerpt]] = {}
        for marker, stratum in self._chosen(most_edits, least_primers):
            excerpts = map(Excerpt._make, map(unpack_excerpt, stratum.excerpts))
            found.setdefault(MARKERS[marker], []).extend(excerpts)
        return found

    def _chosen(self, most_edits: int, least_primers: int) -> list[tuple[int, _Stratum]]:
        return [
            (marker, stratum)
            for (marker, edits, primers), stratum in sorted(self.strata.items())
            if edits <= most_edits and primers >= least_primers
        ]


def sample_descriptors(
    text: bytes, primers: Primers | None, marker_edits: int = MOST_MARKER_EDITS
) -> Sample:
    markers = [(marker, marker_edits) for marker in MARKERS]
    searched = [primer[-_PRIMER_SEARCHED:] for primer in primers or ()]
    patterns = [(each, (len(each) - each.count(b"N")) // 5) for each in searched]
    reads, longest, primed, found = cut_excerpts(text, markers, patterns)
    strata = {key: _Stratum(excerpts) for key, excerpts in found.items()}
    return Sample() + Sample(reads, longest, primed, strata)
