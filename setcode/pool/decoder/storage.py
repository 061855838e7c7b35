"""Where binned reads wait: one nameless file in this process, or a folder that workers share."""

from __future__ import annotations

import os
import secrets
import shutil
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from setcode.errors import ParameterError
from setcode.io.errors import attempt
from setcode.io.scratch import Scratch

Extents: TypeAlias = Iterable[tuple[int, int]]
"""Each a start and a size."""

MEMORY_BYTES = 1 << 24


class PrivateStorage(AbstractContextManager["PrivateStorage"]):
    """All of its files are one, which threads may share, and which cannot be left behind."""

    def __init__(self, *, on_disk: bool = False) -> None:
        self._cleanup, self._lock = ExitStack(), threading.Lock()
        self._file = self._cleanup.enter_context(Scratch() if on_disk else Scratch(MEMORY_BYTES))

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._cleanup.close()

    def new_file(self) -> PrivateStorage:
        return self

    def new_spill(self) -> Scratch:
        """Room for a piece's reads that wait for their mates."""
        with self._lock:
            return self._cleanup.enter_context(Scratch())

    def check_wanted(self) -> None:
        if self._file.closed:
            raise ValueError("the decoding has ended")

    def append(self, pieces: Iterable[bytes]) -> int:
        """Writes them end to end, and returns where they start."""
        with self._lock:
            start = self._file.seek(0, os.SEEK_END)
            for piece in pieces:
                self._file.write(piece)
            return start

    def read(self, extents: Extents) -> Iterator[bytes]:
        for start, size in extents:
            with self._lock:
                self._file.seek(start)
                data = self._file.read(size)
            yield data


@dataclass(frozen=True)
class SharedFile:
    """Written by one run of one task, so that a task may run twice."""

    path: str

    def append(self, pieces: Iterable[bytes]) -> int:
        with _reported(os.path.dirname(self.path)), open(self.path, "ab") as file:
            start = file.tell()
            file.writelines(pieces)
        return start

    def read(self, extents: Extents) -> Iterator[bytes]:
        with open(self.path, "rb") as file:
            for start, size in extents:
                if len(data := os.pread(file.fileno(), size, start)) != size:
                    raise ParameterError(f"the scratch file {self.path} was cut short")
                yield data


@dataclass(frozen=True)
class SharedStorage:
    folder: str

    def new_file(self) -> SharedFile:
        return SharedFile(self.new_spill())

    def new_spill(self) -> str:
        return os.path.join(self.folder, secrets.token_hex(8))

    def check_wanted(self) -> None:
        """A task that is running cannot be cancelled, so it looks whether its folder is gone."""
        os.stat(self.folder)


Storage: TypeAlias = PrivateStorage | SharedStorage
File: TypeAlias = PrivateStorage | SharedFile


@contextmanager
def shared_storage(parent: str) -> Iterator[SharedStorage]:
    """A hidden folder in `parent`, which is gone when the block ends."""
    parent = os.path.abspath(parent)
    with _reported(parent):
        folder = tempfile.mkdtemp(prefix=".setcode-", suffix=".scratch", dir=parent)
    try:
        # Workers may be other users: they get what the parent gives them.
        os.chmod(folder, os.stat(parent).st_mode & 0o2777 | 0o700)
        yield SharedStorage(folder)
    finally:
        # Renamed first, so that a task still running cannot add a file as the others are removed.
        try:
            os.rename(folder, gone := folder + "-gone")
        except OSError:
            gone = folder
        shutil.rmtree(gone, ignore_errors=True)
        shutil.rmtree(gone, ignore_errors=True)  # a file that was being created at that moment


def _reported(folder: str) -> AbstractContextManager[None]:
    return attempt(
        f"write scratch files in {folder}", ". Name a shared folder with room in --scratch"
    )
