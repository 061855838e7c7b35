"""What a pool's reads look like, learnt from the reads of its descriptor strands."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from statistics import median_low
from typing import NamedTuple

import numpy as np

from setcode._native.demultiplex import LONGEST_CLIP, MAX_DEAD_CYCLES
from setcode.pool.decoder.flanks import SHORTEST_FLANK, flank_after, flank_before
from setcode.pool.decoder.sample import Source
from setcode.pool.decoder.sightings import DescriptorRead
from setcode.pool.format.descriptor import MARKERS, RECORD_LENGTH
from setcode.pool.primers import MAX_PRIMER_LENGTH, Primers, reverse_complement

SHORTEST_ANCHOR = 12
"""Any shorter flank matches by chance too often to say where a strand starts."""

_MOST_READS = 1024
_ENOUGH_READS = 40
_FLANK_LENGTH = 48
_PROBE = 10
_MARKER_PIECE = 8
_IN_ONE_RECORD = (Source.RECORD_AS_SEQUENCED, Source.RECORD_ONE_WAY)


class ReadStructure(NamedTuple):
    flanks: Primers = Primers()
    """What lies next to every strand: primers, and whatever constant lies beyond them."""
    starts: tuple[int, ...] = (0,)
    """Where strands usually start in reads, unless a flank shows it."""
    leads: tuple[int, int] = (0, 0)
    """The bases before the strand, in reads from each end. Negative if the strand is clipped."""
    are_flanks_read_first: bool = False
    joining: int = 0
    """How mates lie in one record: they do not, as sequenced, or both one way."""
    dead_cycles: tuple[int, ...] = ()
    marker_edits: int = 0
    """As many as most descriptor reads have."""
    shortfall: int = 0
    """The bases of a strand that even the longer reads or pairs do not reach."""


def learn_structure(
    length: int, reads: Sequence[DescriptorRead], given: Primers | None = None
) -> ReadStructure:
    if not reads:
        return ReadStructure()
    reads = reads[:: len(reads) // _MOST_READS + 1]
    joining, whole = _as_molecules(reads)
    abutted = []
    if _reach(whole) < length - _play(length):
        abutted = _from(reads, Source.ABUTTED_MATES)
        if len(in_one := _from(reads, Source.ABUTTED_RECORD)) > 4 * (len(whole) + len(abutted)):
            joining, abutted = 1, in_one
    left, right = _leads(length, whole)
    left = left or [read.start for read in abutted]
    flanks = _flanks(length, abutted or whole, given, is_end_sure=not abutted)
    are_read_first = _are_read_first(flanks, whole or abutted)
    forward, backward = (median_low(side) if side else None for side in (left, right))
    if forward is None:
        forward = backward or 0
    if backward is None:
        longer = len(flanks.reverse) - len(flanks.forward)
        backward = forward + (longer if all(flanks) and abs(longer) <= forward else 0)
    reach = max(
        _reach(whole),
        _reach(abutted) - max(backward, 0),
        _reach(_from(reads, Source.EXCHANGED_MATES)),
    )
    play = 0 if _end_alike(abutted or whole) else _play(length)
    return ReadStructure(
        flanks,
        _starts(length, left, right, flanks if are_read_first else Primers()),
        (forward, backward),
        are_read_first,
        joining,
        _dead_cycles(_from(reads, Source.READ)),
        median_low(map(_marker_edits, reads)),
        length - reach if length - reach > play else 0,
    )


def describe_shortfall(length: int, structure: ReadStructure) -> str:
    if not structure.shortfall:
        return ""
    return (
        f"the reads are too short by {structure.shortfall} nt: a read or a pair covers "
        f"{length - structure.shortfall} nt of a strand of {length}. Sequence more cycles, or from "
        "both ends"
    )


def _marker_edits(read: DescriptorRead) -> int:
    """A search that allows no edit allows no unknown base either."""
    letters, start, edits, _, _ = read.excerpt
    return max(edits, int(b"N" in letters[max(start, 0) : start + len(MARKERS[0])]))


def _play(length: int) -> int:
    """How far the usual deletions shorten a read."""
    return 2 + length // 64


def _from(reads: Sequence[DescriptorRead], *sources: int) -> list[DescriptorRead]:
    return [read for read in reads if read.excerpt.source in sources]


def _as_molecules(reads: Sequence[DescriptorRead]) -> tuple[int, list[DescriptorRead]]:
    """How mates lie in one record, and the reads that show a molecule as it is."""
    plain = _from(reads, Source.READ)
    for joining, source in enumerate(_IN_ONE_RECORD, 1):
        split = _from(reads, source)
        if len(split) > 1 + len(plain) // 16:
            return joining, split
    # If most mates barely overlap, those that overlap more have deletions.
    overlapping = _from(reads, Source.OVERLAPPING_MATES)
    is_usual = len(overlapping) >= len(_from(reads, Source.ABUTTED_MATES))
    return 0, plain + overlapping if is_usual else plain


def _reach(reads: Sequence[DescriptorRead]) -> int:
    """How far from the strand's start the longer ones go."""
    reaches = sorted(len(read.excerpt.letters) - read.start for read in reads)
    return reaches[len(reaches) * 9 // 10] if reads else 0


def _end_alike(reads: Sequence[DescriptorRead]) -> bool:
    """As they do when the sequencer's cycles end them, which no deletion changes."""
    lengths = Counter(len(read.excerpt.letters) - read.start for read in reads)
    return 2 * max(lengths.values(), default=0) > len(reads) >= _ENOUGH_READS // 4


def _leads(length: int, reads: Sequence[DescriptorRead]) -> tuple[list[int], list[int]]:
    """The bases before the strand in the reads that start from its start, and from its end."""
    left, right = [], []
    for excerpt, _, start in reads:
        is_pair = excerpt.source != Source.READ
        if is_pair or not excerpt.is_flipped:
            left.append(start)
        if is_pair or excerpt.is_flipped:
            right.append(len(excerpt.letters) - start - length)
    return left, right if 16 * len(right) > len(left) else []  # a few are false joins


def _flanks(
    length: int, reads: Sequence[DescriptorRead], given: Primers | None, *, is_end_sure: bool
) -> Primers:
    most = _FLANK_LENGTH + max(map(len, given or Primers()))
    slack = 8 + length // 16
    # An insertion or deletion in the marker blurs where the strand starts.
    sharp = [read for read in reads if read.excerpt.edits == 0 and read.start >= SHORTEST_FLANK]
    chosen = sharp if 5 * len(sharp) > len(reads) >= _ENOUGH_READS else reads
    before = [(read.record, read.excerpt.letters[: max(read.start, 0)]) for read in chosen]
    after = [(read.record, read.excerpt.letters[read.start + length - slack :]) for read in reads]
    reverse = flank_after(after, most, slack, is_end_sure=is_end_sure)
    # Descriptor strands share their markers too. One follows the strand round a circle, and may
    # end a second mate that is in the same record.
    marker = reads[0].record[: len(MARKERS[0])] if reads else b""
    pieces = [marker[at : at + _MARKER_PIECE] for at in range(len(marker) - _MARKER_PIECE + 1)]
    inner = reverse[-len(marker) - _PROBE // 2 :]
    is_marker = any(piece in inner or reverse_complement(piece) in inner for piece in pieces)
    return Primers(flank_before(before, most), b"" if is_marker else reverse)


def _are_read_first(flanks: Primers, reads: Sequence[DescriptorRead]) -> bool:
    """Whether some reads have a flank before their strand."""
    forward, reverse = flanks.forward[-_PROBE:], reverse_complement(flanks.reverse[-_PROBE:])
    count = 0
    for excerpt, _, start in reads:
        if forward and (excerpt.source != Source.READ or not excerpt.is_flipped):
            count += forward in excerpt.letters[max(start - 2 * _PROBE, 0) : max(start + 2, 0)]
        elif reverse and excerpt.is_flipped:
            count += reverse in excerpt.letters[start + RECORD_LENGTH - _PROBE :]
    return count > len(reads) // 32


def _starts(length: int, left: list[int], right: list[int], flanks: Primers) -> tuple[int, ...]:
    """Insertions and deletions blur the far end, so it counts only if it differs clearly."""
    starts: list[int] = []
    known, play = ([0, median_low(left)], _play(length)) if left else ([0], LONGEST_CLIP)
    for leads, flank in zip((left, right), flanks, strict=True):
        for start, count in Counter(leads).most_common(1):
            if leads is right:
                start = next((each for each in known if abs(each - start) <= play), start)
            is_anchored = min(start, len(flank)) >= SHORTEST_ANCHOR
            is_usual = 5 * count >= 2 * len(leads) and -LONGEST_CLIP <= start < MAX_PRIMER_LENGTH
            if is_usual and not is_anchored and start not in starts:
                starts.append(start)
    return tuple(starts)


def _dead_cycles(reads: Sequence[DescriptorRead]) -> tuple[int, ...]:
    """Those within the first record at which nearly all reads have one letter, and it is wrong."""
    forward = [read for read in reads if not read.excerpt.is_flipped]
    start = median_low([read.excerpt.start for read in forward] or [-1])
    chosen = [
        (read.excerpt.letters[start : start + RECORD_LENGTH], read.record)
        for read in forward
        if read.excerpt.start == start >= 0 and len(read.excerpt.letters) >= start + RECORD_LENGTH
    ]
    if 2 * len(chosen) < len(forward) or len({record for _, record in chosen}) < 3:
        return ()
    seen, written = (
        np.frombuffer(b"".join(map(b"".join, chosen)), np.uint8)
        .reshape(-1, 2, RECORD_LENGTH)
        .transpose(1, 0, 2)
    )
    commonest = np.max([(seen == letter).mean(axis=0) for letter in b"ACGT"], axis=0)
    is_dead = (commonest >= 0.8) & ((seen != written).mean(axis=0) >= 0.5)
    return tuple((start + np.flatnonzero(is_dead)[:MAX_DEAD_CYCLES]).tolist())
