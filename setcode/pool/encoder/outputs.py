"""Where a pool's text goes. A task may be killed or run twice, so each output is safe to redo."""

from __future__ import annotations

import io
import os
import secrets
import weakref
from collections.abc import Iterable
from typing import IO, NamedTuple, Protocol

import numpy as np

from setcode._types import U8
from setcode.io.errors import attempt
from setcode.io.forms import extensions
from setcode.io.output import Writable, compressing, write_all

# Streams of these may be joined end to end, and every reader takes them for one.
_JOINABLE = (".gz", ".gzip", ".bz2", ".xz")
_NOTHING = np.empty(0, np.uint8)


class Output(Protocol):
    def take(self, offset: int, texts: Iterable[U8]) -> U8:
        """Takes the pool's text from this offset on. Returns what the caller has yet to write.

        A block's text lasts only until the next is asked for.
        """


def is_plain(name: str) -> bool:
    return not extensions(name)[1] and not _is_spreadsheet(name)


def is_joinable(name: str) -> bool:
    return extensions(name)[1] in _JOINABLE and not _is_spreadsheet(name)


def write_texts(file: Writable, texts: Iterable[U8]) -> None:
    for text in texts:
        write_all(file, text.data)


class Returned(NamedTuple):
    """One block, which goes back to the caller, compressed as `name` says."""

    name: str = ""

    def take(self, offset: int, texts: Iterable[U8]) -> U8:
        if is_plain(self.name):
            first, *others = texts
            return np.concatenate((first, *others)) if others else first
        file = io.BytesIO()
        with compressing(file, self.name) as output:
            write_texts(output, texts)
        return np.frombuffer(file.getvalue(), np.uint8)


class SharedFile(NamedTuple):
    """Written in place, by any process."""

    path: str
    name: str

    def take(self, offset: int, texts: Iterable[U8]) -> U8:
        for text in texts:
            # Opened each time, so that a task ends when the caller gives up and removes the file.
            with attempt(f"write {self.name}"), open(self.path, "r+b", buffering=0) as file:
                offset = _write_at(file.fileno(), offset, text)
        return _NOTHING


class OpenFile:
    """Written in place, by threads. The file needs no name, so even a kill leaves nothing."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        # A descriptor of its own, which no other file can be given while a task still runs.
        self._descriptor, self._name = os.dup(file.fileno()), name
        weakref.finalize(self, os.close, self._descriptor)

    def take(self, offset: int, texts: Iterable[U8]) -> U8:
        for text in texts:
            with attempt(f"write {self._name}"):
                offset = _write_at(self._descriptor, offset, text)
        return _NOTHING


class Part(NamedTuple):
    """A file of its own, which takes its name when it is whole."""

    path: str
    name: str
    heading: bytes

    def take(self, offset: int, texts: Iterable[U8]) -> U8:
        self.write(texts, is_first=offset == 0)
        return _NOTHING

    def write(self, texts: Iterable[U8], *, is_first: bool) -> None:
        folder = os.path.dirname(self.path)
        draft = os.path.join(folder, f".{secrets.token_hex(8)}")
        with attempt(f"write {self.name}"):
            with open(draft, "xb") as file, compressing(file, self.name) as output:
                if _is_spreadsheet(self.name) and not is_first:  # each must stand alone
                    write_all(output, self.heading)
                for text in texts:
                    os.stat(folder)  # is gone if the caller has given up
                    write_all(output, text.data)
            os.replace(draft, self.path)


def _is_spreadsheet(name: str) -> bool:
    return extensions(name)[0] == ".xlsx"


def _write_at(descriptor: int, offset: int, text: U8) -> int:
    """Returns where it ends."""
    while len(text):
        written = os.pwrite(descriptor, text.data, offset)
        text, offset = text[written:], offset + written
    return offset
