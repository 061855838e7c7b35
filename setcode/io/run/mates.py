"""Pair reads by name in bounded memory: at once if they come in step, or else by a shuffle.

The shuffle is an external hash join. Reads that wait are written in runs, each ordered by one byte
of the names' hash, so that a bucket of all the runs holds every read of its names.
"""

import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO, NamedTuple, TypeAlias

import numpy as np

from setcode._native.reads import bucket_named, named_boundary, named_to_text, pair_named
from setcode._types import I64
from setcode.io.errors import attempt
from setcode.io.scratch import Scratch
from setcode.io.streams import write_all

SpillTo: TypeAlias = str | os.PathLike[str] | IO[bytes]

SHORTEST_MATE = 25  # an index read, even with a molecular tag, is shorter
WINDOW_BYTES = 1 << 20  # stays in the cache while it is paired
RUN_BYTES = 1 << 23
BUCKET_BYTES = 1 << 24

_TOP_SHIFT = 56


class Window:
    """Pairs mates that come near each other, and hands the other reads to `overflow`."""

    def __init__(self, overflow: Callable[[bytes], bytes]) -> None:
        self._overflow = overflow
        self._held: list[bytes] = []
        self._size = self._waiting_size = 0

    def add(self, named: bytes) -> Iterator[bytes]:
        self._held.append(named)
        self._size += len(named)
        if self._size - self._waiting_size >= max(WINDOW_BYTES, self._waiting_size):
            yield from self.pair(keep=4 * WINDOW_BYTES)

    def pair(self, keep: int = 0) -> Iterator[bytes]:
        """Yield texts, and keep about so many bytes of the latest reads that still wait."""
        text, waiting = pair_named(b"".join(self._held), SHORTEST_MATE, False)
        if len(waiting) > keep:
            kept_from = named_boundary(waiting, len(waiting) - keep // 2 if text else len(waiting))
            yield self._overflow(waiting[:kept_from])
            waiting = waiting[kept_from:]
        self._held, self._size, self._waiting_size = [waiting], len(waiting), len(waiting)
        yield text


@dataclass
class Spill:
    """Where reads wait: a file, and for each run in it the edges of its buckets."""

    file: str | IO[bytes]
    runs: list[I64] = field(default_factory=list)


class SpillWriter:
    """Writes to an open file, or to a new one whose name starts with a path."""

    def __init__(self, to: SpillTo, shift: int = _TOP_SHIFT) -> None:
        if isinstance(to, str | os.PathLike):  # a task that runs twice writes two files
            to = f"{os.path.abspath(to)}.{secrets.token_hex(6)}"
        self._spill, self._shift = Spill(to), shift
        self._held: list[bytes] = []
        self._held_size = self.size = 0

    def add(self, named: bytes) -> None:
        self._held.append(named)
        self._held_size += len(named)
        self.size += len(named)
        if self._held_size >= RUN_BYTES:
            self._write_run()

    def finish(self) -> Spill | None:
        if self._held_size:
            self._write_run()
        return self._spill if self._spill.runs else None

    def _write_run(self) -> None:
        ordered, edges = bucket_named(b"".join(self._held), self._shift)
        self._held, self._held_size, file = [], 0, self._spill.file
        with ExitStack() as cleanup:
            if isinstance(file, str):
                cleanup.enter_context(attempt(f"write a temporary file in {os.path.dirname(file)}"))
                file = cleanup.enter_context(open(file, "ab", buffering=0))
            self._spill.runs.append(edges + file.seek(0, os.SEEK_END))
            write_all(file, ordered.data)


class Extent(NamedTuple):
    file: str | IO[bytes]
    start: int
    stop: int

    def read(self) -> bytes:
        with ExitStack() as cleanup:
            cleanup.enter_context(attempt("read a temporary file"))
            file = self.file
            if isinstance(file, str):
                file = cleanup.enter_context(open(file, "rb"))
            file.seek(self.start)
            if len(data := file.read(self.stop - self.start)) < self.stop - self.start:
                raise OSError("it is shorter than was written")
        return data


def partitions(spills: Sequence[Spill], size: int) -> Iterator[list[Extent]]:
    """Neighbouring buckets of all the runs, as many together as fit in `size` bytes."""
    runs = [(spill.file, edges) for spill in spills for edges in spill.runs]
    totals = np.sum([edges - edges[0] for _, edges in runs], axis=0) if runs else np.zeros(1)
    first, size = 0, min(size, BUCKET_BYTES)
    while first < len(totals) - 1:
        last = max(first + 1, int(np.searchsorted(totals, totals[first] + size, "right")) - 1)
        extents = [Extent(file, int(edges[first]), int(edges[last])) for file, edges in runs]
        if extents := [extent for extent in extents if extent.start < extent.stop]:
            yield extents
        first = last


def size_of(extents: Iterable[Extent]) -> int:
    return sum(extent.stop - extent.start for extent in extents)


def pair_partition(extents: Sequence[Extent], shift: int = _TOP_SHIFT) -> Iterator[bytes]:
    """The pairs and orphans. A partition too large for memory is shuffled by the next byte."""
    size = size_of(extents)
    if size <= BUCKET_BYTES:
        waiting = b"".join(extent.read() for extent in extents)
        for across_sources in (False, True):  # names may start again in each lane
            text, waiting = pair_named(waiting, SHORTEST_MATE, across_sources)
            yield text
        yield named_to_text(waiting)
    elif shift == 0:  # all have one name, which then says nothing
        yield from (named_to_text(extent.read()) for extent in extents)
    else:
        with Scratch() as file:
            writer = SpillWriter(file, shift - 8)
            for extent in extents:
                writer.add(extent.read())
            for part in partitions(list(filter(None, [writer.finish()])), BUCKET_BYTES):
                yield from pair_partition(part, shift - 8 if size_of(part) < 0.9 * size else 0)


def pair_in_order(first: Iterator[bytes], second: Iterator[bytes]) -> Iterator[bytes]:
    """Pair the lines of two streams of texts by position, for files whose names cannot do it."""
    streams = first, second
    held: tuple[list[bytes], list[bytes]] = [], []
    while (text := next(streams[side := len(held[0]) > len(held[1])], None)) is not None:
        held[side].extend(text.split(b"\n")[:-1])
        yield b"".join(map(b"%b\t%b\n".__mod__, zip(*held, strict=False)))
        count = min(map(len, held))
        del held[0][:count], held[1][:count]
    yield b"".join(line + b"\n" for line in held[not side])
    yield from streams[not side]
