"""`workers=`: kernels release the GIL, so threads are enough."""

import os
import sys
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextvars import ContextVar
from functools import cache
from queue import SimpleQueue
from threading import Event, Lock, Thread
from typing import TypeAlias, TypeVar

from setcode._checks import integer

T = TypeVar("T")
R = TypeVar("R")
Job: TypeAlias = Callable[[], object]

_MOST_WORKERS = 4 * (os.cpu_count() or 1)

_stop_signals: ContextVar[tuple[Event, ...]] = ContextVar("stop_signals", default=())


class _Offer:
    """Work that a helper may take up, until it is withdrawn."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work: Callable[[], None] | None = work
        self._busy = Lock()

    def take_up(self) -> None:
        with self._busy:
            if self._work:
                self._work()

    def withdraw(self) -> None:
        """Waits for the helper that took it up, if any."""
        with self._busy:
            self._work = None


class _Helpers:
    """Threads kept between calls, since a new one can take milliseconds to reach an idle core.

    A ThreadPoolExecutor would refuse work once the main thread has ended. These are daemons, which
    is safe because a helper works only while its caller waits.
    """

    def __init__(self) -> None:
        self._offers: SimpleQueue[_Offer] = SimpleQueue()
        self._lock = Lock()
        self._threads = self._idle = 0

    def post(self, offer: _Offer) -> None:
        """If no thread can start, nobody takes it up, and the caller does all the work."""
        with self._lock:
            if self._idle <= 0 and self._threads < _MOST_WORKERS and self._start():
                self._threads += 1
                self._idle += 1
            if self._threads:
                self._idle -= 1
                self._offers.put(offer)

    def _start(self) -> bool:
        if sys.is_finalizing():
            return False
        try:
            Thread(target=self._serve, name=f"setcode_{self._threads}", daemon=True).start()
        except RuntimeError:
            return False
        return True

    def _serve(self) -> None:
        while True:
            self._offers.get().take_up()
            with self._lock:
                self._idle += 1


_helpers = cache(_Helpers)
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
    errors, stop = list[BaseException](), Event()
    signals = (*_stop_signals.get(), stop)

    def work() -> None:
        token = _stop_signals.set(signals)
        try:
            while task := _next_task(queue):
                checkpoint()
                results[task[0]] = function(task[1])
        except BaseException as error:
            # Ctrl-C outranks the errors that it finds under way.
            errors.insert(len(errors) if isinstance(error, Exception) else 0, error)
            stop.set()
        finally:
            _stop_signals.reset(token)

    offers = [_Offer(work) for _ in range(min(workers, len(items)) - 1)]
    try:
        for offer in offers:
            _helpers().post(offer)
        work()
        for offer in offers:
            offer.withdraw()
    finally:
        stop.set()
        for offer in offers:
            offer.withdraw()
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


def for_shares(
    function: Callable[[int, int], object], count: int, workers: int, least: int = 1 << 14
) -> None:
    """`function(start, stop)` for each of the `shares`, on threads."""
    if workers == 1 or count <= least:
        function(0, count)
    else:
        parts = shares(count, workers, least)
        parallel_map(lambda part: function(part.start, part.stop), parts, workers)


def nothing() -> None:
    """The job that needs no thread."""


def alongside(first: Callable[[], R], second: Job, workers: int) -> R:
    """`first()`, with `second()` done meanwhile if there is a worker to spare, and else after."""
    if workers == 1 or second is nothing:
        result = first()
        second()
        return result
    results: list[R] = []
    parallel_map(lambda job: job(), [lambda: results.append(first()), second], 2)
    return results[0]
