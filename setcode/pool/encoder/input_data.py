"""The data to encode, which is read twice: its size and digest shape every strand."""

import hashlib
import io
import warnings
import weakref
import zlib
from array import array
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, NamedTuple, TypeAlias

from setcode._checks import byte_view
from setcode.errors import ParameterError
from setcode.io.errors import attempt
from setcode.io.scratch import Scratch
from setcode.io.streams import read_some
from setcode.pool.format.layout import MAX_FILE_BYTES, divide_up
from setcode.pool.tasks import Progress

Data: TypeAlias = bytes | bytearray | memoryview | IO[bytes]

_PIECE_BYTES = 1 << 16  # stays in the cache between reading and hashing
_REPORTED_BYTES = 1 << 20
_SPOOL_MEMORY_BYTES = 1 << 25


class FileRange(NamedTuple):
    """Bytes for a worker to read, with the CRC that each piece around them had at first."""

    path: str
    size: int
    wanted: range
    checksums: "array[int]"

    def blocks(self, block_bytes: int) -> Iterator[bytes]:
        at, checksums = self.wanted.start // _PIECE_BYTES * _PIECE_BYTES, iter(self.checksums)
        held = memoryview(b"")  # up to `at`
        with attempt(f"read {self.path}"), open(self.path, "rb", buffering=0) as file:
            file.seek(at)
            for start in self.wanted[::block_bytes]:
                stop = min(start + block_bytes, self.wanted.stop)
                pieces = [held]
                while at < stop:
                    count = min(_PIECE_BYTES, self.size - at)
                    pieces.append(memoryview(_read(file, count)))
                    if zlib.crc32(pieces[-1]) != next(checksums) or len(pieces[-1]) != count:
                        raise _changed()
                    at += count
                held = memoryview(b"".join(pieces))[start - at :]
                yield bytes(held[: stop - start])
                held = held[stop - start :]


class InputData:
    """Bytes, or the rest of a file. A stream that cannot seek is copied to a nameless file.

    With `path`, the data is the whole of that file, which workers can open for themselves.
    """

    def __init__(self, data: Data, progress: Progress, path: str | None = None) -> None:
        self.path, self._checksums = path, array("I")
        source = self._file = _as_file(data)
        self._start, expected = 0, None
        try:
            self._start = source.tell()
            source.seek(self._start)
            if isinstance(source, io.BytesIO | io.BufferedReader):  # others may seek by reading
                with suppress(OSError):
                    expected = source.seek(0, io.SEEK_END) - self._start
                source.seek(self._start)
        except (OSError, AttributeError):
            self._file = Scratch(_SPOOL_MEMORY_BYTES)
            weakref.finalize(self, self._file.close)
            self._start = 0
        _check_size(expected or 0)

        self.size, digest = 0, hashlib.sha256()
        while piece := _read(source, _PIECE_BYTES):
            digest.update(piece)
            self.size += len(piece)
            _check_size(self.size)
            if path:
                self._checksums.append(zlib.crc32(piece))
            if self._file is not source:
                self._file.write(piece)
            if self.size % _REPORTED_BYTES == 0:
                progress("checksum", self.size, expected)
        progress("checksum", self.size, expected)
        self.digest = digest.digest()

    def ranges(self, range_bytes: int) -> Iterator[FileRange]:
        """The data again, for others to read. It must have a path, and not be empty."""
        assert self.path is not None
        for start in range(0, self.size, range_bytes):
            stop = min(start + range_bytes, self.size)
            checksums = self._checksums[start // _PIECE_BYTES : divide_up(stop, _PIECE_BYTES)]
            yield FileRange(self.path, self.size, range(start, stop), checksums)
        self._warn_if_grown()

    def pieces(self, piece_bytes: int) -> Iterator[bytes]:
        """The data again, in one piece or more."""
        self._file.seek(self._start)
        digest = hashlib.sha256()
        for start in range(0, max(self.size, 1), piece_bytes):
            piece = _read(self._file, min(piece_bytes, self.size - start))
            digest.update(piece)
            if start + piece_bytes >= self.size:
                if digest.digest() != self.digest:
                    raise _changed()
                self._warn_if_grown()
            yield piece

    def _warn_if_grown(self) -> None:
        if read_some(self._file, 1):
            warnings.warn(
                f"the file grew while it was being encoded; the pool holds its first "
                f"{self.size:,} bytes",
                stacklevel=1,
            )


def _changed() -> ParameterError:
    return ParameterError("data changed while it was being encoded")


def _as_file(data: Any) -> IO[bytes]:
    if isinstance(data, bytes):
        return io.BytesIO(data)
    with suppress(ParameterError):
        return io.BytesIO(byte_view("data", data))
    if isinstance(data, io.TextIOBase) or not hasattr(data, "read"):
        items = f" of {data.dtype}" if hasattr(data, "dtype") else ""
        raise ParameterError(
            f"data must be bytes or a file opened with 'rb', not {type(data).__name__}{items}"
        )
    if getattr(data, "closed", False):
        raise ParameterError("data is a closed file")
    file: IO[bytes] = data
    return file


def _read(file: IO[bytes], count: int) -> bytes:
    """Fewer than `count` bytes only at the end, which a raw file does not promise."""
    piece = read_some(file, count)
    while len(piece) < count and (more := read_some(file, count - len(piece))):
        piece += more
    return piece


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ParameterError(f"data has {size:,} bytes; a pool holds at most {MAX_FILE_BYTES:,}")
