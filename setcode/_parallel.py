"""`workers=`: kernels release the GIL, so threads are enough."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from functools import cache
from threading import Event
from typing import TypeVar

from setcode._checks import integer

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 4 * (os.cpu_count() or 1)

_stop_signals: ContextVar[tuple[Event, ...]] = ContextVar("stop_signals", default=())


@cache
def _helpers() -> ThreadPoolExecutor:
    """Kept between calls, since a new thread can take milliseconds to reach an idle core."""
    return ThreadPoolExecutor(_MOST_WORKERS, "setcode")


os.register_at_fork(after_in_child=_helpers.cache_clear)


def check_workers(workers: int) -> int:
    """The number of threads to use: what was asked, but at most four for each core."""
    return min(integer("workers", workers, 1), _MOST_WORKERS)


def stop_when(signal: Event) -> None:
    """Make this thread's kernels raise CancelledError once the signal is set."""
    _stop_signals.set((*_stop_signals.get(), signal))


def checkpoint() -> None:
    """Kernels call this as they run."""
    if any(signal.is_set() for signal in _stop_signals.get()):
        raise CancelledError


def parallel_map(function: Callable[[T], R], items: Sequence[T], workers: int) -> list[R]:
    """`[function(item) for item in items]` on threads. An error, or Ctrl-C, stops them all.

    The caller works too, and never waits for a helper to start, so calls may nest.
    """
    if workers == 1 or len(items) <= 1:
        return [function(item) for item in items]
    queue, results = deque(enumerate(items)), dict[int, R]()
    errors, stop = list[Exception](), Event()
    signals = (*_stop_signals.get(), stop)

    def work() -> None:
        token = _stop_signals.set(signals)
        try:
            while task := _next_task(queue):
                checkpoint()
                results[task[0]] = function(task[1])
        except Exception as error:
            errors.append(error)
            stop.set()
        finally:
            _stop_signals.reset(token)

    helpers: list[Future[None]] = []
    try:
        helpers.extend(_helpers().submit(work) for _ in range(min(workers, len(items)) - 1))
        work()
        wait([helper for helper in helpers if not helper.cancel()])
    finally:
        stop.set()
        wait([helper for helper in helpers if not helper.cancel()])
    if errors:
        raise errors[0]
    return [results[index] for index in range(len(items))]


def _next_task(queue: deque[T]) -> T | None:
    try:
        return queue.popleft()
    except IndexError:
        return None


def slices(count: int, size: int) -> list[slice]:
    """`range(count)` in pieces of `size`, or of one if that is less."""
    size = max(size, 1)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def share_size(count: int, workers: int) -> int:
    """Enough for a few pieces a worker, since pieces differ in cost and cores run unevenly."""
    return count if workers == 1 else -(-count // (4 * workers))


def shares(count: int, workers: int, least: int = 1 << 14) -> list[slice]:
    """`range(count)` in pieces for the workers, of at least `least`."""
    return slices(count, max(least, share_size(count, workers)))
