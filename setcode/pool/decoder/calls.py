"""`decode`, `decode_to` and `decode_files`: their arguments, and where the file goes."""

from __future__ import annotations

import functools
import io
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from typing import IO, TypeAlias

from setcode._checks import shown
from setcode._native.pool import take_text
from setcode.errors import ParameterError
from setcode.io.output import atomic_output, atomic_path, check_writable, refuse_inputs
from setcode.pool.decoder import pipeline
from setcode.pool.decoder.output import Output
from setcode.pool.decoder.reads import FileReads, Reads, Workers
from setcode.pool.decoder.report import Report, TooFewReadsError
from setcode.pool.decoder.storage import PrivateStorage, shared_storage
from setcode.pool.primers import Primers, check_primers
from setcode.pool.tasks import Progress, check_executor, ignore_progress

Path: TypeAlias = str | os.PathLike[str]

TEXT_BYTES = 1 << 22  # of reads in one task


def decode(
    reads: Iterable[str], *, primers: Sequence[str] | None = None, executor: Executor | None = None
) -> bytes:
    """The file that a pool holds, from its reads alone.

    Parameters
    ----------
    reads : iterable of str
        In any order and direction, with errors, among junk. Mates that are shorter than their
        strand must follow one another.
    primers : (str, str), optional
        Select the pool that was encoded with them, among any others.
    executor : concurrent.futures.Executor, optional
        Runs the tasks. The result does not depend on it.

    Returns
    -------
    bytes
        Their SHA-256 has been verified.

    Raises
    ------
    DecodeError
        With the reason. Too few reads raise its subclass `TooFewReadsError`.

    Examples
    --------
    >>> from setcode import pool
    >>> strands = list(pool.encode(b"GATTACA"))
    >>> pool.decode(strands[3:])
    b'GATTACA'
    """
    file = io.BytesIO()
    decode_to(reads, file, primers=primers, executor=executor)
    return file.getvalue()


def decode_to(
    reads: Iterable[str],
    file: IO[bytes],
    *,
    primers: Sequence[str] | None = None,
    executor: Executor | None = None,
    partial: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Like `decode`, in bounded memory: write to a binary file, and report on the reads.

    Parameters
    ----------
    reads : iterable of str
        As for `decode`.
    file : binary file
        It gets only blocks whose checksum holds, but an error may come after some have been
        written. Discard it then.
    primers : (str, str), optional
        Select the pool that was encoded with them, among any others.
    executor : concurrent.futures.Executor, optional
        Runs the tasks.
    partial : bool, default False
        Leave blocks that cannot be decoded as zeros, and list them in the report's `missing`,
        unless that is all of them. The file must be seekable.
    progress : callable, optional
        Called with (stage, bytes done, bytes in all or None).

    Returns
    -------
    Report

    Examples
    --------
    >>> from setcode import pool
    >>> report = pool.decode_to(pool.encode(b"GATTACA"), io.BytesIO())
    >>> report.size, report.missing
    (7, [])
    """
    check_executor(executor)
    checked = None if primers is None else check_primers(primers)
    texts = texts_of(reads)
    check_writable(file)
    if partial and not file.seekable():
        raise ParameterError("partial=True needs a file that can seek")
    with PrivateStorage() as storage:
        taken = Reads(texts, Workers(executor, storage))
        return _decode(taken, checked, file, partial, progress or ignore_progress)


def decode_files(
    reads: Path | Iterable[Path],
    output: Path,
    *,
    primers: Sequence[str] | None = None,
    executor: Executor | None = None,
    shared_files: bool = False,
    scratch: Path | None = None,
    partial: bool = False,
    force: bool = False,
    progress: Progress | None = None,
) -> Report:
    """What `setcode decode` does: from a sequencing run's files to the file that its pool holds.

    Parameters
    ----------
    reads : path, or iterable of paths
        Files and folders, in any format that `read_sequences` takes. Mates are paired by name.
    output : path
        It appears only once its checksum has been verified.
    primers : (str, str), optional
        Select the pool that was encoded with them, among any others.
    executor : concurrent.futures.Executor, optional
        Runs the tasks. Threads read the files themselves.
    shared_files : bool, default False
        The executor's workers see the reads and the output's folder at the same paths. They then
        read, bin, decode and write, and the caller only plans and verifies.
    scratch : path, optional
        With `shared_files`, a shared folder for the binned reads. By default the output's.
    partial : bool, default False
        As for `decode_to`.
    force : bool, default False
        Replace an output that exists.
    progress : callable, optional
        Called with (stage, bytes done, bytes in all or None).

    Returns
    -------
    Report

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from setcode import pool
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     reads, copy = pathlib.Path(folder, "reads.txt"), pathlib.Path(folder, "copy")
    ...     _ = reads.write_text("\\n".join(pool.encode(b"GATTACA")))
    ...     pool.decode_files(reads, copy).size, copy.read_bytes()
    (7, b'GATTACA')
    """
    check_executor(executor)
    checked = None if primers is None else check_primers(primers)
    paths, (name,) = paths_of("reads", reads), paths_of("output", [output])
    if scratch is not None and not shared_files:
        raise ParameterError("a scratch folder is for shared files; without them, set TMPDIR")
    refuse_inputs(name, paths, "a file of the reads")
    progress = progress or ignore_progress
    with ExitStack() as cleanup:
        file, in_place, shared = None, None, None
        if shared_files:
            (folder,) = paths_of("scratch", [_folder_of(name) if scratch is None else scratch])
            in_place = cleanup.enter_context(
                atomic_path(name, force=force, sync=True, folder=folder)
            )
            shared = cleanup.enter_context(shared_storage(folder))
        else:
            file = cleanup.enter_context(atomic_output(name, force=force, sync=True))
        workers = Workers(executor, cleanup.enter_context(PrivateStorage()), shared, in_place)
        report = _decode(FileReads(paths, workers, progress), checked, file, partial, progress)
        if in_place is not None:
            os.truncate(in_place, report.size)  # its last blocks may be missing
    return report


def texts_of(reads: Iterable[str]) -> Iterable[bytes]:
    if isinstance(reads, str | bytes) or not isinstance(reads, Iterable):
        raise ParameterError(
            f"reads must be an iterable of sequences, not {type(reads).__name__}; "
            "for a file, pass read_sequences(path), or use decode_files"
        )
    return iter(functools.partial(take_text, iter(reads), TEXT_BYTES), b"")


def paths_of(name: str, given: Path | Iterable[Path]) -> list[str]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    paths = [os.fspath(path) for path in listed if isinstance(path, str | os.PathLike)]
    if not paths or len(paths) < len(listed):
        raise ParameterError(f"{name} must be given by path, not as {shown(given)}")
    return paths


def _folder_of(output: str) -> str:
    """A pipe or a device is in no folder that workers share."""
    is_stream = output == "-" or (output.startswith("/dev/") and not output.startswith("/dev/shm/"))
    return "." if is_stream else os.path.dirname(os.path.realpath(output))


def _decode(
    reads: Reads, primers: Primers | None, file: IO[bytes] | None, partial: bool, progress: Progress
) -> Report:
    pool = pipeline.identify(reads, primers)
    binned = pipeline.bin_reads(reads, pool)
    pipeline.check_pool(pool, primers, binned)
    output = Output(pool.layout, file, partial)
    report = pipeline.decode_blocks(pool, binned, reads.workers, output, progress)
    if report.missing and not (partial and report.missing_blocks < report.blocks):
        raise TooFewReadsError(report)
    return report
