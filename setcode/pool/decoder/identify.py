"""Which pools the reads come from, judged by a bounded sample of their descriptor reads."""

from __future__ import annotations

import random
import re
import warnings
from collections import Counter
from itertools import accumulate, chain
from typing import NamedTuple

from setcode._native.pool import count_reads, marked_lines
from setcode.errors import DecodeError
from setcode.pool.decoder.consensus import Found, Origin, recover
from setcode.pool.format import descriptor
from setcode.pool.format.layout import Layout
from setcode.pool.primers import Primers, infer_primers, reverse_complement

_SAMPLE_BYTES = 1 << 22
_PRIMER_SAMPLE_BYTES = 1 << 16
_PRIMER_SAMPLE_STRANDS = 128
_MOST_POOLS = 4
_CONVINCING_READS = 8
_TRACE_RATIO = 20  # a pool with this many times fewer descriptor reads is only contamination
_MOST_GUESSES = 256
_WINDOW = re.compile(b"(?=(%s.{0,%d}))" % (descriptor.MARKER, descriptor.RECORD_LENGTH - 9))
_NORMAL_LETTERS = bytes.maketrans(b"acgtuU", b"ACGTTT")


class Pool(NamedTuple):
    """A pool's layout, and what its reads look like."""

    layout: Layout
    primers: Primers


class Sample(NamedTuple):
    """What one text shows of the pools' descriptors."""

    reads: int
    marked: list[bytes]


def sample_descriptors(text: bytes, primers: Primers | None) -> Sample:
    return Sample(count_reads(text), marked_lines(text, descriptor.MARKER))


class _Sighting(NamedTuple):
    first_half: int
    reads: int
    layout: Layout | None = None
    problem: str = ""
    """Why there is no layout."""


class Identifier:
    """Collects the reads that hold the descriptor's marker."""

    def __init__(self, primers: Primers | None) -> None:
        self._given = primers
        self._reads = 0
        self._sample: list[bytes] = []
        self._bytes = 0
        self._share = 1.0
        self._random = random.Random(0)
        self._offered = 0
        self._next_look = _CONVINCING_READS

    def add(self, sample: Sample) -> None:
        self._reads += sample.reads
        for read in sample.marked:
            self._offered += 1
            if self._random.random() < self._share and len(read) < _SAMPLE_BYTES // 16:
                self._sample.append(read.translate(_NORMAL_LETTERS))
                self._bytes += len(read)
            if self._bytes > _SAMPLE_BYTES:
                self._share /= 2
                self._sample = self._random.sample(self._sample, len(self._sample) // 2)
                self._bytes = sum(map(len, self._sample))

    def early(self) -> Pool | None:
        """The layout, once enough reads agree on it. Looks only when the sample has grown."""
        if self._offered < self._next_look:
            return None
        self._next_look = 3 * self._offered // 2
        sightings = self._sightings(guess=False)
        if sightings and sightings[0].layout and sightings[0].reads >= _CONVINCING_READS:
            return self._pool(sightings[0].layout)
        return None

    def final(self) -> Pool:
        """The likeliest layout, when all the reads are in."""
        sightings = self._sightings(guess=False)
        if not any(sighting.layout for sighting in sightings):
            sightings = [each for each in self._sightings(guess=True) if each.layout] or sightings
        if not sightings:
            raise DecodeError(
                f"no pool was found in {self._reads:,} reads: none holds a descriptor. They are "
                "not reads of a setcode pool, or they cover too few of its strands"
            )
        for sighting in sightings:
            if sighting.layout:
                return self._pool(sighting.layout)
        raise DecodeError(sightings[0].problem)

    def check(self, pool: Pool) -> None:
        """Raises DecodeError if the reads hold more than a trace of any other pool."""
        layout, sightings = pool.layout, self._sightings(guess=False)
        ours = sum(each.reads for each in sightings if each.layout == layout)
        first_half = descriptor.to_halves(layout)[0]
        others = [
            each
            for each in sightings
            if each.first_half != first_half or each.layout not in (None, layout)
        ]
        if not others:
            return
        if others[0].reads * _TRACE_RATIO < ours:
            warnings.warn("a few reads come from another pool; they were ignored", stacklevel=2)
            return
        layouts = (layout, *(each.layout for each in others))
        names = (f"a file of {each.size:,} bytes" if each else "unreadable" for each in layouts)
        raise DecodeError(
            f"the reads are of {'two' if len(others) == 1 else 'several'} pools, mixed "
            f"({'; '.join(names)}). Decode each pool from its own reads"
        )

    def _pool(self, layout: Layout) -> Pool:
        return Pool(layout, self._primers(layout, self._given))

    def _primers(self, layout: Layout, given: Primers | None) -> Primers:
        """Inferred from the reads of descriptor strands, whose letters are known by now.

        Any that are given come first, in the order that those reads show.
        """
        strands = descriptor.write_strands(layout, _PRIMER_SAMPLE_STRANDS)
        totals = accumulate(map(len, self._sample))
        count = sum(total <= _PRIMER_SAMPLE_BYTES for total in totals)
        seen = infer_primers(list(map(bytes, strands)), self._sample[:count])
        if given is None:
            return seen
        is_swapped = given.reverse.endswith(seen.forward) and not given.forward.endswith(
            seen.forward
        )
        return Primers(given.reverse, given.forward) if is_swapped else given

    def _sightings(self, *, guess: bool) -> list[_Sighting]:
        """Those with most reads first."""
        reads = chain(self._sample, map(reverse_complement, self._sample))
        windows = b"\n".join(window for read in reads for window in _WINDOW.findall(read))
        sightings = []
        for first, count in _read_halves(windows, None, guess):
            version = descriptor.version_of(first)
            if version > descriptor.VERSION:
                problem = (
                    f"the pool is in a newer format, version {version}, and this setcode reads "
                    f"version {descriptor.VERSION}. Upgrade setcode"
                )
                sightings.append(_Sighting(first, count, problem=problem))
            elif seconds := _read_halves(windows, first, guess):
                sightings += [_parse(first, second, count) for second, count in seconds]
            else:
                problem = "too few reads: only half of the pool's descriptor was found"
                sightings.append(_Sighting(first, count, problem=problem))
        return sorted(sightings, key=lambda sighting: -sighting.reads)


def _read_halves(windows: bytes, first_half: int | None, guess: bool) -> list[tuple[int, int]]:
    """The commonest first halves, or second halves of a given first, and the reads behind each."""
    record_format = descriptor.record_format(first_half)
    demultiplexed = record_format.demultiplex(windows, 1)
    stages = recover(record_format, demultiplexed.records, 0, _MOST_GUESSES)
    votes: Counter[int] = Counter()
    # Exact reads and their consensus are trusted. Repairs are a last resort.
    trusted = [Found.from_exact_reads(demultiplexed.rows).merged(), next(stages)]
    for found in chain(trusted, stages if guess else ()):
        if found.origin >= Origin.REPAIRED and votes:
            break
        for row, reads in zip(found.rows, found.reads.tolist(), strict=True):
            which, half = descriptor.from_row(row, first_half)
            if which == (first_half is not None):
                votes[half] += reads
    return votes.most_common(_MOST_POOLS)


def _parse(first: int, second: int, reads: int) -> _Sighting:
    try:
        return _Sighting(first, reads, descriptor.from_halves(first, second))
    except ValueError as error:
        return _Sighting(
            first, reads, problem=f"the pool's descriptor is invalid: it claims {error}"
        )
