"""The choice of instruction set. Every path gives the same results."""

import os

from setcode._native.field import usable_paths
from setcode.errors import ParameterError

_USABLE = tuple(usable_paths())


def cpu_paths() -> list[str]:
    """The paths that this machine can run, best first.

    Returns
    -------
    list of str
        Some of "vpclmul", "vpclmul256", "pclmul" and "pmull", and then "portable".

    Examples
    --------
    >>> cpu_paths()[-1]
    'portable'
    """
    return list(_USABLE)


def cpu_path() -> str:
    """The path in use: the best, or the one that the variable SETCODE_CPU names.

    Returns
    -------
    str
        One of `cpu_paths()`.

    Examples
    --------
    >>> cpu_path() in cpu_paths()
    True
    """
    name = os.environ.get("SETCODE_CPU") or _USABLE[0]
    if name not in _USABLE:
        raise ParameterError(f"SETCODE_CPU={name!r} is not usable here; use {' or '.join(_USABLE)}")
    return name
