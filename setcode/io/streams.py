"""Streams as another program hands them down: closed, non-blocking, or under a path's name."""

import errno
import os
import select
import sys
from io import BufferedIOBase, RawIOBase
from typing import IO, TypeAlias

from setcode.io.errors import FileError

Writable: TypeAlias = IO[bytes] | BufferedIOBase | RawIOBase

_MAX_LINKS = 40


def standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise FileError("cannot read standard input: it is closed", errno.EBADF)
    return sys.stdin.buffer


def standard_output() -> IO[bytes]:
    if sys.stdout is None:
        raise FileError("cannot write standard output: it is closed", errno.EBADF)
    sys.stdout.buffer.write(b"")  # which fails if it is closed or only open for reading
    return sys.stdout.buffer


def descriptor_named(path: str) -> int | None:
    """The open file that a path such as /dev/stdout or /dev/fd/3 stands for."""
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(path)
        if name.isascii() and name.isdigit() and os.path.realpath(folder) in folders:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def is_standard_output(path: str) -> bool:
    """Whether what is written to `path` would mix with what is printed."""
    if path == "-":
        return True
    try:
        return path != os.devnull and os.path.samestat(os.stat(path), os.fstat(1))
    except (OSError, ValueError):
        return False


def read_some(file: IO[bytes], count: int) -> bytes:
    """Up to `count` bytes, and none only at the end: a non-blocking file is waited for."""
    while True:
        try:
            data: bytes | None = file.read(count)
        except BlockingIOError:
            data = None
        if data is not None:
            return data
        _wait(file, select.POLLIN)


def write_all(file: Writable, data: bytes | memoryview) -> None:
    """A raw or non-blocking file may take only part of what it is given."""
    while True:
        try:
            written: int | None = file.write(data)
        except BlockingIOError as error:
            written = getattr(error, "characters_written", 0)
            _wait(file, select.POLLOUT)
        if written is None and isinstance(file, RawIOBase):
            _wait(file, select.POLLOUT)
        elif isinstance(written, int) and written < len(data):
            data = memoryview(data)[written:]
        else:
            return


def flush(file: Writable) -> None:
    """`file.flush()`, waiting if the file is non-blocking."""
    while True:
        try:
            return file.flush()
        except BlockingIOError:
            _wait(file, select.POLLOUT)


def _wait(file: Writable, event: int) -> None:
    poll = select.poll()
    poll.register(file, event)
    poll.poll()
