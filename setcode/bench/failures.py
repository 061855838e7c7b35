"""How often a decoder is right, refuses, or is wrong, on any channel."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import astuple, dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from setcode._checks import integer, shown
from setcode.channel import Channel, generator
from setcode.codes.base import SetCode
from setcode.errors import DecodeError, ParameterError

Progress: TypeAlias = Callable[[str, int, int], None]


@dataclass(frozen=True)
class FailureRate:
    """What `failure_rate` counted.

    Parameters
    ----------
    correct : int
        Trials that gave the message back.
    refused : int
        Trials that raised `DecodeError`.
    wrong : int
        Trials that gave another message.
    confidence : float, default 0.95
        Of the intervals, which are exact (Clopper–Pearson).

    Examples
    --------
    >>> rate = FailureRate(correct=990, refused=10, wrong=0)
    >>> rate.rate, [round(end, 4) for end in (*rate.interval, *rate.wrong_interval)]
    (0.01, [0.0048, 0.0183, 0.0, 0.0037])
    """

    correct: int
    refused: int
    wrong: int
    confidence: float = 0.95

    @property
    def trials(self) -> int:
        """How many there were."""
        return self.correct + self.refused + self.wrong

    @property
    def rate(self) -> float:
        """The share of trials that were refused or wrong."""
        return (self.refused + self.wrong) / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """The confidence interval of `rate`."""
        return _interval(self.refused + self.wrong, self.trials, self.confidence)

    @property
    def wrong_interval(self) -> tuple[float, float]:
        """The confidence interval of the share that were wrong."""
        return _interval(self.wrong, self.trials, self.confidence)


def failure_rate(
    code: SetCode,
    channel: Channel | None = None,
    trials: int = 1000,
    seed: int | None = None,
    *,
    confidence: float = 0.95,
    progress: Progress | None = None,
) -> FailureRate:
    """Send random messages through a channel, which may be harsher than the code's own.

    Parameters
    ----------
    code : SetCode
        The code under test.
    channel : Channel, optional
        Its whole budget is spent in each trial. By default the code's own. For an `EnzymaticCode`,
        "LM" errors move the lengths of runs.
    trials : int, default 1000
        How many messages.
    seed : int, optional
        Decides the messages and the errors.
    confidence : float, default 0.95
        Of the result's intervals.
    progress : callable, optional
        Called with (stage, trials done, trials in all) after each trial.

    Returns
    -------
    FailureRate

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> code = SequenceCode(100, 60, s=4)
    >>> failure_rate(code, Channel(s=4), trials=20, seed=0).correct
    20
    >>> failure_rate(code, Channel(s=5), trials=20, seed=0).refused
    20
    """
    check_code(code)
    channel = code.channel if channel is None else channel
    if not callable(getattr(channel, "transmit", None)):
        raise ParameterError(f"channel must be a Channel, not {shown(channel)}")
    if type(channel) is Channel and channel.errors == "LM":
        channel = type(code.channel)(*astuple(channel))
    if not isinstance(confidence, Real) or not 0 < confidence < 1:
        raise ParameterError(f"confidence={shown(confidence)} must lie between 0 and 1")
    trials, random, counts = integer("trials", trials, 1), generator(seed), Counter[str]()
    for done in range(1, trials + 1):
        bits = random.integers(2, size=code.message_bits, dtype=np.uint8)
        received = channel.transmit(code.encode_bits(bits), random)
        try:
            counts["correct" if np.array_equal(code.decode_bits(received), bits) else "wrong"] += 1
        except DecodeError:
            counts["refused"] += 1
        if progress:
            progress("trials", done, trials)
    return FailureRate(counts["correct"], counts["refused"], counts["wrong"], float(confidence))


def check_code(code: Any) -> SetCode:
    """A decoder of the user's own may be measured too, so this asks only for the members."""
    if isinstance(code, type) or not all(hasattr(code, name) for name in ("decode", "channel")):
        raise ParameterError(
            f"expected a code over sets, such as a SequenceCode, not {shown(code)}"
        )
    checked: SetCode = code
    return checked


def _interval(count: int, trials: int, confidence: float) -> tuple[float, float]:
    tail = (1 - confidence) / 2
    return 1 - _upper_end(trials - count, trials, tail), _upper_end(count, trials, tail)


def _upper_end(count: int, trials: int, tail: float) -> float:
    """The probability at which at most `count` events happen with probability `tail`."""
    if count == trials:
        return 1.0
    events = np.arange(count + 1)
    log_ways = np.append(0, np.cumsum(np.log((trials - events[:-1]) / events[1:])))
    low, high = 0.0, 1.0
    for _ in range(50):
        p = (low + high) / 2
        at_most = np.exp(log_ways + events * math.log(p) + (trials - events) * math.log1p(-p)).sum()
        low, high = (p, high) if at_most > tail else (low, p)
    return high
