"""The decoder's first pass: find the pool's layout, then sort every read to its block."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from setcode._native.pool import count_reads
from setcode._types import U8
from setcode.io.scratch import Scratch
from setcode.pool.decoder import bins
from setcode.pool.decoder.consensus import Found
from setcode.pool.decoder.identify import Identifier, Pool, Sample, sample_descriptors
from setcode.pool.format import descriptor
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
        identifier = Identifier(primers)
        pool, first_texts = _find_pool(texts, primers, identifier, cleanup)
        self.layout = pool.layout
        blocks = range(self.layout.blocks)
        self._exact = cleanup.enter_context(bins.Bins(blocks))
        self._noisy = cleanup.enter_context(bins.Bins(blocks))

        identifier, tally = Identifier(primers), Tally()
        tasks = ((pool, text) for text in chain(first_texts, texts))
        for demultiplexed in run_in_order(demultiplex, tasks, executor):
            tally += demultiplexed.tally
            identifier.add(demultiplexed.sample)
            self._exact.add(demultiplexed.exact)
            self._noisy.add(demultiplexed.noisy)
        identifier.check(pool)
        self.reads, self.exact_reads = tally.reads, tally.exact_reads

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


def _find_pool(
    texts: Iterator[bytes], primers: Primers | None, identifier: Identifier, cleanup: ExitStack
) -> tuple[Pool, Iterator[bytes]]:
    """Takes texts until the layout is known. Returns it, and those texts again."""
    spool = cleanup.enter_context(Scratch(bins.MEMORY_BYTES))
    sizes = []
    for text in texts:
        sizes.append(spool.write(text))
        identifier.add(sample_descriptors(text, primers))
        if pool := identifier.early():
            break
    else:
        pool = identifier.final()

    def again() -> Iterator[bytes]:
        with spool:
            spool.seek(0)
            yield from map(spool.read, sizes)

    return pool, again()


@dataclass(frozen=True)
class Tally:
    """Counts of reads, which add from text to text."""

    reads: int = 0
    exact_reads: int = 0

    def __add__(self, other: Tally) -> Tally:
        return Tally(self.reads + other.reads, self.exact_reads + other.exact_reads)


class Demultiplexed(NamedTuple):
    tally: Tally
    exact: bins.Entries
    noisy: bins.Entries
    sample: Sample
    unplaced: bins.Entries
    """Windows of reads in which no strand's start is known, in bins numbered as blocks are."""


def demultiplex(pool: Pool, text: bytes) -> Demultiplexed:
    layout, primers = pool
    found = layout.strand_format().demultiplex(text, layout.blocks, *primers, descriptor.MARKER)
    exact = bins.in_block_order(found.row_blocks, found.rows)
    noisy = bins.in_block_order(found.route_blocks, found.records, found.route_records)
    tally = Tally(count_reads(text), len(exact))
    return Demultiplexed(tally, exact, noisy, Sample(tally.reads, found.marked), noisy[:0])


def diagnose(pool: Pool, tally: Tally) -> str:
    """What the reads show of why they fell short, if anything."""
    return ""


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
