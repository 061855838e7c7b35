"""Descriptor strands that keep to limits, by their choice of marker, serials, salts and filler."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from setcode._types import U8, U64, Integers
from setcode.errors import ParameterError
from setcode.pool.encoder.motifs import Scanner
from setcode.pool.encoder.request import Request
from setcode.pool.encoder.salts import unmet
from setcode.pool.format import descriptor
from setcode.pool.format.descriptor import RECORD_LENGTH, RECORD_SALT_BITS
from setcode.pool.format.layout import Layout, divide_up

_SALT_STEP = RECORD_SALT_BITS[1]
_BATCH = 64  # records that are each given every value of the salt's next bits
_MOST_BATCHES = 16  # while a wider salt remains to be tried
_MOST_BATCHES_AT_LAST = 512
_CHOICES = 4  # records for each one needed, since some will not fit their neighbours
_PARTNERS = 8
_STEPS_A_BASE = 50


class Opening(NamedTuple):
    """How every descriptor strand starts."""

    spacer: bytes
    marker: bytes


def choose_opening(request: Request) -> Opening:
    """The first marker that can follow the forward primer, if need be after one more base."""
    spacers = [
        spacer
        for spacer in (b"", b"A", b"C", b"G", b"T")
        if len(spacer) + RECORD_LENGTH <= request.length
        and _odd_records_suit(request, len(spacer), _count_gc(spacer))
    ]
    if not spacers:
        raise ParameterError(
            f"the limits ({request.limits}) cannot be met in strands of 60 nt: those that describe "
            "the pool have an odd count of G and C. Widen gc, or raise length"
        )
    for marker, spacer in product(descriptor.MARKERS, spacers):
        if request.motifs.scanner.scan(request.head + spacer + marker) is not None:
            return Opening(spacer, marker)
    markers = ", ".join(marker.decode() for marker in descriptor.MARKERS)
    raise unmet(request, f"a pool is known by one of the markers {markers}, and none complies")


def _needs_odd_records(request: Request, spacer: int) -> bool:
    """A record's checksum fixes the parity of its count of G and C: odd in the first part, and in
    the others whatever the key makes it. That matters if no filler can make up an exact count."""
    fewest, most = request.gc_counts()
    return fewest == most and request.length - spacer in (RECORD_LENGTH, 2 * RECORD_LENGTH)


def _odd_records_suit(request: Request, spacer: int, spacer_gc: int) -> bool:
    total = spacer_gc + descriptor.records_per_strand(request.length, spacer)
    return not _needs_odd_records(request, spacer) or total % 2 == request.gc_counts()[0] % 2


def suits_key(request: Request, opening: Opening, layout: Layout) -> bool:
    if not _needs_odd_records(request, len(opening.spacer)):
        return True
    first = descriptor.to_parts(layout)[0]
    record = descriptor.record_letters(first, opening.marker, np.zeros((1, 2), np.uint64))
    return _count_gc(record.tobytes()) % 2 == 1


def write_strands(request: Request, opening: Opening, layout: Layout, count: int) -> U8 | None:
    """Their letters, or None if too few records comply under the layout's width of salt."""
    parts = descriptor.to_parts(layout)
    each = descriptor.records_per_strand(layout.length, len(opening.spacer))
    needed = divide_up(count * each, len(parts))
    records: list[deque[bytes]] = []
    for part in range(len(parts)):
        search = _RecordSearch(request, opening, parts, part, _gc_share(request, opening, part))
        found = search.find(_CHOICES * needed, layout.options.record_salt_bits)
        if len(found) < needed:
            return None
        records.append(deque(map(bytes, found[: 4 * _CHOICES * needed])))
    strands = []
    for number in range(count):
        part = number * each % len(parts)
        if not (strand := _next_strand(request, opening.spacer, *records[part : part + each])):
            return None
        strands.append(strand)
    return np.frombuffer(b"".join(strands), np.uint8).reshape(count, -1)


def _next_strand(
    request: Request, spacer: bytes, firsts: deque[bytes], seconds: deque[bytes] | None = None
) -> bytes | None:
    """Takes the first records that fit together, and drops any first that fits with none."""
    while firsts:
        start = spacer + firsts.popleft()
        for second in [b""] if seconds is None else islice(seconds, _PARTNERS):
            if strand := _completed(request, start + second):
                if seconds:
                    seconds.remove(second)
                return strand
        if seconds:
            seconds.rotate(-_PARTNERS)
    return None


