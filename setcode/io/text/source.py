"""A file, or a range of one, as blocks of lines."""

import codecs
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import IO, TypeAlias, TypeVar

import numpy as np

from setcode._native.reads import count_line_feeds
from setcode.io.errors import attempt
from setcode.io.streams import read_some
from setcode.io.text import bgzf, compression
from setcode.io.text.lines import MAX_LENGTH, Block, Chunk, Gap, Lines, Loss, Seam

OnRead: TypeAlias = Callable[[int], None] | None
_Chunk = TypeVar("_Chunk", bound=Chunk)

CHUNK_BYTES = 1 << 18  # stays in the cache while a parser makes its passes


def raw_chunks(file: IO[bytes], name: str) -> Iterator[bytes]:
    """The rest of a file."""
    while True:
        with attempt(f"read {name}"):
            chunk = read_some(file, CHUNK_BYTES)
        if not chunk:
            return
        yield chunk


def peek(chunks: Iterator[_Chunk]) -> tuple[bytes, Iterator[_Chunk]]:
    """The first bytes of a stream, and the whole stream again."""
    seen, texts, size = [], [], 0
    for chunk in chunks:
        seen.append(chunk)
        if isinstance(chunk, bytes):
            texts.append(chunk)
        size += len(chunk) if isinstance(chunk, bytes) else 1
        if size >= compression.HEAD_BYTES:
            break
    return b"".join(texts)[: compression.HEAD_BYTES], chain(seen, chunks)


def decompressed(chunks: Iterator[Chunk], codec: compression.Codec) -> Iterator[Chunk]:
    """Undo one layer. The gaps of a layer around it come last, since their places are unknown."""
    outer: list[Chunk] = []

    def intact() -> Iterator[bytes]:
        for chunk in chunks:
            if isinstance(chunk, bytes):
                yield chunk
            elif not outer:
                outer.append(chunk)

    return chain(compression.decompress(intact(), codec), outer)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by its byte-order mark or else by the zeros that pad ASCII letters."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
        text = head[:512].decode(encoding, "replace") if b"\0" in head[:512] else ""
        if 2 * sum("\t" <= letter <= "~" for letter in text) > len(text):
            return encoding
    return None


def as_utf8(chunks: Iterator[Chunk], encoding: str) -> Iterator[Chunk]:
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    for chunk in chunks:
        yield decoder.decode(chunk).encode() if isinstance(chunk, bytes) else chunk
    if decoder.decode(b"", final=True):  # half a character
        yield Gap(Loss.CUT_OFF)


def range_chunks(
    file: IO[bytes], name: str, start: int, stop: int, is_bgzf: bool, on_read: OnRead
) -> Iterator[Chunk]:
    """The text from the first line that starts after `start`, with a seam placed so for `stop`.

    Both neighbours of a seam find it by the same rule, so each line is in one piece.
    """
    size = os.fstat(file.fileno()).st_size

    def between(first: int, last: int, report: OnRead) -> Iterator[bytes]:
        for at in range(first, last, CHUNK_BYTES):
            with attempt(f"read {name}"):
                chunk = os.pread(file.fileno(), min(CHUNK_BYTES, last - at), at)
            if report:
                report(len(chunk))
            yield chunk

    is_first = start == 0
    if is_bgzf:
        if not is_first and (start := bgzf.next_block(file, start, stop)) == stop:
            return iter(())
        stop = bgzf.next_block(file, stop, size)
    own, rest = between(start, stop, on_read), between(stop, size, None)
    parts: tuple[Iterator[Chunk], ...] = (own, rest)
    if is_bgzf:
        parts = (
            compression.decompress(own, compression.GZIP, ends_file=stop >= size),
            compression.decompress(rest, compression.GZIP),
        )
    return _aligned(parts[0], parts[1] if stop < size else None, is_first)


def _aligned(own: Iterator[Chunk], rest: Iterator[Chunk] | None, is_first: bool) -> Iterator[Chunk]:
    if not is_first:
        for chunk in own:
            if isinstance(chunk, bytes) and (end := chunk.find(b"\n") + 1):
                yield chunk[end:]
                break
        else:
            return
    yield from own
    for chunk in rest or ():
        if isinstance(chunk, bytes) and (end := chunk.find(b"\n") + 1):
            yield from (chunk[:end], Seam(), chunk[end:])
            break
        yield chunk
    yield from rest or ()


def blocks(chunks: Iterator[Chunk]) -> Iterator[Block]:
    """All whole lines. The last needs no line feed, unless text is known to be lost after it."""
    pending: list[bytes | memoryview] = []
    size = count = 0  # of what is pending, and of the lines so far
    for chunk in _with_line_feeds(chunks):
        if isinstance(chunk, Seam):
            yield Seam(count)
        elif isinstance(chunk, Gap) and chunk.loss is Loss.NOTHING:
            yield replace(chunk, line=count + 1)
        elif isinstance(chunk, Gap):
            line = count + 1 if size or chunk.loss is Loss.DAMAGED else max(count, 1)
            yield replace(chunk, line=line, remnant=b"".join(pending))
            pending, size = [], 0
        else:
            end, first_end = chunk.rfind(b"\n") + 1, chunk.find(b"\n")
            if size <= MAX_LENGTH < size + (first_end if end else len(chunk)):
                problem = f"longer than {MAX_LENGTH} characters"
                yield Gap(Loss.DAMAGED, problem, count + 1, may_be_endless=True)
                pending, size = [], MAX_LENGTH + 1
            if end:
                start = first_end if size > MAX_LENGTH else 0
                data = b"".join((*pending, memoryview(chunk)[start:end]))
                yield Lines(_tidied(data), count + 1)
                pending, size, count = [], 0, count + count_line_feeds(data)
            if size <= MAX_LENGTH:
                pending.append(chunk[end:])
                size += len(chunk) - end
    if remnant := b"".join(pending).rstrip(b"\x1a"):  # the end-of-file mark of DOS's `copy`
        yield Lines(_tidied(remnant + b"\n"), count + 1, is_unterminated=True)


def _tidied(data: bytes) -> bytes:
    """Files joined by `cat` have byte-order marks anywhere; pasted text, no-break spaces."""
    if data.isascii():
        return data
    return data.replace(codecs.BOM_UTF8, b"").replace("\xa0".encode(), b" ")


def _with_line_feeds(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The stream with each CR LF, and each lone CR, as LF."""
    after_return = False
    for chunk in filter(None, chunks):
        if not isinstance(chunk, bytes):
            yield chunk
            continue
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
