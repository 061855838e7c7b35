"""Time by stage, for the benchmarks. It costs next to nothing unless someone is recording."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter

_seconds: ContextVar[dict[str, float] | None] = ContextVar("seconds", default=None)
_current: ContextVar[str | None] = ContextVar("current", default=None)


@contextmanager
def recording() -> Iterator[dict[str, float]]:
    """Collect the seconds that this thread spends in each stage."""
    seconds: dict[str, float] = {}
    token = _seconds.set(seconds)
    try:
        yield seconds
    finally:
        _seconds.reset(token)


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Name a block, or as a decorator a function. An inner stage's time is its own alone."""
    seconds = _seconds.get()
    if seconds is None:
        yield
        return
    outer, token, start = _current.get(), _current.set(name), perf_counter()
    try:
        yield
    finally:
        spent = perf_counter() - start
        _current.reset(token)
        seconds[name] = seconds.get(name, 0.0) + spent
        if outer is not None:
            seconds[outer] = seconds.get(outer, 0.0) - spent
