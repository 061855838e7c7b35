"""Checks on arguments, each raising a ParameterError that names the argument."""

import operator
import re
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

from setcode._types import U8, U64
from setcode.errors import ParameterError

T = TypeVar("T")

MAX_STRANDS = 10**8
MAX_LENGTH = 10**5
MAX_ALPHABET = 256


def shown(value: object) -> str:
    """A repr short enough for a message, whatever the value."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"{'-' * (value < 0)}2^{value.bit_length() - 1} or so"
    return reprlib.repr(value)


def integer(name: str, value: Any, low: int = 0, high: int | None = None) -> int:
    """`value` as an int from `low` to `high`. Floats and bools are refused."""
    try:
        if isinstance(value, bool | np.bool_):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        kind = type(value).__name__
        raise ParameterError(f"{name}={shown(value)} must be an integer, not {kind}") from None
    if number < low:
        raise ParameterError(f"{name}={shown(number)} is too small; it needs {name} >= {low}")
    if high is not None and number > high:
        raise ParameterError(f"{name}={shown(number)} is too large; it needs {name} <= {high}")
    return number


def choice(name: str, value: T, options: Collection[T]) -> T:
    """`value`, if it is one of `options` and of the same type."""
    for option in options:
        if isinstance(value, type(option)) and value == option:
            return option
    raise ParameterError(f"{name}={shown(value)} must be one of {', '.join(map(repr, options))}")


def integer_array(name: str, values: Any, ndim: int | None = None) -> np.ndarray[Any, Any]:
    """`values` as an array of integers or bools, not copied if it already is one."""
    try:
        array = np.asarray(values)
        if array.dtype.kind == "f" and not isinstance(values, np.ndarray):
            # numpy makes floats of an empty list, and of ints on both sides of 2^63.
            exact = np.asarray(values, object)
            if all(isinstance(value, int | np.integer) and value >= 0 for value in exact.flat):
                array = exact.astype(np.uint64)
    except (ValueError, TypeError) as error:
        raise ParameterError(f"{name} must be a rectangular array of integers") from error
    if array.dtype.kind not in "iub":
        raise ParameterError(f"{name} must hold integers of at most 64 bits, not {array.dtype}")
    if ndim is not None and array.ndim != ndim:
        raise ParameterError(f"{name} must be a {ndim}-D array, not one of shape {array.shape}")
    return array


def byte_view(name: str, data: Any) -> memoryview:
    """Any bytes-like object as flat bytes, not copied if it is contiguous."""
    try:
        view = memoryview(data)
    except (TypeError, ValueError):
        raise ParameterError(f"{name} must be bytes-like, not {type(data).__name__}") from None
    # Outside its fields' names, these letters in a format are memory addresses.
    if view.format != "B" and re.search(r"[OPz&]|Z(?![efdg])", re.sub(":.*?:", "", view.format)):
        raise ParameterError(
            f"{name} must be bytes-like, not an array of objects; join them into bytes first"
        )
    if not view.c_contiguous or not view.nbytes:
        return memoryview(view.tobytes())
    return view if view.format == "B" and view.ndim == 1 else np.frombuffer(view, np.uint8).data


def bit_array(name: str, values: Any, ndim: int, width: int) -> U8:
    """`values` as contiguous zeros and ones, `width` along the last axis."""
    array = integer_array(name, values, ndim)
    if array.shape[-1] != width:
        raise ParameterError(f"{name} has {array.shape[-1]} bits; it needs exactly {width}")
    if not all_below(array, 2):
        raise ParameterError(f"{name} must hold only zeros and ones")
    return np.ascontiguousarray(array, np.uint8)


def unsigned_array(name: str, values: Any, bits: int, ndim: int | None = None) -> U64:
    """`values` as a contiguous uint64 array, with every entry below 2^bits."""
    array = integer_array(name, values, ndim)
    if not all_below(array, 1 << bits):
        raise ParameterError(f"{name} must hold integers from 0 to 2^{bits} - 1")
    return np.require(array, np.uint64, ["C", "A"])


def all_below(array: np.ndarray[Any, Any], limit: int) -> bool:
    """Whether every entry lies in 0 … limit − 1."""
    if array.size == 0:
        return True
    small = limit >> 8 * array.itemsize > 0 or int(array.max()) < limit
    return small and (array.dtype.kind != "i" or int(array.min()) >= 0)
