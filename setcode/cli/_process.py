"""The process that a command runs in: its standard streams, and the signals that end it."""

import codecs
import errno
import io
import os
import signal
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from setcode.io.errors import FileError, attempt
from setcode.io.streams import write_all

_IN_ASCII = {"≤": "<=", "≥": ">=", "−": "-", "–": "-", "×": "x", "·": "*", "≈": "~", "µ": "u"}


class Terminated(KeyboardInterrupt):
    """Unwinds as Ctrl-C does, so that it leaves as little behind. Its argument is the signal."""


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """SIGTERM and SIGHUP raise `Terminated`, unless the caller ignores or handles them."""
    owner = os.getpid()

    def terminate(number: int, _frame: object) -> None:
        if os.getpid() != owner:  # a forked worker, which has nothing to tidy
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        for each in taken:  # `timeout` sends two, and the second must not cut the tidying short
            signal.signal(each, lambda *_: None)
        raise Terminated(number)

    is_main = threading.current_thread() is threading.main_thread()
    endings = (signal.SIGTERM, signal.SIGHUP) if is_main else ()
    taken = [number for number in endings if signal.getsignal(number) is signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, terminate)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def dependable_streams() -> Iterator[None]:
    """Make `print` work whatever the streams are. Those that a caller has replaced are left alone.

    A write to standard output arrives or raises. One to standard error never raises.
    """
    _occupy_closed_descriptors()
    codecs.register_error(__name__, _spell_in_ascii)
    given = sys.stdout, sys.stderr
    if sys.stdout is None or sys.stdout is sys.__stdout__:
        sys.stdout = _as_text(_Output(1, sys.stdout), sys.stdout)
    if sys.stderr is None or sys.stderr is sys.__stderr__:
        sys.stderr = _as_text(_Messages(2, sys.stderr), sys.stderr)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = given


def _occupy_closed_descriptors() -> None:
    """Or else the output file would be opened as number 2, and get a library's messages."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
        if descriptor == 0:  # /dev/stdin is not to read as an empty file, and a socket fails
            import socket

            with socket.socket(socket.AF_UNIX) as unconnected:
                os.dup2(unconnected.fileno(), 0)
    os.close(descriptor)


class _Output(io.RawIOBase):
    """Unbuffered, so that nothing is left to fail again when Python exits."""

    def __init__(self, descriptor: int, given: TextIO | None) -> None:
        self._descriptor = descriptor
        self._file = None if given is None else io.FileIO(descriptor, "w", closefd=False)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def write(self, data: Any) -> int:
        if self._file is None:
            raise FileError("cannot write standard output: it is closed", errno.EBADF)
        with attempt("write standard output"):
            write_all(self._file, data)
        return len(data)


class _Messages(_Output):
    def write(self, data: Any) -> int:
        with suppress(OSError):
            super().write(data)
        return len(data)


def _as_text(raw: Any, given: TextIO | None) -> TextIO:
    if given is not None:
        with suppress(OSError):
            given.flush()
    return io.TextIOWrapper(raw, given.encoding if given else "utf-8", __name__, write_through=True)


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def _spelt(letter: str) -> str:
    if "\udc80" <= letter <= "\udcff":  # a byte of a file's name that is in another encoding
        return f"\\x{ord(letter) & 0xFF:x}"
    if (name := unicodedata.name(letter, "")).startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    return _IN_ASCII.get(letter) or ascii(letter)[1:-1]
