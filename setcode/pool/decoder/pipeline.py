"""Reads to a file: sort them by block, decode the blocks in order, and verify the whole."""

from __future__ import annotations

import functools
import hashlib
import io
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from typing import IO

from setcode._native.pool import take_text
from setcode.errors import DecodeError, ParameterError
from setcode.io.output import check_writable, write_all
from setcode.pool.decoder.blocks import DecodedBlock, decode_block, margin
from setcode.pool.decoder.consensus import Origin
from setcode.pool.decoder.demultiplex import BinnedReads
from setcode.pool.decoder.report import Report, TooFewReadsError
from setcode.pool.format.layout import FILE_DIGEST_BYTES, Layout
from setcode.pool.primers import check_primers
from setcode.pool.tasks import Progress, check_executor, ignore_progress, run_in_order

_TEXT_BYTES = 1 << 22  # of reads in one task


def decode(
    reads: Iterable[str], *, primers: Sequence[str] | None = None, executor: Executor | None = None
) -> bytes:
    """The file that a pool holds, from its reads alone, or `DecodeError` with the reason.

    Reads may come in any order and direction, with errors, among junk. With `primers` (forward,
    reverse), a noisy strand may lie anywhere in a longer read.

    >>> from setcode import pool
    >>> strands = list(pool.encode(b"GATTACA"))
    >>> pool.decode(strands[3:])
    b'GATTACA'
    """
    file = io.BytesIO()
    decode_to(reads, file, primers=primers, executor=executor)
    return file.getvalue()


def decode_to(
    reads: Iterable[str],
    file: IO[bytes],
    *,
    primers: Sequence[str] | None = None,
    executor: Executor | None = None,
    partial: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Like `decode`, in bounded memory: write to a binary file, and report on the reads.

    Only blocks whose checksum holds are written, but an error may come after some have been. With
    `partial`, blocks that cannot be decoded are left as zeros and listed in the report's `missing`,
    unless that is all of them; the file must then be seekable. `progress(stage, done, total)` is
    called as bytes of the file are decoded.
    """
    check_executor(executor)
    checked_primers = None if primers is None else check_primers(primers)
    if isinstance(reads, str | bytes) or not isinstance(reads, Iterable):
        raise ParameterError(
            f"reads must be an iterable of sequences, not {type(reads).__name__}; "
            "for a file, pass read_sequences(path)"
        )
    check_writable(file)
    if partial and not file.seekable():
        raise ParameterError("partial=True needs a file that can seek")

    with ExitStack() as cleanup:
        texts = iter(functools.partial(take_text, iter(reads), _TEXT_BYTES), b"")
        binned = BinnedReads(texts, checked_primers, executor, cleanup)
        layout = binned.layout
        assembly = _Assembly(layout, file, partial)
        tasks = ((layout, *block) for block in binned.blocks())
        for block in run_in_order(decode_block, tasks, executor):
            assembly.add(block)
            done = layout.byte_range(0, block.number + 1).stop
            (progress or ignore_progress)("decoding", done, layout.size)
    return assembly.finish(binned.reads, binned.exact_reads)


class _Assembly:
    """Writes blocks in order and accounts for the gaps. No work is done for a missing block, since
    a descriptor may claim any number of them."""

    def __init__(self, layout: Layout, file: IO[bytes], partial: bool) -> None:
        self._layout, self._file, self._partial = layout, file, partial
        strands = layout.blocks * layout.block_strands
        self._report = Report(
            layout.size, layout.blocks, strands, layout.data_strands, layout.spare_strands
        )
        self._next_block = 0
        self._digest = hashlib.sha256()
        self._claimed_digests: set[bytes] = set()

    def add(self, block: DecodedBlock) -> None:
        report, strands = self._report, block.strands
        report.exact += strands[Origin.EXACT]
        report.consensus += strands[Origin.CONSENSUS]
        report.repaired += strands[Origin.REPAIRED] + strands[Origin.GUESSED]
        report.wrong += strands[Origin.WRONG]
        if block.data is None:
            report.found_in_missing += strands.total()
            return
        report.margin = min(report.margin, margin(self._layout, strands))
        self._skip_to(block.number)
        self._next_block += 1
        self._claimed_digests.add(block.file_digest)
        self._digest.update(block.data)
        if self._partial or not report.missing:
            write_all(self._file, block.data)

    def finish(self, reads: int, exact_reads: int) -> Report:
        report = self._report
        report.reads, report.exact_reads = reads, exact_reads
        decoded_any = self._next_block > 0
        self._skip_to(self._layout.blocks, write=decoded_any)
        if report.missing and not (self._partial and decoded_any):
            raise TooFewReadsError(report)
        if not report.missing:
            self._claimed_digests.add(self._digest.digest()[:FILE_DIGEST_BYTES])
        if len(self._claimed_digests) > 1:
            raise DecodeError("the file's checksum does not hold, though each block's does")
        return report

    def _skip_to(self, number: int, *, write: bool = True) -> None:
        if number == self._next_block:
            return
        gap = self._layout.byte_range(self._next_block, number)
        self._report.missing.append(gap)
        self._report.missing_blocks += number - self._next_block
        self._next_block = number
        if self._partial and write:
            self._file.seek(len(gap) - 1, io.SEEK_CUR)  # a hole, which takes no room
            write_all(self._file, b"\0")
