"""`workers=`: kernels release the GIL, so threads are enough."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import TypeVar

from setcode._checks import integer

T = TypeVar("T")
R = TypeVar("R")

_thread = threading.local()


def check_workers(workers: int) -> int:
    """The number of threads to use: what was asked, but at most four for each core."""
    return min(integer("workers", workers, 1), 4 * (os.cpu_count() or 1))


def checkpoint() -> None:
    """Kernels call this as they run, so that a worker stops once its caller has."""
    abandoned = getattr(_thread, "abandoned", None)
    if abandoned is not None and abandoned.is_set():
        raise CancelledError


def parallel_map(function: Callable[[T], R], items: Sequence[T], workers: int) -> list[R]:
    """`[function(item) for item in items]` on threads. An error, or Ctrl-C, stops them all."""
    if workers == 1 or len(items) <= 1:
        return [function(item) for item in items]
    abandoned = threading.Event()
    pool = ThreadPoolExecutor(
        min(workers, len(items)), initializer=setattr, initargs=(_thread, "abandoned", abandoned)
    )
    try:
        return list(pool.map(function, items))
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def slices(count: int, size: int) -> list[slice]:
    """`range(count)` in pieces of `size`, or of one if that is less."""
    size = max(size, 1)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def shares(count: int, workers: int, least: int = 1 << 14) -> list[slice]:
    """`range(count)` in one piece for each worker, if each then gets `least`."""
    return slices(count, max(least, -(-count // workers)))
