"""Bins rows by block number in bounded memory: an external radix sort, with any number of writers.

The blocks are cut into at most `BIN_COUNT` ranges, the bins. A writer puts its rows in a file as
runs, each in order of bin, and ends with an index. So a reader takes one bin from every file, and
whoever passes the files from the writers to the readers holds next to nothing.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from setcode._types import I64, U64, Integers
from setcode.pool.decoder.storage import File, PrivateStorage, Storage
from setcode.pool.format.layout import divide_up

MEMORY_BYTES = 1 << 23
BIN_COUNT = 256
_BATCHES_IN_MEMORY = 8  # sorting one makes three more copies
_LEAST_BATCH_BYTES = 1 << 12  # what it takes to keep track of one

Entries: TypeAlias = NDArray[np.void]
"""Pairs with the fields "block" and "row"."""


def in_block_order(blocks: U64, rows: NDArray[Any], pick: Integers | None = None) -> Entries:
    """Pairs block i with row i, or with row pick[i]."""
    order = np.argsort(blocks.astype(np.min_scalar_type(blocks.max(initial=0))), kind="stable")
    entries = np.empty(len(blocks), [("block", np.uint64), ("row", rows.dtype, rows.shape[1:])])
    entries["block"] = blocks[order]
    entries["row"] = rows.take(order if pick is None else pick[order], axis=0)
    return entries


def bin_ranges(blocks: range) -> list[range]:
    """The blocks of each bin."""
    span = divide_up(len(blocks), BIN_COUNT)
    return [blocks[start : start + span] for start in range(0, len(blocks), span)]


class BinFile(NamedTuple):
    """What one writer wrote."""

    file: File
    entry: np.dtype[np.void]
    index_start: int
    """The index has a row for each bin and one more, and a column for each run."""
    runs: int

    def extents(self, number: int) -> list[tuple[int, int]]:
        row = 8 * self.runs
        (rows,) = self.file.read([(self.index_start + number * row, 2 * row)])
        starts, stops = np.frombuffer(rows, np.int64).reshape(2, -1).tolist()
        return [(a, b - a) for a, b in zip(starts, stops, strict=True) if a < b]


class BinWriter:
    """Takes rows of one width and type."""

    def __init__(self, blocks: range, storage: Storage) -> None:
        self._edges = np.array(
            [each.start for each in bin_ranges(blocks)] + [blocks.stop], np.uint64
        )
        self._file = storage.new_file()
        self._held: list[tuple[Entries, list[int]]] = []  # with where each bin starts
        self.held_bytes = 0
        self._runs: list[I64] = []  # where each bin starts in the file
        self._entry: np.dtype[np.void] = np.dtype([])

    def add(self, entries: Entries) -> None:
        """Takes what `in_block_order` gives."""
        if len(entries) == 0:
            return
        self._entry = entries.dtype
        self._held.append((entries, np.searchsorted(entries["block"], self._edges).tolist()))
        self.held_bytes += max(entries.nbytes, _LEAST_BATCH_BYTES)
        make_room([self])

    def finish(self) -> list[BinFile]:
        """One file, or none if no row came."""
        if self._held:
            self.write_run()
        if not self._runs:
            return []
        index = self._file.append([np.array(self._runs).T.tobytes()])
        return [BinFile(self._file, self._entry, index, len(self._runs))]

    def write_run(self) -> None:
        size = self._entry.itemsize
        held = [(entries.view(np.uint8).data, starts) for entries, starts in self._held]
        run = (
            b"".join(data[size * at[number] : size * at[number + 1]] for data, at in held)
            for number in range(len(self._edges) - 1)
        )
        self._runs.append(self._file.append(run) + size * np.sum([s for _, s in held], axis=0))
        self._held, self.held_bytes = [], 0


def make_room(writers: Collection[BinWriter]) -> None:
    """Keeps what they hold together within `MEMORY_BYTES`."""
    while sum(writer.held_bytes for writer in writers) > MEMORY_BYTES:
        max(writers, key=lambda writer: writer.held_bytes).write_run()


class Contents(NamedTuple):
    """The rows of one block."""

    block: int
    rows: int
    pieces: Iterator[NDArray[Any]]


def drain(files: Sequence[BinFile], number: int, blocks: range) -> Iterator[Contents]:
    """Each block of one bin that has rows, in order. Take its pieces before the next block."""
    found = [(each, extents) for each in files if (extents := each.extents(number))]
    if not found:
        return
    entry, size = files[0].entry, sum(size for _, extents in found for _, size in extents)
    data = (each for file, at in found for each in file.file.read(at))
    batch_bytes = MEMORY_BYTES // _BATCHES_IN_MEMORY
    if len(blocks) == 1:
        pieces = (np.frombuffer(each, entry)["row"] for each in data)
        yield Contents(blocks[0], size // entry.itemsize, pieces)
    elif size <= batch_bytes:
        yield from _split(np.frombuffer(b"".join(data), entry))
    else:
        with PrivateStorage(on_disk=True) as storage:
            writer = BinWriter(blocks, storage)
            for batch in _batches(data, entry, divide_up(batch_bytes, entry.itemsize)):
                writer.add(in_block_order(batch["block"], batch["row"]))
            narrower = writer.finish()
            for each in enumerate(bin_ranges(blocks)):
                yield from drain(narrower, *each)


def _batches(pieces: Iterable[bytes], entry: np.dtype[np.void], count: int) -> Iterator[Entries]:
    """The same entries, `count` at a time. A batch lasts only until the next is asked for."""
    batch, filled = np.empty(count, entry), 0
    room = batch.view(np.uint8).data
    for piece in pieces:
        rest = memoryview(piece)
        while len(rest) >= (free := len(room) - filled):
            room[filled:] = rest[:free]
            yield batch
            rest, filled = rest[free:], 0
        room[filled : filled + len(rest)] = rest
        filled += len(rest)
    yield batch[: filled // entry.itemsize]


def _split(entries: Entries) -> Iterator[Contents]:
    entries = in_block_order(entries["block"], entries["row"])
    starts = np.flatnonzero(entries["block"][1:] != entries["block"][:-1]) + 1
    for start, stop in pairwise([0, *starts.tolist(), len(entries)]):
        yield Contents(
            int(entries["block"][start]), stop - start, iter([entries["row"][start:stop]])
        )
