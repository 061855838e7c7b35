"""BAM, through pysam. This finds where records start, to split a file and to get past damage."""

import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import IO, Any

from setcode._extras import require
from setcode.io.findings import Findings
from setcode.io.formats._quiet import no_warnings, quiet_htslib
from setcode.io.formats.fastx import Naming, from_fasta
from setcode.io.formats.sam import as_fasta
from setcode.io.text import bgzf
from setcode.io.text.compression import GZIP, decompress, inflate_block
from setcode.io.text.source import OnRead, peek, raw_chunks

MAGIC = b"BAM\x01"

_BAD_HEADER = "this is BAM with a damaged header"
_BATCH_BYTES = 1 << 18
_NOWHERE = 1 << 64  # beyond every virtual offset, which is a block's start << 16 | a place in it
# Size, reference, position, name's length, quality, bin, operations, flags, bases, and the mate's.
_FIXED = struct.Struct("<iiiBBHHHiiii")
_CANDIDATE = re.compile(rb"(?=...[\0-\x0f]...[\0\xff].{28}[!-~]{1,254}\0)", re.DOTALL)


def read_bam(
    file: IO[bytes],
    findings: Findings,
    naming: Naming | None,
    start: int = 0,
    stop: int | None = None,
    on_read: OnRead = None,
) -> Iterator[bytes]:
    """The reads from the first record in a block at or after `start`, to the same for `stop`."""
    findings.unit = "record"
    size = os.fstat(file.fileno()).st_size
    stop = size if stop is None else min(stop, size)
    place = _first_record(file, start, stop) if start else 0
    end = _first_record(file, stop, size) if place < _NOWHERE else 0
    records: list[str] = []
    held, reported = 0, start
    while place < end:
        with _opened(file, findings) as alignments:
            try:
                place = max(place, alignments.tell())  # past the header
                if place >> 16 and place != alignments.tell():
                    alignments.seek(place)
                while place < end and (record := next(alignments, None)) is not None:
                    if (place := alignments.tell()) > end:
                        break
                    findings.lines += 1
                    if fasta := as_fasta(record.query_name, record.flag, record.query_sequence):
                        records.append(fasta)
                        held += len(fasta)
                    if held >= _BATCH_BYTES:
                        findings.reads += len(records)
                        yield from_fasta(records, naming)
                        records, held = [], 0
                        if on_read:
                            on_read(max(0, min(place >> 16, stop) - reported))
                            reported = max(reported, min(place >> 16, stop))
                break
            except (OSError, ValueError):
                pass
        place = _first_record(file, (place >> 16) + 1, size)
        if place < _NOWHERE or _has_last_block(file):
            findings.damaged(findings.lines + 1, "the compressed data or a record is corrupt")
    findings.reads += len(records)
    yield from_fasta(records, naming)
    if on_read:
        on_read(stop - reported)
    if end == _NOWHERE and not _has_last_block(file):
        findings.cut_line = findings.lines + 1


def check_header(file: IO[bytes], findings: Findings) -> None:
    """pysam prints a traceback of its own when it drops a file whose header stops short."""
    file.seek(0)
    head, chunks = peek(raw_chunks(file, findings.name))
    texts = chunks if head.startswith(MAGIC) else decompress(chunks, GZIP)
    held, at = b"", len(MAGIC)

    def next_number(then_skip: bool) -> int:
        nonlocal held, at
        while len(held) < at + 4:
            if not isinstance(text := next(texts, None), bytes):
                raise findings.not_sequences(1, _BAD_HEADER)
            held, at = held[at:] + text, max(0, at - len(held))
        number = int.from_bytes(held[at : at + 4], "little")
        at += 4 + number * then_skip
        return number

    next_number(True)  # the text
    for _ in range(next_number(False)):  # each reference's name and length
        next_number(True)
        next_number(False)


def first_name(file: IO[bytes], findings: Findings) -> bytes:
    with _opened(file, findings) as alignments, suppress(OSError, ValueError, StopIteration):
        return str(next(alignments).query_name).encode()
    return b""


@contextmanager
def _opened(file: IO[bytes], findings: Findings) -> Iterator[Any]:
    """By descriptor: the file may have no name, or one that htslib would take for a URL."""
    pysam = require("pysam", "bam")
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    with quiet_htslib(pysam):
        try:
            with nullcontext() if _has_last_block(file) else no_warnings():
                path = f"/dev/fd/{file.fileno()}"
                alignments = pysam.AlignmentFile(path, check_sq=False, ignore_truncation=True)
        except (OSError, ValueError) as error:
            raise findings.not_sequences(1, _BAD_HEADER) from error
        except NotImplementedError as error:
            raise findings.not_sequences(1, "this is BAM in plain gzip; unpack it once") from error
        try:
            yield _Records(alignments)
        finally:
            with suppress(OSError):  # it tells of the damage again
                alignments.close()


class _Records:
    """A file's records in order, whether or not it names any reference."""

    def __init__(self, alignments: Any) -> None:
        self.tell, self.seek = alignments.tell, alignments.seek
        self._records = alignments.fetch(until_eof=True)

    def __next__(self) -> Any:
        return next(self._records)


def _has_last_block(file: IO[bytes]) -> bool:
    last, size = bgzf.LAST_BLOCK, os.fstat(file.fileno()).st_size
    return os.pread(file.fileno(), len(last), max(0, size - len(last))) == last


def _first_record(file: IO[bytes], offset: int, limit: int) -> int:
    """The virtual offset of the first record in a sound block that starts in this range."""
    while (offset := bgzf.next_block(file, offset, limit)) < limit:
        data = os.pread(file.fileno(), 2 * bgzf.MAX_BLOCK_BYTES, offset)
        size = bgzf.block_size(data)
        if own := inflate_block(data[:size]):
            text = own + (inflate_block(data[size : size + bgzf.block_size(data, size)]) or b"")
            for candidate in _CANDIDATE.finditer(text, 0, len(own) + _FIXED.size + 255):
                if candidate.start() < len(own) and _starts_records(text, candidate.start()):
                    return offset << 16 | candidate.start()
        offset += 1
    return _NOWHERE


def _starts_records(text: bytes, at: int) -> bool:
    """Whether the lengths in the next few records agree, as far as the text goes."""
    for _ in range(4):
        if at + _FIXED.size > len(text):
            break
        size, reference, position, name_size, _, _, operations, _, bases, *mate = (
            _FIXED.unpack_from(text, at)
        )
        name = text[at + _FIXED.size :][:name_size]
        needed = _FIXED.size - 4 + name_size + 4 * operations + (bases + 1) // 2 + bases
        if bases < 0 or size < needed or min(reference, position, *mate[:2]) < -1:
            return False
        if len(name) == name_size and not re.fullmatch(rb"[!-~]+\0", name):
            return False
        at += 4 + size
    return True
