"""Write outputs so that a failure leaves nothing behind."""

import bz2
import errno
import gzip
import lzma
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from io import BufferedIOBase, TextIOBase
from pathlib import PurePath
from typing import IO, TypeAlias

from setcode.errors import ParameterError
from setcode.io.scratch import Scratch

Writable: TypeAlias = IO[bytes] | BufferedIOBase

COMPRESSED = (".gz", ".bz2", ".xz")

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def atomic_output(
    path: str | os.PathLike[str], *, force: bool, sync: bool = False
) -> Iterator[IO[bytes]]:
    """A seekable, readable binary file whose content reaches `path` only if the block succeeds.

    Without `force` an existing file is refused, before the block runs and again at the end. "-"
    (standard output), pipes and devices are sent the content once it is complete. A path that
    cannot be written, or a full disk, raises `ParameterError`. With `sync`, the content is on the
    disk before it takes the name.
    """
    name = os.fspath(path)
    with _reported(name):
        mode = _existing_mode(name)
    if mode is not None and (stat.S_ISREG(mode) or stat.S_ISBLK(mode)) and not force:
        raise _exists(name)
    is_stream = name == "-" or (mode is not None and not stat.S_ISREG(mode))
    try:
        with _spooled(name) if is_stream else _renamed(name, mode, force, sync) as file:
            yield file
    except OSError as error:
        if error.errno not in _NO_ROOM:  # the block's own business, such as reading its input
            raise
        raise _unwritable(name, error) from error


def check_writable(file: object) -> None:
    if isinstance(file, TextIOBase) or not hasattr(file, "write"):
        raise ParameterError(f"file must be opened with 'wb', not {type(file).__name__}")


def write_all(file: Writable, data: bytes | memoryview) -> None:
    """A raw file may take only part of what it is given."""
    written = file.write(data)
    while isinstance(written, int) and written < len(data):
        data = data[written:]
        written = file.write(data)


def refuse_inputs(output: str, inputs: Iterable[str], what: str) -> None:
    """Not even --force lets a command replace what it reads."""
    for path in inputs:
        if os.path.isfile(path) and os.path.isfile(output) and os.path.samefile(path, output):
            raise ParameterError(f"{output} is {what}; choose another output")


def compressing(file: IO[bytes], path: str | os.PathLike[str]) -> AbstractContextManager[Writable]:
    """`file` behind the compressor that the extension of `path` names, if any; it stays open."""
    # The fastest levels: on random bases the others gain little for many times the work.
    match PurePath(path).suffix.lower():
        case ".gz":
            return gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0)
        case ".bz2":
            return bz2.BZ2File(file, "wb")
        case ".xz":
            return lzma.LZMAFile(file, "wb", preset=0)
    return nullcontext(file)


def _existing_mode(name: str) -> int | None:
    if name == "-":
        return None
    if not os.path.basename(name) or os.path.isdir(name):
        raise ParameterError(f"cannot write {name or repr(name)}: name a file, not a folder")
    try:
        return os.stat(name).st_mode
    except FileNotFoundError:
        return None


@contextmanager
def _renamed(name: str, mode: int | None, force: bool, sync: bool) -> Iterator[IO[bytes]]:
    """Write beside the target, where a rename is atomic."""
    target = os.path.realpath(name)  # keep a symbolic link, and write what it points to
    partial = os.path.join(os.path.dirname(target), f".setcode-{secrets.token_hex(8)}.part")
    try:
        with _reported(name):
            nameless = _open_nameless(partial)
            file = open(partial if nameless is None else nameless, "x+b")  # noqa: SIM115
        with file:
            if mode is not None:
                with suppress(OSError):  # not every file system has permissions
                    os.fchmod(file.fileno(), mode & 0o777)
            yield file
            with _reported(name):
                file.flush()
                if sync:
                    os.fsync(file.fileno())
                if nameless is not None:
                    _give_name(nameless, partial)
        with _reported(name):
            if force:
                os.replace(partial, target)
            elif not _place_unless_taken(partial, target):
                raise _exists(name)
    finally:
        with suppress(OSError):
            os.unlink(partial)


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


def _place_unless_taken(partial: str, target: str) -> bool:
    try:
        os.link(partial, target)  # unlike a rename, this fails if the target has appeared meanwhile
    except OSError:  # it has; or there are no hard links here, as on FAT
        if os.path.lexists(target):
            return False
        os.rename(partial, target)
    return True


@contextmanager
def _spooled(name: str) -> Iterator[IO[bytes]]:
    """Hold the content in a nameless file, and copy it to a stream that cannot be replaced."""
    with Scratch() as file:
        yield file
        file.seek(0)
        with (
            _reported(name),
            nullcontext(sys.stdout.buffer) if name == "-" else open(name, "wb") as stream,
        ):
            shutil.copyfileobj(file, stream)
            stream.flush()


@contextmanager
def _reported(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader has had enough, as `head` does
        raise
    except OSError as error:
        raise _unwritable(name, error) from error


def _unwritable(name: str, error: OSError) -> ParameterError:
    return ParameterError(f"cannot write {name}: {error.strerror or error}")


def _exists(name: str) -> ParameterError:
    return ParameterError(f"{name} already exists; pass --force to overwrite it")
