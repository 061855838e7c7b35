"""Undo gzip, bzip2 and xz on a stream of chunks.

These work on decompressor objects, because the file classes of isal and xopen discard what they
have already decompressed when they meet the end of a cut-off stream.
"""

import bz2
import lzma
import zlib
from collections.abc import Callable, Iterator
from typing import Protocol, cast

try:
    from isal import isal_zlib as _inflate
except ImportError:  # the same results, more slowly
    import zlib as _inflate  # type: ignore[no-redef]

CORRUPTION = (OSError, lzma.LZMAError, zlib.error, cast("type[Exception]", _inflate.error))


class Decompressor(Protocol):
    """The interface that `bz2` and `lzma` share."""

    @property
    def eof(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


class _Gzip:
    """zlib behind that interface: it keeps the input that it has not used yet."""

    def __init__(self) -> None:
        self._stream = _inflate.decompressobj(wbits=31)

    @property
    def eof(self) -> bool:
        return self._stream.eof

    @property
    def unused_data(self) -> bytes:
        return self._stream.unused_data

    def decompress(self, data: bytes, max_length: int, /) -> bytes:
        return self._stream.decompress(self._stream.unconsumed_tail + data, max_length)


def decompressor_for(head: bytes) -> Callable[[], Decompressor] | None:
    """What decompresses a stream that starts with `head`, if it is compressed."""
    if head.startswith(b"\x1f\x8b"):
        return _Gzip
    if head.startswith(b"BZh") and head[3:4].isdigit():
        return bz2.BZ2Decompressor
    if head.startswith(b"\xfd7zXZ\0"):
        return lzma.LZMADecompressor
    return None


def decompress(
    chunks: Iterator[bytes], new: Callable[[], Decompressor], size: int
) -> Iterator[bytes]:
    """Yield all that the chunks hold, at most `size` bytes at a time; EOFError if they stop short.

    Streams may follow one another, as in BGZF or after `cat`, with zeros between them.
    """
    stream = None
    for chunk in chunks:
        data = chunk
        while True:
            if stream is None:
                data = data.lstrip(b"\0")
                if not data:
                    break
                stream = new()
            piece = stream.decompress(data, size)
            if piece:
                yield piece
            if stream.eof:
                data, stream = stream.unused_data, None
            elif piece:
                data = b""
            else:
                break
    if stream is not None:
        raise EOFError
