"""What another process must have in common with the caller: its setcode, and perhaps its files."""

import hashlib
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from setcode.errors import ParameterError

_HEAD_BYTES = 1 << 12


def look_at(paths: Sequence[str]) -> list[str]:
    """For each path, enough to tell another file or folder of the same name from it."""
    return list(map(_look_at, paths))


def _look_at(path: str) -> str:
    try:
        if os.path.isdir(path):
            return "a folder" if os.access(path, os.W_OK) else "a folder that it may not write in"
        with open(path, "rb") as file:
            head = hashlib.sha256(file.read(_HEAD_BYTES)).hexdigest()[:8]
            return f"a file of {os.fstat(file.fileno()).st_size:,} bytes (checksum {head})"
    except OSError as error:
        return f"an error: {error.strerror}"


def compare_views(paths: Sequence[str], ours: list[str], views: Mapping[str, list[str]]) -> None:
    for worker, view in views.items():
        for path, expected, seen in zip(paths, ours, view, strict=True):
            if seen != expected:
                raise ParameterError(
                    f"the worker {worker} cannot see {path}: it finds {seen}, and not {expected}. "
                    "With shared files, every worker needs the inputs and the output's folder at "
                    "the same paths"
                )


def envelope() -> Callable[[str, bytes], tuple[str, Any]]:
    """A function that runs a pickled task, if the worker has this version of setcode.

    It gives ("version", the worker's), ("result", a pickle) or ("error", (a pickle, a traceback)).
    Being nested, it is sent by value. So it runs where setcode is absent or older, the scheduler
    needs none, and Dask itself carries only bytes, which cannot fail to unpickle.
    """

    def setcode_task(version: str, task: bytes) -> tuple[str, Any]:
        import pickle
        import traceback

        try:
            import setcode
        except ImportError:
            return "version", None
        # The first release has no __version__.
        if (theirs := getattr(setcode, "__version__", "1.0.0")) != version:
            return "version", theirs
        try:
            return "result", pickle.dumps(pickle.loads(task)(), 5)
        except Exception as error:
            try:
                pickled = pickle.dumps(error)
            except Exception:
                pickled = b""
            return "error", (pickled, traceback.format_exc())

    return setcode_task
