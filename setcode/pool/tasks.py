"""Runs a stream of tasks on any `concurrent.futures.Executor`, a bounded number at a time."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from functools import partial
from typing import Any, TypeAlias, TypeVar

from setcode.errors import ParameterError

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Told a stage's name, the bytes that it has done, and their total if that is known."""


def ignore_progress(stage: str, done: int, total: int | None) -> None:
    pass


def check_executor(executor: object) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise ParameterError(
            f"executor must be a concurrent.futures.Executor or None, not {executor!r}"
        )


def run_in_order(
    task: Callable[..., Result], arguments: Iterable[tuple[Any, ...]], executor: Executor | None
) -> Iterator[Result]:
    """Like `Executor.map`, but takes arguments only as results are taken, so memory is bounded."""
    if executor is None:
        for each in arguments:
            yield task(*each)
        return
    most_in_flight = 2 * _count_workers(executor)
    in_flight: deque[Future[Result]] = deque()
    try:
        for each in arguments:
            # As one opaque callable: Dask would search arguments for graphs of its own.
            in_flight.append(executor.submit(partial(task, *each)))
            if len(in_flight) == most_in_flight:
                yield in_flight.popleft().result()
        while in_flight:
            yield in_flight.popleft().result()
    finally:
        for future in in_flight:
            future.cancel()


def _count_workers(executor: Any) -> int:
    """`Executor` has no public size. The standard pools and Dask's keep it where this looks."""
    if hasattr(executor, "_max_workers"):
        return max(int(executor._max_workers), 1)
    if hasattr(getattr(executor, "_client", None), "nthreads"):
        return max(int(sum(executor._client.nthreads().values())), 1)
    return os.cpu_count() or 1
