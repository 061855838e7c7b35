"""Turn a file into blocks of lines, whatever its compression, encoding and line endings."""

import codecs
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import TextIOBase
from itertools import chain
from typing import IO, TypeAlias

import numpy as np

from setcode._native.reads import count_line_feeds
from setcode.errors import ParameterError
from setcode.io import compression
from setcode.io.lines import MAX_LENGTH, Lines

Readable: TypeAlias = str | os.PathLike[str] | IO[bytes]
OnRead: TypeAlias = Callable[[int], None] | None

CHUNK_BYTES = 1 << 18  # stays in the cache while a parser makes its passes
_HEAD_BYTES = 512
_MAX_LAYERS = 3  # a download is sometimes compressed a second time
_OTHER_FORMATS = (
    (0, b"BAM\x01", "BAM; convert it with `samtools fastq`"),
    (0, b"CRAM\x03", "CRAM; convert it with `samtools fastq`"),
    (0, b"NCBI.sra", "an SRA archive; convert it with `fasterq-dump`"),
    (0, b"\x8bPOD", "raw nanopore signal (POD5); basecall it first"),
    (0, b"\x89HDF", "HDF5, such as raw nanopore signal (FAST5); basecall it first"),
    (0, b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (0, b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
    (0, b"\x28\xb5\x2f\xfd", "compressed by Zstandard; unpack it with `zstd -d`"),
    (257, b"ustar", "a tar archive; unpack it"),
)


class Source:
    """One input. A layer or a parser that finds it to stop short sets `cut_off`."""

    def __init__(self, file: IO[bytes], name: str, on_read: OnRead) -> None:
        self._file = file
        self._on_read = on_read
        self.name = name
        self.line_count = 0
        self.cut_off = False
        self.remnant = b""  # what follows the last line feed, once the end is reached

    def error(self, line: int, problem: str) -> ParameterError:
        """The error to raise for a fault on this line."""
        return ParameterError(f"{self.name}, line {line}: {problem}")

    def blocks(self) -> Iterator[Lines]:
        """All whole lines. The last needs no line feed, unless the stream is known to be cut."""
        pending = b""
        for chunk in _with_line_feeds(self._text()):
            end = chunk.rfind(b"\n") + 1
            if end:
                yield self._lines(pending + memoryview(chunk)[:end])
                pending = b""
            pending += chunk[end:]
            if len(pending) > MAX_LENGTH:
                raise self.error(self.line_count + 1, f"longer than {MAX_LENGTH} characters")
        self.remnant = pending.rstrip(b"\x1a")  # the end-of-file mark of DOS's `copy`
        if self.remnant and self.cut_off:
            self.line_count += 1
        elif self.remnant:
            yield self._lines(self.remnant + b"\n")

    def _lines(self, data: bytes) -> Lines:
        if not data.isascii():
            # Files joined by `cat` have byte-order marks anywhere; pasted text, no-break spaces.
            data = data.replace(codecs.BOM_UTF8, b"").replace("\xa0".encode(), b" ")
        lines = Lines(data, self.line_count + 1)
        self.line_count += count_line_feeds(data)
        return lines

    def _text(self) -> Iterator[bytes]:
        """The content, in an encoding that extends ASCII."""
        head, chunks = _peek(self._raw())
        for _ in range(_MAX_LAYERS):
            if new := compression.decompressor_for(head):
                head, chunks = _peek(
                    self._checked(compression.decompress(chunks, new, CHUNK_BYTES))
                )
        if encoding := _wide_encoding(head):
            head, chunks = _peek(self._as_utf8(chunks, encoding))
        if b"\0" in head or head.startswith(b"\x28\xb5\x2f\xfd"):
            known = (what for at, magic, what in _OTHER_FORMATS if head.startswith(magic, at))
            raise self.error(1, f"this is {next(known, 'binary data, not sequences')}")
        return chunks

    def _raw(self) -> Iterator[bytes]:
        try:
            while chunk := self._file.read(CHUNK_BYTES):
                if self._on_read:
                    self._on_read(len(chunk))
                yield chunk
        except OSError as error:
            raise _unreadable(self.name, error) from error

    def _checked(self, decompressed: Iterator[bytes]) -> Iterator[bytes]:
        try:
            yield from decompressed
        except EOFError:
            self.cut_off = True
        except compression.CORRUPTION as error:
            problem = f"the compressed data is corrupt at or after this line ({error})"
            raise self.error(self.line_count + 1, problem) from error

    def _as_utf8(self, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        if decoder.decode(b"", final=True):  # half a character
            self.cut_off = True


@contextmanager
def open_source(path: Readable, on_read: OnRead) -> Iterator[Source]:
    """Open a file. One that is open already, or standard input for "-", is left open."""
    if not isinstance(path, str | os.PathLike):
        if isinstance(path, TextIOBase) or not hasattr(path, "read"):
            raise ParameterError(
                f"path must be a path or a file opened with 'rb', not {type(path).__name__}"
            )
        yield Source(path, str(getattr(path, "name", "") or "the file"), on_read)
        return
    name = os.fspath(path)
    if name == "-":
        if sys.stdin is None:
            raise ParameterError("cannot read standard input: it is closed")
        yield Source(sys.stdin.buffer, "standard input", on_read)
        return
    try:
        file = open(name, "rb")  # noqa: SIM115 (errors of the caller's block are not the file's)
    except (OSError, ValueError) as error:
        raise _unreadable(name, error) from error
    with file:
        yield Source(file, name, on_read)


def _unreadable(name: str, error: Exception) -> ParameterError:
    return ParameterError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}")


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes of a stream, and the whole stream again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= _HEAD_BYTES:
            break
    return start[:_HEAD_BYTES], chain([start], chunks)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by its byte-order mark or else by the zeros that pad ASCII letters."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
        text = head.decode(encoding, "replace")
        if 2 * sum("\t" <= letter <= "~" for letter in text) > len(text):
            return encoding
    return None


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The stream with each CR LF, and each lone CR, as LF."""
    after_return = False
    for chunk in filter(None, chunks):
        data = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = data.endswith(b"\r")
        if after_return:
            data += b"\n"
        if b"\r" in data:
            codes = np.frombuffer(data, np.uint8)
            if np.any((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))):
                data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            else:  # the usual case, and several times faster than a search for the pair
                data = data.replace(b"\r", b"")
        yield data
