"""Which pools' descriptors some excerpts hold, and which excerpts are whose."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, product
from typing import NamedTuple

import numpy as np

from setcode._native.demultiplex import read_windows
from setcode._types import U8, U64
from setcode.pool.decoder.consensus import Found, Origin, recover
from setcode.pool.decoder.sample import Excerpt
from setcode.pool.format import descriptor
from setcode.pool.format.layout import Layout

_MOST_POOLS = 256
_MOST_LAYOUTS = 4  # that share a first part
_MOST_GUESSES = 256
_WINDOW_LENGTH = descriptor.RECORD_LENGTH + 11
# Two pools' records may agree up to here, and differ from here on.
_PROBES = range(34, 47)
_PROBE_LENGTH = 14
_NO_BASES = 0xFF  # in a byte of a record


class DescriptorRead(NamedTuple):
    """An excerpt of the record that a descriptor strand starts with."""

    excerpt: Excerpt
    record: bytes
    """As it was written. It tells one strand from another."""
    start: int
    """Of the strand, in the excerpt's letters."""


@dataclass
class Sighting:
    first: int
    """The descriptor's first part."""
    votes: int
    """The reads that give it."""
    layout: Layout | None = None
    problem: str = ""
    """Why there is no layout."""
    is_incomplete: bool = False
    is_repaired: bool = False
    """Some part of it is in no read or consensus as it stands."""
    reads: list[DescriptorRead] = field(default_factory=list)


class _Part(NamedTuple):
    """One value of one part, and the records that hold it."""

    value: int
    votes: int
    rows: list[U64]
    is_repaired: bool
    is_sure: bool


def sight(excerpts: dict[bytes, list[Excerpt]], *, repair: bool) -> list[Sighting]:
    """Those with most votes first. To `repair` records costs more, and may give a false one."""
    found = [each for item in excerpts.items() for each in _sight(*item, repair)]
    return sorted(found, key=lambda sighting: -sighting.votes)


def _sight(marker: bytes, excerpts: list[Excerpt], repair: bool) -> list[Sighting]:
    # The marker is known, so errors in it cost nothing.
    windows = tuple(
        marker + each.letters[each.start + len(marker) : each.start + _WINDOW_LENGTH]
        for each in excerpts
    )
    sightings: list[Sighting] = []
    probes: dict[bytes, tuple[list[DescriptorRead], bytes, int]] = {}
    for first in _read_parts(marker, windows, None, repair)[0][:_MOST_POOLS]:
        reads: list[DescriptorRead] = []
        others = _read_parts(marker, windows, first.value, repair)
        alike = list(_sightings_of(first, others, reads))
        sightings += [each for each in alike if each.layout or first.is_sure]
        parts = [(None, first), *((first.value, each[0]) for each in others.values() if each)]
        for key, part in parts:
            records = descriptor.record_letters(key, marker, np.array(part.rows))
            for row, record in zip(part.rows, map(bytes, records), strict=True):
                layout = alike[0].layout
                offset = descriptor.record_offset(layout, row) if layout else 0
                if offset < descriptor.RECORD_LENGTH and (layout or key is None):
                    for at in _PROBES:
                        probes[record[at : at + _PROBE_LENGTH]] = reads, record, offset
    for excerpt, window in zip(excerpts, windows, strict=True):
        for at in _PROBES[1::5] if probes else ():
            if owner := probes.get(window[at : at + _PROBE_LENGTH]):
                owner[0].append(DescriptorRead(excerpt, owner[1], excerpt.start - owner[2]))
                break
    return sightings


def _sightings_of(
    first: _Part, others: dict[int, list[_Part]], reads: list[DescriptorRead]
) -> Iterator[Sighting]:
    def sighting(*parts: _Part) -> Sighting:
        is_repaired = any(part.is_repaired for part in (first, *parts))
        return Sighting(first.value, first.votes, is_repaired=is_repaired, reads=reads)

    version = descriptor.version_of(first.value)
    needed = [others[part] for part in range(1, descriptor.parts_needed(first.value))]
    if version > descriptor.VERSION:
        found = sighting()
        found.problem = (
            f"the pool is in a newer format, version {version}, and this setcode reads "
            f"up to version {descriptor.VERSION}. Upgrade setcode"
        )
        yield found
    elif not all(needed):
        found = sighting()
        share = "half" if len(needed) == 1 else "part"
        found.problem = f"only {share} of the pool's descriptor was found"
        found.is_incomplete = True
        yield found
    else:
        choices = [[each for each in part if not each.is_repaired] or part[:1] for part in needed]
        for parts in islice(product(*choices), _MOST_LAYOUTS):
            found = sighting(*parts)
            try:
                found.layout = descriptor.from_parts([each.value for each in (first, *parts)])
            except ValueError as error:
                found.problem = f"the pool's descriptor is invalid: it claims {error}"
            yield found


def _without_markers(records: U8) -> U8:
    """A record starts with a marker, and may end before another. Noisy reads of different records
    would cluster by those."""
    bodies = np.full_like(records, _NO_BASES)
    start, stop = len(descriptor.MARKER) // 2, descriptor.RECORD_LENGTH // 2
    bodies[:, : stop - start] = records[:, start:stop]
    return bodies


def _read_parts(
    marker: bytes, windows: tuple[bytes, ...], first: int | None, repair: bool
) -> dict[int, list[_Part]]:
    """The values of the first part, or of the others that go with a first, the likeliest first."""
    record_format = descriptor.record_format(first)
    rows, records = read_windows(record_format, windows)
    block = descriptor.MARKER_BLOCKS[descriptor.MARKERS.index(marker)]
    labels = record_format.cluster(_without_markers(records))
    stages = recover(record_format, records, block, _MOST_GUESSES, labels=labels)
    votes: Counter[tuple[int, int]] = Counter()
    rows_of, trusted = defaultdict(list), set()
    for found in chain(
        [Found.from_exact_reads(rows).merged()], islice(stages, None if repair else 1)
    ):
        for row, reads in zip(found.rows, found.reads.tolist(), strict=True):
            key = descriptor.from_row(row, first)
            votes[key] += reads
            rows_of[key].append(row)
            if found.origin < Origin.REPAIRED:
                trusted.add(key)
    # Chance repairs do not agree, so a value in two records is as good as any.
    is_sure = {key: key in trusted or len(rows_of[key]) > 1 for key in votes}
    parts: dict[int, list[_Part]] = defaultdict(list)
    for key in sorted(votes, key=lambda key: (not is_sure[key], -votes[key])):
        part, value = key
        room = _MOST_LAYOUTS if part == 0 else 1  # for values that may be chance
        if (
            part >= 0
            and (part == 0) == (first is None)
            and (is_sure[key] or len(parts[part]) < room)
        ):
            parts[part].append(
                _Part(value, votes[key], rows_of[key], key not in trusted, is_sure[key])
            )
    return parts
