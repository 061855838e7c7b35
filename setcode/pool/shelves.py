"""Sorts rows by block number in bounded memory: an external radix sort with one temporary file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from setcode._types import I64, U64
from setcode.pool.layout import divide_up
from setcode.pool.scratch import Scratch

MEMORY_BYTES = 1 << 25
_SHELF_COUNT = 256

Batch = tuple[U64, NDArray[Any]]


class Contents(NamedTuple):
    """The rows of one block."""

    block: int
    rows: int
    pieces: Iterator[NDArray[Any]]


class Shelves(AbstractContextManager["Shelves"]):
    """Holds rows of one width and type for a range of blocks, each shelf a narrower range.

    When memory is full its rows go to disk as one run, ordered by shelf.
    """

    def __init__(self, blocks: range) -> None:
        self._blocks = blocks
        self._span = divide_up(len(blocks), _SHELF_COUNT)
        self._held: list[Batch] = []
        self._held_bytes = 0
        self._file: Scratch | None = None
        self._runs: list[I64] = []  # where each shelf starts in the file
        self._counts = np.zeros(_SHELF_COUNT, np.int64)
        self._entry: np.dtype[Any] = np.dtype([])

    def __exit__(self, *exception: object) -> None:
        self._held.clear()
        if self._file is not None:
            self._file.close()

    def add(self, blocks: U64, rows: NDArray[Any]) -> None:
        if len(rows) == 0:
            return
        self._entry = np.dtype([("block", np.uint64), ("row", rows.dtype, rows.shape[1:])])
        self._held.append((blocks, rows))
        self._held_bytes += blocks.nbytes + rows.nbytes
        if self._held_bytes > MEMORY_BYTES:
            self._spill()

    def drain(self) -> Iterator[Contents]:
        """Yields, in order, each block that has rows. Take its pieces before the next block."""
        if self._file is not None:
            self._spill()
        last_run, starts = self._sort_held()
        for shelf in np.flatnonzero(self._counts).tolist():
            pieces = self._read(shelf, last_run[starts[shelf] : starts[shelf + 1]])
            blocks = self._blocks[shelf * self._span : (shelf + 1) * self._span]
            if len(blocks) == 1:
                rows = (piece["row"] for piece in pieces)
                yield Contents(blocks[0], int(self._counts[shelf]), rows)
                continue
            with Shelves(blocks) as narrower:
                for piece in pieces:
                    narrower.add(piece["block"], piece["row"])
                yield from narrower.drain()

    def _sort_held(self) -> tuple[NDArray[Any], I64]:
        """Empties memory into one array ordered by shelf, and says where each shelf starts."""
        entries = np.empty(sum(len(rows) for _, rows in self._held), self._entry)
        counts = np.zeros(_SHELF_COUNT, np.int64)
        if self._held:
            np.concatenate([blocks for blocks, _ in self._held], out=entries["block"])
            np.concatenate([rows for _, rows in self._held], out=entries["row"])
            self._held, self._held_bytes = [], 0
            shelves = ((entries["block"] - self._blocks.start) // self._span).astype(np.uint8)
            counts += np.bincount(shelves, minlength=_SHELF_COUNT)
            entries = entries.take(np.argsort(shelves, kind="stable"))
        self._counts += counts
        return entries, np.append(0, np.cumsum(counts))

    def _spill(self) -> None:
        entries, starts = self._sort_held()
        if self._file is None:
            self._file = Scratch()
        self._runs.append(self._file.tell() + starts * entries.itemsize)
        self._file.write(entries.view(np.uint8).data)

    def _read(self, shelf: int, in_memory: NDArray[Any]) -> Iterator[NDArray[Any]]:
        if self._file is None:
            yield in_memory
            return
        for starts in self._runs:
            self._file.seek(starts[shelf])
            yield np.frombuffer(self._file.read(starts[shelf + 1] - starts[shelf]), self._entry)
