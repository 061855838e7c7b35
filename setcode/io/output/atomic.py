"""One output, which is whole or absent."""

import errno
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import IO

from setcode.errors import ParameterError
from setcode.io import streams
from setcode.io.errors import FileError, attempt, file_error
from setcode.io.output import placing
from setcode.io.scratch import Scratch

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_COPY_BYTES = 1 << 20


@contextmanager
def atomic_output(
    path: str | os.PathLike[str], *, force: bool, sync: bool = False
) -> Iterator[IO[bytes]]:
    """A seekable, readable binary file whose content reaches `path` only if the block succeeds.

    Without `force` an existing file is refused, before the block runs and again at the end. "-"
    (standard output), pipes and devices are sent the content once it is complete. A path that
    cannot be written, or a full disk, raises `FileError`. With `sync`, the content is on the
    disk before it takes the name.
    """
    target = _Target(os.fspath(path), force)
    with reporting_no_room(target.name):
        if target.is_stream:
            with Scratch() as spool:
                yield spool
                target.send(spool)
        else:
            with _renamed(target, sync) as file:
                yield file


@contextmanager
def atomic_path(
    path: str | os.PathLike[str], *, force: bool, sync: bool = False, folder: str | None = None
) -> Iterator[str]:
    """Like `atomic_output`, but yields the absolute path of an empty file for others to fill.

    It lies beside the target. For a stream it lies in `folder`, or else in TMPDIR.
    """
    target = _Target(os.fspath(path), force)
    where = (folder or tempfile.gettempdir()) if target.is_stream else target.folder
    is_private = target.is_stream or target.old is not None
    with _hidden(os.path.abspath(where)) as partial, reporting_no_room(target.name):
        with attempt(target.action):
            os.close(os.open(partial, os.O_CREAT | os.O_EXCL, 0o600 if is_private else 0o666))
        yield partial
        with attempt(target.action), open(partial, "rb") as file:
            if target.is_stream:
                target.send(file)
                return
            if target.old:
                placing.inherit(file.fileno(), target.old)
            if sync:
                os.fsync(file.fileno())
        target.place(partial)


@contextmanager
def reporting_no_room(name: str) -> Iterator[None]:
    """Any other `OSError` is the block's own business, such as reading its input."""
    try:
        yield
    except OSError as error:
        if isinstance(error, FileError) or error.errno not in _NO_ROOM:
            raise
        raise file_error(f"write {name}", error) from error


class _Target:
    """Where an output goes. What is known to be in the way is refused at once."""

    def __init__(self, name: str, force: bool) -> None:
        self.name, self.action, self._force = name, f"write {name}", force
        self.old: os.stat_result | None = None
        if not os.path.basename(name) or (name != "-" and os.path.isdir(name)):
            raise ParameterError(f"cannot write {name or repr(name)}: name a file, not a folder")
        with attempt(self.action):
            self._path = os.path.realpath(name)  # keep a symbolic link, and write what it points to
            self._descriptor = 1 if name == "-" else streams.descriptor_named(name)
            if self._descriptor == 1:
                streams.standard_output()
            elif self._descriptor is not None:
                os.fstat(self._descriptor)
            else:
                with suppress(FileNotFoundError):
                    self.old = os.stat(name)
        mode = self.old.st_mode if self.old else 0
        if (stat.S_ISREG(mode) or stat.S_ISBLK(mode)) and not force:
            raise placing.already_exists(name)
        self.is_stream = self._descriptor is not None or bool(mode and not stat.S_ISREG(mode))
        self.folder = os.path.dirname(self._path)

    def place(self, partial: str) -> None:
        with attempt(self.action):
            placing.place(partial, self._path, self.name, force=self._force)
        with suppress(OSError):
            os.unlink(partial)
        placing.sync_folder(self.folder)

    def send(self, file: IO[bytes]) -> None:
        """Copy a finished file to a stream. One that is open is written where it stands."""
        file.seek(0)
        with attempt(self.action), self._open() as stream:
            while data := file.read(_COPY_BYTES):
                streams.write_all(stream, data)
            streams.flush(stream)

    def _open(self) -> AbstractContextManager[streams.Writable]:
        if self._descriptor == 1:
            return nullcontext(streams.standard_output())
        if self._descriptor is None:
            return open(self.name, "wb", buffering=0)
        return open(self._descriptor, "wb", buffering=0, closefd=False)


@contextmanager
def _hidden(folder: str) -> Iterator[str]:
    partial = placing.hidden_name(folder)
    try:
        yield partial
    finally:
        with suppress(OSError):
            os.unlink(partial)


@contextmanager
def _renamed(target: _Target, sync: bool) -> Iterator[IO[bytes]]:
    """Write beside the target, where a rename is atomic."""
    with _hidden(target.folder) as partial:
        with attempt(target.action):
            nameless = _open_nameless(partial)
            file = open(partial if nameless is None else nameless, "x+b")  # noqa: SIM115
        with file:
            if target.old:
                with suppress(OSError):  # a private file's successor is private from the start
                    os.fchmod(file.fileno(), 0o600)
            yield file
            with attempt(target.action):
                file.flush()
                if nameless is not None:
                    _give_name(nameless, partial)
                if target.old:
                    placing.inherit(file.fileno(), target.old)
                if sync:
                    os.fsync(file.fileno())
        target.place(partial)


def _open_nameless(partial: str) -> int | None:
    """A file that vanishes even if the process is killed, if one can later be named `partial`."""
    if not hasattr(os, "O_TMPFILE"):
        return None
    folder, flags = os.path.dirname(partial), os.O_TMPFILE | os.O_RDWR
    try:
        with open(os.open(folder, flags, 0o666), "rb") as trial:
            _give_name(trial.fileno(), partial)
    except OSError:
        return None
    os.unlink(partial)
    return os.open(folder, flags, 0o666)


def _give_name(descriptor: int, name: str) -> None:
    # Any src_dir_fd makes Python call linkat, which follows the link in /proc.
    os.link(f"/proc/self/fd/{descriptor}", name, src_dir_fd=descriptor)
