"""Write outputs so that a failure leaves nothing behind, and pools in the usual forms."""

import bz2
import errno
import gzip
import lzma
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from io import BufferedIOBase
from itertools import count, islice
from pathlib import PurePath
from typing import BinaryIO

from setcode.errors import ParameterError

_BATCH = 4096
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_COMPRESSED = (".gz", ".bz2", ".xz")
# The heading, and the template for a strand's number and bases.
_FASTA = ("", ">strand{0}\n{1}\n")
_POOL_FORMATS = {
    ".csv": ("name,sequence\n", "strand{0},{1}\n"),
    ".tsv": ("name\tsequence\n", "strand{0}\t{1}\n"),
    ".txt": ("", "{1}\n"),
}


@contextmanager
def atomic_output(path: str | os.PathLike[str], *, force: bool) -> Iterator[BinaryIO]:
    """A seekable, readable binary file whose content reaches `path` only if the block succeeds.

    Without `force` an existing file is refused, before the block runs and again at the end. "-"
    (standard output), pipes and devices are sent the content once it is complete. A path that
    cannot be written, or a full disk, raises `ParameterError`.
    """
    name = os.fspath(path)
    with _reported(name):
        mode = _existing_mode(name)
    if mode is not None and (stat.S_ISREG(mode) or stat.S_ISBLK(mode)) and not force:
        raise _exists(name)
    is_stream = name == "-" or (mode is not None and not stat.S_ISREG(mode))
    try:
        with _spooled(name) if is_stream else _renamed(name, mode, force) as file:
            yield file
    except OSError as error:
        if error.errno not in _NO_ROOM:  # the block's own business, such as reading its input
            raise
        raise _unwritable(name, error) from error


def write_pool(strands: Iterable[str], file: BinaryIO, path: str | os.PathLike[str]) -> int:
    """Write strands to `file` in the form that the extension of `path` names; return how many.

    That is a table for .csv and .tsv, one sequence a line for .txt, and FASTA for any other.
    A further .gz, .bz2 or .xz compresses it.
    """
    name = PurePath(os.fspath(path).lower())
    suffix = PurePath(name.stem).suffix if name.suffix in _COMPRESSED else name.suffix
    heading, template = _POOL_FORMATS.get(suffix, _FASTA)
    remaining, written = iter(strands), 0
    with compressing(file, path) as output:
        output.write(heading.encode())
        while batch := list(islice(remaining, _BATCH)):
            output.write("".join(map(template.format, count(written + 1), batch)).encode())
            written += len(batch)
    return written


def compressing(
    file: BinaryIO, path: str | os.PathLike[str]
) -> AbstractContextManager[BinaryIO | BufferedIOBase]:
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
def _renamed(name: str, mode: int | None, force: bool) -> Iterator[BinaryIO]:
    """Write beside the target, where a rename is atomic."""
    target = os.path.realpath(name)  # keep a symbolic link, and write what it points to
    partial = os.path.join(os.path.dirname(target), f".setcode-{secrets.token_hex(8)}.part")
    try:
        with _reported(name):
            file = open(partial, "x+b")  # noqa: SIM115
        with file:
            if mode is not None:
                with suppress(OSError):  # not every file system has permissions
                    os.chmod(partial, mode & 0o777)
            yield file
            with _reported(name):
                file.flush()
                os.fsync(file.fileno())
        with _reported(name):
            if force:
                os.replace(partial, target)
            elif not _place_unless_taken(partial, target):
                raise _exists(name)
    finally:
        with suppress(OSError):
            os.unlink(partial)


def _place_unless_taken(partial: str, target: str) -> bool:
    try:
        os.link(partial, target)  # unlike a rename, this fails if the target has appeared meanwhile
    except OSError:  # it has; or there are no hard links here, as on FAT
        if os.path.lexists(target):
            return False
        os.rename(partial, target)
    return True


@contextmanager
def _spooled(name: str) -> Iterator[BinaryIO]:
    """Hold the content in a nameless file, and copy it to a stream that cannot be replaced."""
    with tempfile.TemporaryFile() as file:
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
