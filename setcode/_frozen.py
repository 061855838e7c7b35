"""A base for objects that their constructor's arguments define wholly."""

import inspect
from functools import partial
from typing import Any


class Frozen:
    """Immutable, hashable and picklable, with a `repr` that rebuilds it.

    A subclass ends its `__init__` with `self._freeze(**every argument, checked)`. Tables that are
    built on first use go in a `functools.cached_property`.
    """

    _arguments: dict[str, Any]

    def _freeze(self, **arguments: Any) -> None:
        self._arguments = arguments

    def __setattr__(self, name: str, value: object) -> None:
        if "_arguments" in self.__dict__:
            raise AttributeError(f"{type(self).__name__} is immutable")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __repr__(self) -> str:
        parameters = inspect.signature(type(self)).parameters
        arguments = (
            f"{name}={value!r}"
            for name, value in self._arguments.items()
            if name not in parameters or value != parameters[name].default
        )
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._arguments), ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frozen) or type(other) is not type(self):
            return NotImplemented
        return self._arguments == other._arguments

    def __hash__(self) -> int:
        return hash((type(self), *self._arguments.values()))
