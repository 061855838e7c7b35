"""BGZF: gzip in small members that state their size, so that it can be read from the middle."""

import os
import re
import struct
import zlib
from io import BufferedIOBase
from typing import IO, Any

HEADER_BYTES = 18
MAX_BLOCK_BYTES = 1 << 16
LAST_BLOCK = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")

_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\0BC\x02\0(..)", re.DOTALL)
_WRITTEN_BYTES = 0xFF00  # of text in a block, which then fits even if it does not compress


def block_size(data: bytes, at: int = 0) -> int:
    """The size of the block that starts there, or 0 if none does."""
    header = _HEADER.match(data, at)
    return int.from_bytes(header[1], "little") + 1 if header else 0


def next_block(file: IO[bytes], offset: int, limit: int) -> int:
    """Where the first header at or after `offset` starts, or `limit` if none does before that."""
    while offset < limit:
        data = os.pread(file.fileno(), MAX_BLOCK_BYTES + HEADER_BYTES, offset)
        if header := _HEADER.search(data):
            return min(offset + header.start(), limit)
        offset += MAX_BLOCK_BYTES
    return limit


def block(text: bytes) -> bytes:
    """The block that holds `text`."""
    body = zlib.compress(text, 1, wbits=-15)
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
    size = struct.pack("<H", HEADER_BYTES + len(body) + 7)
    return header + size + body + struct.pack("<II", zlib.crc32(text), len(text))


class Writer(BufferedIOBase):
    """Closing it writes the last block, and leaves `file` open."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._pending = file, b""

    def write(self, data: Any) -> int:
        text = self._pending + bytes(data)
        added, whole = len(text) - len(self._pending), len(text) - len(text) % _WRITTEN_BYTES
        for start in range(0, whole, _WRITTEN_BYTES):
            self._file.write(block(text[start : start + _WRITTEN_BYTES]))
        self._pending = text[whole:]
        return added

    def close(self) -> None:
        if not self.closed:
            super().close()
            self._file.write((block(self._pending) if self._pending else b"") + LAST_BLOCK)
