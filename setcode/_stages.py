"""Time by stage, for the benchmarks. It costs next to nothing unless someone is recording."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from time import perf_counter
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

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


class stage:
    """Name a block, or as a decorator a function. An inner stage's time is its own alone."""

    __slots__ = ("_name", "_outer", "_start")

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        if _seconds.get() is not None:
            self._outer, self._start = _current.get(), perf_counter()
            _current.set(self._name)

    def __exit__(self, *_: object) -> None:
        if (seconds := _seconds.get()) is not None:
            spent = perf_counter() - self._start
            _current.set(self._outer)
            seconds[self._name] = seconds.get(self._name, 0.0) + spent
            if self._outer is not None:
                seconds[self._outer] = seconds.get(self._outer, 0.0) - spent

    def __call__(self, function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def staged(*arguments: P.args, **options: P.kwargs) -> R:
            if _seconds.get() is None:
                return function(*arguments, **options)
            with stage(self._name):
                return function(*arguments, **options)

        return staged
