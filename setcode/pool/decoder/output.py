"""Decoded blocks into the file, in order, with an account of the gaps and a check of the whole."""

from __future__ import annotations

import hashlib
import io
from contextlib import suppress
from typing import IO

from setcode.errors import DecodeError
from setcode.io.output import write_all
from setcode.pool.decoder.blocks import DecodedBlock, margin
from setcode.pool.decoder.consensus import Origin
from setcode.pool.decoder.report import Report
from setcode.pool.format.layout import FILE_DIGEST_BYTES, Layout

_ZEROS = bytes(1 << 16)


class Output:
    """No work is done for a missing block, since a descriptor may claim any number of them.

    With no file, it only keeps the account. With `partial`, it goes on writing after a gap.
    """

    def __init__(self, layout: Layout, file: IO[bytes] | None, partial: bool) -> None:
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
        if self._file is not None and (self._partial or not report.missing):
            write_all(self._file, block.data)

    def finish(self) -> Report:
        """Raises DecodeError if the blocks are not of one file."""
        self._skip_to(self._layout.blocks, write=self._next_block > 0)
        if not self._report.missing:
            self._claimed_digests.add(self._digest.digest()[:FILE_DIGEST_BYTES])
        if len(self._claimed_digests) > 1:
            raise DecodeError("the file's checksum does not hold, though each block's does")
        return self._report

    def _skip_to(self, number: int, *, write: bool = True) -> None:
        if number == self._next_block:
            return
        gap = self._layout.byte_range(self._next_block, number)
        self._report.missing.append(gap)
        self._report.missing_blocks += number - self._next_block
        self._next_block = number
        if self._file is not None and self._partial and write:
            _write_zeros(self._file, len(gap))


def _write_zeros(file: IO[bytes], count: int) -> None:
    """Over what the file holds already, and past its end as a hole, which takes no room."""
    write_all(file, b"\0")
    file.flush()  # only now does a file opened for appending know its place
    stop = file.tell() + count - 1
    with suppress(ValueError, io.UnsupportedOperation):  # a compressor has no end to seek
        here, end = file.tell(), file.seek(0, io.SEEK_END)
        file.seek(here)
        for start in range(here, min(end, stop), len(_ZEROS)):
            write_all(file, _ZEROS[: min(end, stop) - start])
    if file.tell() < stop:
        file.seek(stop - 1)
        write_all(file, b"\0")
        file.flush()
    if file.tell() != stop:  # it appends wherever it is told to write
        file.truncate(stop)
        file.seek(stop)
