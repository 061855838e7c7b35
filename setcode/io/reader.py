"""Open one input, find out what it holds, and read it: whole, or a range of its bytes."""

import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO, Protocol

from setcode.io.errors import attempt
from setcode.io.findings import Findings
from setcode.io.formats import bam, detect, spreadsheet
from setcode.io.formats.fastx import Naming
from setcode.io.formats.table import Table
from setcode.io.scratch import Scratch
from setcode.io.text import bgzf, compression, source
from setcode.io.text.lines import Block, Chunk, Gap, Lines
from setcode.io.text.source import OnRead

_MAX_LAYERS = 3  # a download is sometimes compressed a second time


@dataclass(frozen=True)
class Splittable:
    """What it takes to read a file from the middle."""

    format: detect.TextFormat | None
    """None for BAM."""
    is_bgzf: bool
    least_bytes: int = 1
    """Of the first range, which must hold the titles above a list."""

    def read(
        self,
        file: IO[bytes],
        start: int,
        stop: int,
        findings: Findings,
        naming: Naming | None,
        on_read: OnRead = None,
    ) -> Iterator[bytes]:
        """The reads of a range. Ranges that tile the file hold each of its reads once."""
        if self.format is None:
            return bam.read_bam(file, findings, naming, start, stop, on_read)
        chunks = source.range_chunks(file, findings.name, start, stop, self.is_bgzf, on_read)
        return self.format.parse(source.blocks(chunks), findings, naming, is_first=start == 0)


class Reader(Protocol):
    """An open input. Reads come as lines, or as named reads if it has names and is asked so."""

    has_names: bool
    splittable: Splittable | None

    def read(self, naming: Naming | None = None) -> Iterator[bytes]:
        """All the reads, once."""

    def sample(self, naming: Naming | None, findings: Findings) -> bytes:
        """The first few, at any time before `read`."""

    def first_name(self) -> bytes: ...


def open_file(path: str, name: str) -> IO[bytes]:
    with attempt(f"read {name}"):
        return open(path, "rb", buffering=0)


@contextmanager
def open_reader(
    file: IO[bytes], findings: Findings, on_read: OnRead = None, *, is_own: bool = False
) -> Iterator[Reader]:
    """Raises `NotSequencesError` for a file of another kind.

    `is_own` says that the file is at its start, and that nothing but its descriptor is behind it.
    """
    is_regular = is_own and stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    raw_head, raw = source.peek(source.raw_chunks(file, findings.name))
    is_bam, is_zip = _is_bam(raw_head), raw_head.startswith(b"PK\x03\x04")
    with ExitStack() as cleanup:
        if not (is_regular and is_bam):
            raw = _reported(raw, on_read)
        if (is_bam or is_zip) and not is_regular:  # both libraries must be able to seek
            file = cleanup.enter_context(Scratch())
            for chunk in raw:
                file.write(chunk)
        if is_bam:
            yield _BamReader(file, findings, on_read if is_regular else None)
        elif is_zip and spreadsheet.is_workbook(file):
            yield _WorkbookReader(file, findings)
        else:
            yield _TextReader(raw_head, raw, findings)


def _reported(chunks: Iterator[bytes], on_read: OnRead) -> Iterator[bytes]:
    for chunk in chunks:
        if on_read:
            on_read(len(chunk))
        yield chunk


def _is_bam(head: bytes) -> bool:
    if head.startswith(b"\x1f\x8b"):
        first = next(compression.decompress(iter([head]), compression.GZIP), b"")
        return isinstance(first, bytes) and first.startswith(bam.MAGIC)
    return head.startswith(bam.MAGIC)


def _starts_file(head: list[Block]) -> bool:
    return any(isinstance(block, Lines) and block.first == 1 for block in head)


def text_blocks(file: IO[bytes], findings: Findings) -> Iterator[Block]:
    """The lines of a text of any kind, compressed or not."""
    return _unpacked(*source.peek(source.raw_chunks(file, findings.name)), findings)[0]


