"""Undo gzip, bzip2, xz and Zstandard, and go on at the next member after one that is damaged.

These work on decompressor objects, because the file classes of isal and xopen discard what they
have already decompressed when they meet a fault.
"""

import bz2
import functools
import lzma
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from setcode._extras import require
from setcode.io.text import bgzf
from setcode.io.text.lines import Gap, Loss

OUTPUT_BYTES = 1 << 18
HEAD_BYTES = bgzf.MAX_BLOCK_BYTES + bgzf.HEADER_BYTES

_MAGIC_BYTES = 10
# A member that was cut short takes what follows for its own, and fails within this many bytes.
_LOOKBACK_BYTES = 1 << 20
_ZSTANDARD_STEP = 1 << 10  # its output cannot be limited, and may be 2^15 times its input
_READ_AHEAD_BYTES = 8
_NOT_ZERO = re.compile(b"[^\0]")


class _CorruptError(Exception):
    pass


class _Input:
    """A stream of chunks in which one can look ahead, and step a little way back."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._held = bytearray()
        self._start = 0  # of what is held, in the stream
        self._retraced = 0
        self.offset = 0

    def peek(self, count: int) -> bytes:
        while self._start + len(self._held) < self.offset + count:
            if (chunk := next(self._chunks, None)) is None:
                break
            if (stale := self.offset - self._start - _LOOKBACK_BYTES) > _LOOKBACK_BYTES:
                del self._held[:stale]
                self._start += stale
            self._held += chunk
        at = self.offset - self._start
        return bytes(memoryview(self._held)[at : at + count])

    def take(self, count: int, *, exactly: bool = False) -> bytes:
        data = self.peek(count)
        self.offset += len(data)
        if len(data) < (count if exactly else 1):
            raise EOFError
        return data

    def take_step(self, member_start: int) -> bytes:
        """A call that fails loses its output, so steps are small beside what was read before."""
        return self.take(min(max(256, (self.offset - member_start) // 16), 1 << 16))

    def find(self, pattern: re.Pattern[bytes]) -> bool:
        """Move to the next match, which must be no longer than a magic number."""
        while self.peek(_MAGIC_BYTES):
            if match := pattern.search(self._held, self.offset - self._start):
                self.offset = self._start + match.start()
                return True
            self.offset = max(self.offset + 1, self._start + len(self._held) - _MAGIC_BYTES)
        return False

    def retrace(self, offset: int) -> None:
        """Go back towards `offset`, but in all by no more than keeps the time linear."""
        allowed = 4 * (self._start + len(self._held) + _LOOKBACK_BYTES) - self._retraced
        back = min(self.offset - max(offset, self._start), allowed)
        self.offset -= back
        self._retraced += back


@functools.cache
def inflater() -> Any:
    """ISA-L, or zlib for the same results more slowly."""
    try:
        from isal import isal_zlib
    except ImportError:
        return zlib
    return isal_zlib


def inflate_block(block: bytes) -> bytes | None:
    """The text of a BGZF block, unless it is damaged."""
    library = inflater()
    try:
        stream = library.decompressobj(-15)
        text: bytes = stream.decompress(block[bgzf.HEADER_BYTES : -8], bgzf.MAX_BLOCK_BYTES)
    except library.error:
        return None
    return text if block[-8:] == struct.pack("<II", library.crc32(text), len(text)) else None


def _gzip_member(source: _Input) -> Iterator[bytes]:
    size = bgzf.block_size(source.peek(bgzf.HEADER_BYTES))
    if size and len(block := source.peek(size)) == size:
        if (text := inflate_block(block)) is None:
            raise _CorruptError("a block fails its checksum")
        source.offset += size
        yield text
        return
    library, start = inflater(), source.offset
    _skip_gzip_header(source)  # ISA-L mistakes a header that reaches it in two pieces
    stream, checksum, size, text = library.decompressobj(-15), 0, 0, b""
    while not stream.eof:
        is_drained = len(text) < OUTPUT_BYTES and not stream.unconsumed_tail
        data = source.take_step(start) if is_drained else stream.unconsumed_tail
        try:
            text = stream.decompress(data, OUTPUT_BYTES)
        except library.error as error:
            raise _CorruptError(error) from error
        checksum, size = library.crc32(text, checksum), size + len(text)
        yield text
    # Before version 1.9, ISA-L may not give back the few bytes that it has read ahead.
    source.offset -= len(stream.unused_data) + _READ_AHEAD_BYTES
    trailer = struct.pack("<II", checksum, size % (1 << 32))
    end = source.peek(_READ_AHEAD_BYTES + len(trailer)).rfind(trailer)
    source.take((_READ_AHEAD_BYTES if end < 0 else end) + len(trailer), exactly=True)
    if end < 0:
        raise _CorruptError("the checksum does not hold")


def _skip_gzip_header(source: _Input) -> None:
    """RFC 1952, section 2.3."""
    has_checksum, has_extra, has_name, has_comment = 2, 4, 8, 16
    flags = source.take(10, exactly=True)[3]
    if flags & has_extra:
        source.take(int.from_bytes(source.take(2, exactly=True), "little"), exactly=True)
    for _ in range((flags & (has_name | has_comment)).bit_count()):
        while (end := (ahead := source.take(256)).find(0)) < 0:
            pass
        source.offset -= len(ahead) - end - 1
    if flags & has_checksum:
        source.take(2, exactly=True)


def _member(
    new: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor], source: _Input
) -> Iterator[bytes]:
    stream, start, text = new(), source.offset, b""
    while not stream.eof:
        data = b"" if text else source.take_step(start)
        try:
            text = stream.decompress(data, OUTPUT_BYTES)
        except (OSError, lzma.LZMAError) as error:
            raise _CorruptError(error) from error
        yield text
    source.offset -= len(stream.unused_data)


def _zstandard_frame(source: _Input) -> Iterator[bytes]:
    zstandard = require("zstandard")
    stream = zstandard.ZstdDecompressor(max_window_size=1 << 31).decompressobj()
    while not stream.eof:
        data = source.take(1 << 15)
        for at in range(0, len(data), _ZSTANDARD_STEP):
            try:
                text = stream.decompress(data[at : at + _ZSTANDARD_STEP])
            except zstandard.ZstdError as error:
                raise _CorruptError(error) from error
            for start in range(0, len(text), OUTPUT_BYTES):
                yield text[start : start + OUTPUT_BYTES]
            if stream.eof:
                source.offset -= len(stream.unused_data) + len(data[at + _ZSTANDARD_STEP :])
                break


class Codec(NamedTuple):
    start: re.Pattern[bytes]
    """What shows a member where one is expected."""
    magic: re.Pattern[bytes]
    """What shows one among other bytes."""
    member: Callable[[_Input], Iterator[bytes]]


def _codec(start: bytes, more: bytes, member: Callable[[_Input], Iterator[bytes]]) -> Codec:
    return Codec(re.compile(start), re.compile(start + more, re.DOTALL), member)


GZIP = _codec(rb"\x1f\x8b", rb"\x08[\0-\x1f]....[\0\2\4][\0-\x0d\xff]", _gzip_member)
_CODECS = (
    GZIP,
    _codec(rb"BZh[1-9]", rb"1AY&SY", functools.partial(_member, bz2.BZ2Decompressor)),
    _codec(rb"\xfd7zXZ\0", b"", functools.partial(_member, lzma.LZMADecompressor)),
    _codec(rb"(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)", b"", _zstandard_frame),
)


def codec_for(head: bytes) -> Codec | None:
    """That of a stream which starts with `head`, even behind a log line or a damaged block."""
    for codec in _CODECS:
        if codec.start.match(head):
            return codec
    found = GZIP.magic.search(head, 0, HEAD_BYTES)
    if found and (bgzf.block_size(head, found.start()) or b"\0" not in head[: found.start()]):
        return GZIP if found.start() < 4096 or b"\0" in head[: found.start()] else None
    return None


def decompress(
    chunks: Iterator[bytes], codec: Codec, *, ends_file: bool = True
) -> Iterator[bytes | Gap]:
    """All that the chunks hold, at most `OUTPUT_BYTES` at a time, and a gap for each fault.

    Members may follow one another, as in BGZF or after `cat`, with zeros between them.
    """
    source, lacks_last_block = _Input(chunks), False
    while source.find(_NOT_ZERO):
        start, head = source.offset, source.peek(bgzf.HEADER_BYTES)
        problem, last = "these bytes are not compressed", None
        try:
            if codec.start.match(head):
                lacks_last_block = False
                for text in filter(None, codec.member(source)):
                    lacks_last_block = bool(bgzf.block_size(head))
                    yield text
                continue
            if not lacks_last_block:
                last = Gap(Loss.NOTHING, "other bytes follow the compressed data, and are not used")
        except EOFError:
            problem, last = "a member is cut short", Gap(Loss.CUT_OFF)
        except _CorruptError as error:
            problem = str(error)
        source.retrace(start + 1)
        lacks_last_block, has_more = False, source.find(codec.magic)
        if last and ends_file and not has_more:
            yield last
        else:
            yield Gap(
                Loss.DAMAGED, f"the compressed data is corrupt at or near this line ({problem})"
            )
    if lacks_last_block and ends_file:
        yield Gap(Loss.CUT_OFF)
