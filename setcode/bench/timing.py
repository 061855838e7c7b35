"""Time a call by stage, and fit a power law."""

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import integer
from setcode._stages import recording
from setcode.errors import ParameterError

Result = TypeVar("Result")

ROUNDS = 7
_ENOUGH_SECONDS = 1


@dataclass(frozen=True)
class Timing:
    """The time of one call.

    Parameters
    ----------
    seconds : float
        Elapsed, in all.
    stages : dict of str to float
        The calling thread's seconds in each of setcode's steps, such as "sort", and in "other".

    Examples
    --------
    >>> timed(lambda: None)[1].stages.keys()
    dict_keys(['other'])
    """

    seconds: float
    stages: dict[str, float]


def timed(function: Callable[[], Result], *, rounds: int = ROUNDS) -> tuple[Result, Timing]:
    """The fastest of a few calls, since noise only ever adds.

    Parameters
    ----------
    function : callable
        Takes no argument.
    rounds : int, default 7
        The most calls. None starts after the first second, so a slow call is made once.

    Returns
    -------
    result : object
        What the last call returned.
    timing : Timing

    Examples
    --------
    >>> result, timing = timed(lambda: sum(range(1000)))
    >>> result, timing.seconds > 0
    (499500, True)
    """
    timings: list[Timing] = []
    for _ in range(integer("rounds", rounds, 1)):
        with recording() as stages:
            start = perf_counter()
            result = function()
            seconds = perf_counter() - start
        timings.append(Timing(seconds, stages | {"other": seconds - sum(stages.values())}))
        if sum(timing.seconds for timing in timings) > _ENOUGH_SECONDS:
            break
    return result, min(timings, key=lambda timing: timing.seconds)


def exponent(x: ArrayLike, y: ArrayLike) -> float:
    """The power of x that y grows as: the least-squares slope on log-log axes.

    Parameters
    ----------
    x, y : 1-D array of float
        Equally long and positive, with at least two different values of x.

    Returns
    -------
    float

    Examples
    --------
    >>> round(exponent([1, 10, 100], [3, 300, 30_000]), 6)
    2.0
    """
    try:
        pairs = np.array([x, y], float)
    except (TypeError, ValueError):
        raise ParameterError("x and y must be equally long lists of numbers") from None
    if pairs.ndim != 2 or len(np.unique(pairs[0])) < 2:
        raise ParameterError("an exponent needs at least two different values")
    if not (np.isfinite(pairs) & (pairs > 0)).all():
        raise ParameterError("an exponent needs positive values, as it is fitted on log-log axes")
    return float(np.polyfit(np.log(pairs[0]), np.log(pairs[1]), 1)[0])
