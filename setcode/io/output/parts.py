"""A set of numbered files, which appear all or none."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from setcode.errors import ParameterError
from setcode.io.errors import attempt
from setcode.io.output import placing
from setcode.io.output.atomic import reporting_no_room

_LEAST_DIGITS = 5


def existing_parts(pattern: str) -> list[str]:
    """The files whose names are the pattern's, with a number for its *."""
    folder, name = os.path.split(pattern)
    before, _, after = name.partition("*")
    part = re.compile(f"{re.escape(before)}[0-9]+{re.escape(after)}")
    with attempt(f"write {pattern}"):
        names = os.listdir(folder or ".")
    return [os.path.join(folder, name) for name in sorted(names) if part.fullmatch(name)]


@contextmanager
def atomic_parts(pattern: str, count: int, *, force: bool) -> Iterator[list[str]]:
    """Yields `count` absolute paths for others to create. If the block succeeds, they become parts.

    The * in `pattern` becomes a zero-padded number, and a yielded path ends in its part's name.
    Earlier parts are refused without `force`, and with it all are removed, however many they are.
    """
    folder, name = os.path.split(pattern)
    check_parts(pattern, force=force)
    digits = max(_LEAST_DIGITS, len(str(count - 1)))
    names = [name.replace("*", f"{number:0{digits}}") for number in range(count)]
    stage = placing.hidden_name(os.path.abspath(folder))
    try:
        with attempt(f"write {pattern}"):
            os.mkdir(stage)
        with reporting_no_room(pattern):
            yield [os.path.join(stage, name) for name in names]
        with attempt(f"write {pattern}"):
            _swap(check_parts(pattern, force=force), stage, folder, names)
    finally:
        with suppress(OSError):  # a task that still runs then finds no folder to write in
            os.rename(stage, stage + "~")
        for path in (stage + "~", stage):
            shutil.rmtree(path, ignore_errors=True)
    placing.sync_folder(folder or ".")


def check_parts(pattern: str, *, force: bool) -> list[str]:
    """Refuse what `atomic_parts` would, before their number is known. Returns the earlier parts."""
    if os.path.basename(pattern).count("*") != 1:
        raise ParameterError(f"{pattern} must have one * in its file name, for a part's number")
    earlier = existing_parts(pattern)
    for path in earlier:
        if os.path.isdir(path):
            raise ParameterError(f"cannot write {pattern}: {path} is a folder")
        if not force:
            raise placing.already_exists(path)
    return earlier


def _swap(earlier: list[str], stage: str, folder: str, names: list[str]) -> None:
    """Move the earlier parts aside and the staged ones in, or else move everything back."""
    aside = placing.hidden_name(stage)
    moves = [(path, f"{aside}{number}") for number, path in enumerate(earlier)]
    for name in names:
        moves.append((os.path.join(stage, name), os.path.join(folder, name)))
        with suppress(FileNotFoundError):
            placing.inherit(moves[-1][0], os.stat(moves[-1][1]))
    begun = []
    try:
        for move in moves:
            begun.append(move)  # first, since Ctrl-C may come just after the rename
            os.rename(*move)
    except BaseException:
        for source, destination in reversed(begun):
            with suppress(OSError):
                os.rename(destination, source)
        raise