def _unpacked(
    head: bytes, chunks: Iterator[Chunk], findings: Findings
) -> tuple[Iterator[Block], int | None]:
    """The blocks, and how many layers of compression they were under; None for a wide encoding."""
    layers = 0
    while not (other := detect.other_format(head)) and layers < _MAX_LAYERS:
        if not (codec := compression.codec_for(head)):
            break
        head, chunks = source.peek(source.decompressed(chunks, codec))
        layers += 1
    if other:
        raise findings.not_sequences(1, f"this is {other}")
    if encoding := source.wide_encoding(head):
        return source.blocks(source.as_utf8(chunks, encoding)), None
    return source.blocks(chunks), layers


class _TextReader:
    def __init__(self, head: bytes, chunks: Iterator[Chunk], findings: Findings) -> None:
        self._findings, is_bgzf = findings, bool(bgzf.block_size(head))
        self._rest, layers = _unpacked(head, chunks, findings)
        self._head, self._format = detect.detect(self._rest, findings)
        self.has_names = bool(self._format and self._format.has_names)
        self.splittable = None
        is_direct = layers == int(is_bgzf) and _starts_file(self._head)
        if self._format and self._format.can_split and is_direct:
            self.splittable = Splittable(self._format, is_bgzf, self._title_bytes())

    def _title_bytes(self) -> int:
        """More than the titles take in the file, whatever their line endings."""
        if not isinstance(self._format, Table):
            return 1
        blocks = [block for block in self._head if isinstance(block, Lines)]
        titles = islice(
            b"".join(block.data for block in blocks).split(b"\n"),
            self._format.first_line - blocks[0].first,
        )
        return 64 + 4 * sum(len(line) + 2 for line in titles)

    def read(self, naming: Naming | None = None) -> Iterator[bytes]:
        return self._parse(chain(self._head, self._rest), self._findings, naming)

    def _parse(
        self, blocks: Iterator[Block], findings: Findings, naming: Naming | None
    ) -> Iterator[bytes]:
        if self._format:
            yield from self._format.parse(blocks, findings, naming)
        for block in () if self._format else blocks:
            if isinstance(block, Gap):
                findings.note(block)

    def sample(self, naming: Naming | None, findings: Findings) -> bytes:
        return b"".join(self._parse(iter(self._head), findings, naming))

    def first_name(self) -> bytes:
        text = b"".join(block.data for block in self._head if isinstance(block, Lines))
        return self._format.first_name(text) if self._format else b""


class _BamReader:
    has_names = True

    def __init__(self, file: IO[bytes], findings: Findings, on_read: OnRead) -> None:
        self._file, self._findings, self._on_read = file, findings, on_read
        bam.check_header(file, findings)
        is_bgzf = bgzf.block_size(os.pread(file.fileno(), bgzf.HEADER_BYTES, 0))
        self.splittable = Splittable(None, True) if is_bgzf else None

    def read(self, naming: Naming | None = None) -> Iterator[bytes]:
        return bam.read_bam(self._file, self._findings, naming, on_read=self._on_read)

    def sample(self, naming: Naming | None, findings: Findings) -> bytes:
        return next(bam.read_bam(self._file, findings, naming))

    def first_name(self) -> bytes:
        return bam.first_name(self._file, self._findings)


class _WorkbookReader:
    has_names = False
    splittable: Splittable | None = None

    def __init__(self, file: IO[bytes], findings: Findings) -> None:
        self._file, self._findings = file, findings

    def read(self, naming: Naming | None = None) -> Iterator[bytes]:
        return spreadsheet.read_workbook(self._file, self._findings)

    def sample(self, naming: Naming | None, findings: Findings) -> bytes:
        return b"".join(islice(spreadsheet.read_workbook(self._file, findings), 1))

    def first_name(self) -> bytes:
        return b""
