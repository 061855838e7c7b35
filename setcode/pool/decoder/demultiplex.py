"""The decoder's first pass: find the pool's layout, then sort every read to its block."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack
from itertools import chain
from typing import NamedTuple

import numpy as np

from setcode._native.pool import count_reads, marked_lines
from setcode._types import U8
from setcode.io.scratch import Scratch
from setcode.pool.decoder import bins
from setcode.pool.decoder.consensus import Found
from setcode.pool.decoder.identify import Identifier
from setcode.pool.format import descriptor
from setcode.pool.format.layout import Layout
from setcode.pool.primers import Primers
from setcode.pool.tasks import run_in_order

# The most that a block's decoder is given. Exact reads beyond it are merged with their copies, and
# noisy reads are sampled evenly.
EXACT_BYTES = 1 << 24
NOISY_BYTES = 1 << 27


class BinnedReads:
    """Takes in texts with one read a line. `cleanup` gets the temporary files to close."""

    def __init__(
        self,
        texts: Iterator[bytes],
        primers: Primers | None,
        executor: Executor | None,
        cleanup: ExitStack,
    ) -> None:
        self.reads = self.exact_reads = 0
        identifier = Identifier()
        self.layout, first_texts = _find_layout(texts, identifier, cleanup)
        primers = identifier.primers(self.layout, primers)
        blocks = range(self.layout.blocks)
        self._exact = cleanup.enter_context(bins.Bins(blocks))
        self._noisy = cleanup.enter_context(bins.Bins(blocks))

        identifier = Identifier()
        tasks = ((self.layout, primers, text) for text in chain(first_texts, texts))
        for demultiplexed in run_in_order(_demultiplex, tasks, executor):
            self.reads += demultiplexed.reads
            self.exact_reads += len(demultiplexed.exact)
            identifier.add(demultiplexed.marked)
            self._exact.add(demultiplexed.exact)
            self._noisy.add(demultiplexed.noisy)
        identifier.check_only(self.layout)

    def blocks(self) -> Iterator[tuple[int, Found, U8]]:
        """In order, each block that has reads: its number, its exact rows, its noisy records."""
        strand_format = self.layout.strand_format()
        no_rows = Found.from_exact_reads(np.empty((0, strand_format.row_words), np.uint64))
        no_records = np.empty((0, strand_format.record_size), np.uint8)
        most_records = NOISY_BYTES // strand_format.record_size
        exact, noisy = self._exact.drain(), self._noisy.drain()
        next_exact, next_noisy = next(exact, None), next(noisy, None)
        while waiting := [each.block for each in (next_exact, next_noisy) if each]:
            number, rows, records = min(waiting), no_rows, no_records
            if next_exact and next_exact.block == number:
                rows, next_exact = _gather_exact(next_exact, no_rows), next(exact, None)
            if next_noisy and next_noisy.block == number:
                records, next_noisy = _gather_noisy(next_noisy, most_records), next(noisy, None)
            yield number, rows, records


def _find_layout(
    texts: Iterator[bytes], identifier: Identifier, cleanup: ExitStack
) -> tuple[Layout, Iterator[bytes]]:
    """Takes texts until the layout is known. Returns it, and those texts again."""
    spool = cleanup.enter_context(Scratch(bins.MEMORY_BYTES))
    sizes, reads = [], 0
    for text in texts:
        sizes.append(spool.write(text))
        reads += count_reads(text)
        identifier.add(marked_lines(text, descriptor.MARKER))
        if layout := identifier.early_layout():
            break
    else:
        layout = identifier.final_layout(reads)

    def again() -> Iterator[bytes]:
        with spool:
            spool.seek(0)
            yield from map(spool.read, sizes)

    return layout, again()


class _Demultiplexed(NamedTuple):
    reads: int
    exact: bins.Entries
    noisy: bins.Entries
    marked: list[bytes]


def _demultiplex(layout: Layout, primers: Primers, text: bytes) -> _Demultiplexed:
    demultiplexed = layout.strand_format().demultiplex(
        text, layout.blocks, *primers, descriptor.MARKER
    )
    exact = bins.in_block_order(demultiplexed.row_blocks, demultiplexed.rows)
    noisy = bins.in_block_order(
        demultiplexed.route_blocks, demultiplexed.records, demultiplexed.route_records
    )
    return _Demultiplexed(count_reads(text), exact, noisy, demultiplexed.marked)


def _gather_exact(contents: bins.Contents, found: Found) -> Found:
    pieces, held = [], 0
    for piece in contents.pieces:
        pieces.append(piece)
        held += piece.nbytes
        if held > EXACT_BYTES:
            found = found.joined(Found.from_exact_reads(np.concatenate(pieces))).merged()
            pieces, held = [], 0
    return found.joined(Found.from_exact_reads(np.concatenate(pieces))) if pieces else found


def _gather_noisy(contents: bins.Contents, most: int) -> U8:
    if contents.rows <= most:
        return np.concatenate(list(contents.pieces))
    wanted = np.arange(most) * contents.rows // most
    kept, start = [], 0
    for piece in contents.pieces:
        low, high = np.searchsorted(wanted, (start, start + len(piece)))
        kept.append(piece[wanted[low:high] - start])
        start += len(piece)
    return np.concatenate(kept)
