"""Runs a stream of tasks on any `concurrent.futures.Executor`, a bounded number at a time."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeAlias, TypeVar

from setcode.errors import ParameterError
from setcode.pool.workers import checks
from setcode.pool.workers.dask_executor import DaskExecutor

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[str, int, int | None], None]
"""Told a stage's name, the bytes that it has done, and their total if that is known."""

_TICK_SECONDS = 0.2


def ignore_progress(stage: str, done: int, total: int | None) -> None:
    pass


def check_executor(executor: object) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise ParameterError(
            f"executor must be a concurrent.futures.Executor or None, not {executor!r}"
        )


def is_in_process(executor: Executor | None) -> bool:
    """Whether tasks share the caller's memory and open files."""
    return executor is None or isinstance(executor, ThreadPoolExecutor)


def count_workers(executor: Executor | None) -> int:
    """`Executor` has no public size, but the standard pools keep it where this looks."""
    if executor is None:
        return 1
    if cluster := DaskExecutor.of(executor):
        return cluster.count_threads()
    return max(int(getattr(executor, "_max_workers", os.cpu_count() or 1)), 1)


def check_shared(executor: Executor | None, paths: Sequence[str]) -> None:
    """Refuse workers that do not see these files and folders as the caller does.

    A cluster's workers are each asked. Any other executor is asked once.
    """
    if executor is None or is_in_process(executor):
        return
    paths = [os.path.abspath(path) for path in dict.fromkeys(paths)]
    look = partial(checks.look_at, paths)
    if cluster := DaskExecutor.of(executor):
        views = cluster.run_everywhere(look)
    else:
        views = {"of the executor": executor.submit(look).result()}
    checks.compare_views(paths, look(), views)


def run_in_order(
    task: Callable[..., Result],
    arguments: Iterable[tuple[Any, ...]],
    executor: Executor | None,
    *,
    per_worker: int = 2,
    tick: Callable[[], None] | None = None,
) -> Generator[Result, None, None]:
    """Like `Executor.map`, but takes arguments only as results are taken, so memory is bounded.

    `per_worker` tasks are in flight for each worker. `tick` is called now and then during a wait.
    """
    if executor is None:
        for each in arguments:
            yield task(*each)
        return
    executor = DaskExecutor.of(executor) or executor
    most_in_flight = per_worker * count_workers(executor)
    in_flight: deque[Future[Result]] = deque()

    def next_result() -> Result:
        while tick and wait([in_flight[0]], _TICK_SECONDS).not_done:
            tick()
        in_flight[0].exception()  # waits, while Ctrl-C can still cancel it
        return in_flight.popleft().result()

    try:
        for each in arguments:
            in_flight.append(executor.submit(partial(task, *each)))
            if len(in_flight) == most_in_flight:
                yield next_result()
        while in_flight:
            yield next_result()
    finally:
        for future in in_flight:
            future.cancel()
