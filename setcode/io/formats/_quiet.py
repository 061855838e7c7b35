"""Silence a library, whose switches are the whole process's, from any number of threads."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

_lock = threading.RLock()
_verbosities: list[int] = []  # one for each file that is open; the first is the program's own


@contextmanager
def no_warnings() -> Iterator[None]:
    """For a short call. Two at once would each put back the other's filters."""
    with _lock, warnings.catch_warnings(action="ignore"):
        yield


@contextmanager
def quiet_htslib(pysam: ModuleType) -> Iterator[None]:
    with _lock:
        _verbosities.append(pysam.set_verbosity(0))
    try:
        yield
    finally:
        with _lock:
            pysam.set_verbosity(_verbosities.pop())
