"""The reads in the files that a command was given, as one stream."""

import os
import stat
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from setcode.errors import ParameterError
from setcode.io import plan_run, read_batches, run_texts
from setcode.pool.tasks import Progress


def read_texts(paths: Sequence[str], progress: Progress) -> Iterator[bytes]:
    """`run_texts`, with the stage "reading" of a progress bar."""
    total, done = plan_run(paths, 1 << 62).size, 0

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress("reading", done, total)

    return run_texts(paths, advance)


def read_files(paths: Sequence[str], progress: Progress) -> Iterator[str]:
    """Takes files in pairs, a read from each in turn, so that mates in R1 and R2 are neighbours."""
    if list(paths).count("-") > 1:
        raise ParameterError("standard input (-) can be read only once")
    files = [_status(path) for path in paths]  # a missing file is named before any is read
    is_sized = all(stat.S_ISREG(file.st_mode) for file in files)
    total, done = sum(file.st_size for file in files) if is_sized else None, 0

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress("reading", done, total)

    streams = [chain.from_iterable(read_batches(path, advance)) for path in paths]
    return chain.from_iterable(_interleaved(streams[at : at + 2]) for at in range(0, len(paths), 2))


def _interleaved(streams: Sequence[Iterator[str]]) -> Iterator[str]:
    if len(streams) == 1:
        return streams[0]
    return chain.from_iterable(zip_longest(*streams, fillvalue=""))


def _status(path: str) -> os.stat_result:
    try:
        return os.fstat(0) if path == "-" else os.stat(path)
    except (OSError, ValueError) as error:
        raise ParameterError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from error