def _gc_share(request: Request, opening: Opening, part: int) -> tuple[int, int]:
    """The fewest and most G and C in a record: its share, with play that the rest can make up."""
    length, spacer = request.length, len(opening.spacer)
    each = descriptor.records_per_strand(length, spacer)
    end = spacer + (part % each + 1) * RECORD_LENGTH
    start, taken = (end - RECORD_LENGTH, 0) if part % each else (0, _count_gc(opening.spacer))
    low, high = (n * end // length - n * start // length - taken for n in request.gc_counts())
    filler = length - spacer - each * RECORD_LENGTH
    play = max(filler // 12, low >= high and length > RECORD_LENGTH)  # for either parity
    return low - play, max(low, high) + play


class _RecordSearch(NamedTuple):
    request: Request
    opening: Opening
    parts: tuple[int, ...]
    part: int
    gc: tuple[int, int]

    def find(self, wanted: int, salt_bits: int) -> U8:
        """Records that comply by themselves. Those of distinct serials, least alike, come first."""
        serials = np.arange(
            self.part, 1 << descriptor.SERIAL_BITS, len(self.parts), dtype=np.uint64
        )
        batches = [(serials[:0], np.empty((0, RECORD_LENGTH), np.uint8))]
        search = self._extended(serials, np.zeros_like(serials), salt_bits)
        is_widest = salt_bits == RECORD_SALT_BITS[-1]
        for batch in islice(search, _MOST_BATCHES_AT_LAST if is_widest else _MOST_BATCHES):
            batches.append(batch)
            if sum(len(letters) for _, letters in batches) >= wanted:
                break
        serials, letters = (np.concatenate(column) for column in zip(*batches, strict=True))
        order = np.argsort(serials, kind="stable")
        repeats = np.arange(len(order)) - np.searchsorted(serials[order], serials[order])
        return letters[order[np.argsort(repeats, kind="stable")]]

    def _extended(self, serials: U64, salts: U64, open_bits: int) -> Iterator[tuple[U64, U8]]:
        """A salt stands in its record as it is, so it is chosen a few letters at a time."""
        first = self.parts[0]
        rows = descriptor.to_rows(self.parts, self.part, serials, salts)
        letters = descriptor.record_letters(first if self.part else None, self.opening.marker, rows)
        settled = descriptor.salt_end(first, self.part) - open_bits
        known = letters[:, : settled // 2] if open_bits else letters
        gc = _gc_in_rows(known) + (RECORD_LENGTH - known.shape[1]) // 2
        excess = np.maximum(self.gc[0] - gc, 0) + np.maximum(gc - self.gc[1], 0)
        kept = np.flatnonzero(self.request.motifs.admit(known))
        if not open_bits:
            kept = kept[excess[kept] == 0]
            yield serials[kept], letters[kept]
            return
        kept = kept[np.argsort(excess[kept], kind="stable")]
        open_bits -= _SALT_STEP
        digits = np.arange(1 << _SALT_STEP, dtype=np.uint64) << open_bits
        for start in range(0, len(kept), _BATCH):
            batch = kept[start : start + _BATCH]
            longer = np.bitwise_or.outer(digits, salts[batch]).ravel()
            yield from self._extended(np.tile(serials[batch], len(digits)), longer, open_bits)


def _completed(request: Request, records: bytes) -> bytes | None:
    """The records and filler, if the whole complies between the primers."""
    scanner = request.motifs.scanner
    letters = np.frombuffer(request.head + records, np.uint8)
    if not request.motifs.admit(letters[None])[0]:
        return None
    state = scanner.scan(letters[len(letters) - min(scanner.longest, len(letters)) :].tobytes())
    assert state is not None
    low, high = (count - _count_gc(records) for count in request.gc_counts())
    noise = hashlib.shake_128(records).digest(request.length - len(records))
    filler = _filler(scanner, state, range(low, high + 1), request.tail, noise)
    return None if filler is None else records + filler


def _filler(scanner: Scanner, state: int, gc: range, tail: bytes, noise: bytes) -> bytes | None:
    """A base for each byte of noise: a depth-first search, steered to an allowed GC count."""
    length = len(noise)
    target = min(max(length // 2, gc.start), gc.stop - 1)
    letters = bytearray(length)
    stack = [(0, 0, state, 0)]  # letters so far, the last of them, the state, the G and C
    seen = set()
    for _ in range(_STEPS_A_BASE * (length + 1)):
        if not stack:
            break
        done, letter, state, count = stack.pop()
        if (done, state, count) in seen or not gc.start - (length - done) <= count < gc.stop:
            continue
        seen.add((done, state, count))
        if done:
            letters[done - 1] = letter
        if done == length:
            if scanner.scan(tail, state) is not None:
                return bytes(letters)
            continue
        draw = noise[done]
        weak, strong = (b"AT", b"CG") if draw & 8 else (b"TA", b"GC")
        is_behind = count + (draw & 7) - 3 <= target * done // length
        for letter in weak + strong if is_behind else strong + weak:  # the last is tried first
            if (after := scanner.step(state, letter)) is not None:
                stack.append((done + 1, letter, after, count + (letter in strong)))
    return None


def _count_gc(letters: bytes) -> int:
    return letters.count(b"G") + letters.count(b"C")


def _gc_in_rows(letters: U8) -> Integers:
    counts: Integers = ((letters == ord("G")) | (letters == ord("C"))).sum(axis=1)
    return counts
