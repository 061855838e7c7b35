"""Sorts rows by block number in bounded memory: an external radix sort with one temporary file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from setcode._types import I64, U64, Integers
from setcode.io.scratch import Scratch
from setcode.pool.format.layout import divide_up

MEMORY_BYTES = 1 << 25
_BIN_COUNT = 256
_LEAST_BATCH_BYTES = 1 << 12  # what it takes to keep track of one

Entries: TypeAlias = NDArray[np.void]
"""Pairs with the fields "block" and "row"."""


def in_block_order(blocks: U64, rows: NDArray[Any], pick: Integers | None = None) -> Entries:
    """Pairs block i with row i, or with row pick[i]. This is the part that a worker can do."""
    order = np.argsort(blocks.astype(np.min_scalar_type(blocks.max(initial=0))), kind="stable")
    entries = np.empty(len(blocks), [("block", np.uint64), ("row", rows.dtype, rows.shape[1:])])
    entries["block"] = blocks[order]
    entries["row"] = rows.take(order if pick is None else pick[order], axis=0)
    return entries


class Contents(NamedTuple):
    """The rows of one block."""

    block: int
    rows: int
    pieces: Iterator[NDArray[Any]]


class Bins(AbstractContextManager["Bins"]):
    """Holds rows of one width and type for a range of blocks, each bin a narrower range.

    When memory is full its rows go to disk as one run, ordered by bin.
    """

    def __init__(self, blocks: range) -> None:
        self._blocks = blocks
        self._span = divide_up(len(blocks), _BIN_COUNT)
        self._edges = blocks.start + self._span * np.arange(_BIN_COUNT + 1, dtype=np.uint64)
        self._held: list[tuple[Entries, list[int]]] = []  # with where each bin starts
        self._held_bytes = 0
        self._file = Scratch()
        self._runs: list[I64] = []  # where each bin starts in the file
        self._counts = np.zeros(_BIN_COUNT, np.int64)
        self._entry: np.dtype[np.void] = np.dtype([])

    def __exit__(self, *exception: object) -> None:
        self._held.clear()
        self._file.close()

    def add(self, entries: Entries) -> None:
        """Takes what `in_block_order` gives."""
        if len(entries) == 0:
            return
        starts = np.searchsorted(entries["block"], self._edges)
        self._entry = entries.dtype
        self._counts += np.diff(starts)
        self._held.append((entries, starts.tolist()))
        self._held_bytes += max(entries.nbytes, _LEAST_BATCH_BYTES)
        if self._held_bytes > MEMORY_BYTES:
            self._spill()

    def drain(self) -> Iterator[Contents]:
        """Yields, in order, each block that has rows. Take its pieces before the next block."""
        for number in np.flatnonzero(self._counts).tolist():
            pieces = chain(self._on_disk(number), self._in_memory(number))
            blocks = self._blocks[number * self._span : (number + 1) * self._span]
            if len(blocks) == 1:
                rows = (piece["row"] for piece in pieces)
                yield Contents(blocks[0], int(self._counts[number]), rows)
            elif self._counts[number] * self._entry.itemsize <= MEMORY_BYTES:
                yield from _split(np.concatenate(list(pieces)))
            else:
                with Bins(blocks) as narrower:
                    for piece in pieces:
                        narrower.add(in_block_order(piece["block"], piece["row"]))
                    yield from narrower.drain()

    def _spill(self) -> None:
        starts = [self._file.tell()]
        for number in range(_BIN_COUNT):
            if pieces := [piece.view(np.uint8).data for piece in self._in_memory(number)]:
                self._file.write(b"".join(pieces))
            starts.append(self._file.tell())
        self._runs.append(np.array(starts))
        self._held, self._held_bytes = [], 0

    def _in_memory(self, number: int) -> Iterator[Entries]:
        for entries, starts in self._held:
            if starts[number] < starts[number + 1]:
                yield entries[starts[number] : starts[number + 1]]

    def _on_disk(self, number: int) -> Iterator[Entries]:
        for starts in self._runs:
            if size := starts[number + 1] - starts[number]:
                self._file.seek(starts[number])
                yield np.frombuffer(self._file.read(size), self._entry)


def _split(entries: Entries) -> Iterator[Contents]:
    entries = in_block_order(entries["block"], entries["row"])
    starts = np.flatnonzero(entries["block"][1:] != entries["block"][:-1]) + 1
    for start, stop in pairwise([0, *starts.tolist(), len(entries)]):
        yield Contents(
            int(entries["block"][start]), stop - start, iter([entries["row"][start:stop]])
        )
