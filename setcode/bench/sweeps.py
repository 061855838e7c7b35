"""Encode and decode time against one parameter."""

import json
import os
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from numbers import Real
from typing import Any

import numpy as np

from setcode._checks import choice, integer, shown
from setcode._plots import new_figure, save_figure
from setcode.bench.failures import Progress, check_code
from setcode.bench.stated import Stated, stated_for
from setcode.bench.timing import ROUNDS, Timing, exponent, timed
from setcode.channel import generator
from setcode.codes.base import SetCode
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.cpu import cpu_path

STEPS = ("encode", "decode")


@dataclass(frozen=True)
class Point:
    """One code of a sweep, and its times.

    Parameters
    ----------
    value : int or float
        What the code was built from.
    code : SetCode
        The code.
    encode, decode : Timing
        Of one message.

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> (point,) = sweep(lambda M: SequenceCode(M, 60, s=2), [100], rounds=1).points
    >>> point.code.M, point.decode.seconds > 0
    (100, True)
    """

    value: float
    code: SetCode
    encode: Timing
    decode: Timing


@dataclass(frozen=True)
class Sweep:
    """What `sweep` measured.

    Parameters
    ----------
    label : str
        The name of the parameter that was swept.
    points : tuple of Point
        One for each value, in the order given.

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> measured = sweep(lambda L: SequenceCode(100, L, s=2), [60, 600], rounds=1)
    >>> measured.label, [point.value for point in measured.points]
    ('L', [60, 600])
    """

    label: str
    points: tuple[Point, ...]

    def seconds(self, step: str) -> list[float]:
        """The time at each value.

        Parameters
        ----------
        step : {"encode", "decode"}
            Which time.

        Returns
        -------
        list of float

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> len(sweep(lambda M: SequenceCode(M, 60), [10, 100], rounds=1).seconds("encode"))
        2
        """
        step = choice("step", step, STEPS)
        return [getattr(point, step).seconds for point in self.points]

    def exponent(self, step: str) -> float:
        """The log-log slope of time against the value. Fixed costs make it low at small sizes.

        Parameters
        ----------
        step : {"encode", "decode"}
            Which time.

        Returns
        -------
        float

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> sweep(lambda M: SequenceCode(M, 60, s=2), [10**2, 10**5]).exponent("decode") < 3
        True
        """
        return exponent([point.value for point in self.points], self.seconds(step))

    def to_json(self) -> str:
        """All of it, with the exponents and what the paper states.

        Returns
        -------
        str
            An object with the keys "label", "cpu_path", "points", "exponents" and "paper". An
            exponent that cannot be fitted, and a complexity that is not stated, are null.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> text = sweep(lambda M: SequenceCode(M, 60, s=2), [10, 100], rounds=1).to_json()
        >>> json.loads(text)["paper"]
        {'encode': 'O(M³ log M)', 'decode': 'O(M³)'}
        """
        points = [
            {"value": point.value, "code": repr(point.code)}
            | {name: getattr(point.code, name) for name in ("M", "L", "q", "message_bytes")}
            | {step: asdict(getattr(point, step)) for step in STEPS}
            for point in self.points
        ]
        record = {
            "label": self.label,
            "cpu_path": cpu_path(),
            "points": points,
            "exponents": {step: self._exponent_if_any(step) for step in STEPS},
            "paper": {step: (stated := self._stated(step)) and stated.words for step in STEPS},
        }
        return json.dumps(record, indent=2)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Draw time against the value, beside the paper's complexity where it states one.

        Parameters
        ----------
        path : str or path, optional
            A file to write, of the kind that its extension names, such as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> figure = sweep(lambda M: SequenceCode(M, 60, s=2), [10, 100], rounds=1).plot()
        >>> figure.axes[0].get_xlabel()
        'M'
        """
        figure = new_figure(7, 4.4)
        axes = figure.subplots()
        values = np.array([point.value for point in self.points])
        order = np.argsort(values)
        for step, color in zip(STEPS, ("C0", "C1"), strict=True):
            slope = self._exponent_if_any(step)
            label = step if slope is None else f"{step}: exponent {slope:.2f}"
            seconds = np.array(self.seconds(step))[order]
            axes.plot(values[order], seconds, "o-", color=color, label=label)
            if (stated := self._stated(step)) and stated.growth:
                growth = np.array([stated.growth(float(value)) for value in values[order]])
                label = f"the paper's {stated.words}, from the same start"
                axes.plot(values[order], seconds[0] * growth / growth[0], ":", c=color, label=label)
            elif stated:
                axes.plot([], [], " ", label=f"the paper: {stated.words}")
        times = self.seconds("encode") + self.seconds("decode")
        axes.set(xscale="log" if values.min() > 0 else "symlog", yscale="log")
        axes.set(xlabel=self.label, ylabel="time (s)", ylim=(min(times) / 3, max(times) * 30))
        axes.set_title(repr(self.points[-1].code), wrap=True, fontsize="medium")
        axes.legend(loc="upper right")
        if path is not None:
            save_figure(figure, path)
        return figure

    def _exponent_if_any(self, step: str) -> float | None:
        values = {point.value for point in self.points}
        return self.exponent(step) if len(values) > 1 and min(values) > 0 else None

    def _stated(self, step: str) -> Stated | None:
        stated = {stated_for(point.code, step) for point in self.points}
        return stated.pop() if self.label == "M" and len(stated) == 1 else None


def sweep(
    build: Callable[[Any], SetCode],
    values: Iterable[float],
    *,
    label: str | None = None,
    rounds: int = ROUNDS,
    workers: int = 1,
    seed: int | None = 0,
    progress: Progress | None = None,
) -> Sweep:
    """Time a family of codes on a random message, with each channel's whole budget spent.

    Building the code and running the channel are not timed. A wrong result raises `DecodeError`.

    Parameters
    ----------
    build : callable
        Gives the code for a value.
    values : iterable of int or float
        Such as the numbers of strands.
    label : str, optional
        Their name. By default "M", "L", "q" or "δ" if the codes show that they are that.
    rounds : int, default 7
        As for `timed`: each time is the best of up to this many calls.
    workers : int, default 1
        Threads for each call.
    seed : int, default 0
        Decides the messages and the errors.
    progress : callable, optional
        Called with (stage, points done, points in all), before each point and at the end.

    Returns
    -------
    Sweep

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> measured = sweep(lambda M: SequenceCode(M, 200, s=4, t=2), [10**2, 10**3])
    >>> measured.label, len(measured.points)
    ('M', 2)
    """
    if not callable(build):
        raise ParameterError(f"build must be a function from a value to a code, not {shown(build)}")
    numbers = _numbers(values)
    rounds, random = integer("rounds", rounds, 1), generator(seed)
    codes = [check_code(build(value)) for value in numbers]  # so that a bad one is refused at once
    label, points = label or _label(numbers, codes), list[Point]()
    for value, code in zip(numbers, codes, strict=True):
        if progress:
            progress(f"{label} = {value:,}", len(points), len(codes))
        points.append(Point(value, code, *_round_trip(code, random, rounds, workers)))
    if progress:
        progress("done", len(points), len(codes))
    return Sweep(label, tuple(points))


def _numbers(values: Any) -> list[float]:
    listed = list(values) if isinstance(values, Iterable) else []
    if not listed or not all(isinstance(value, Real) for value in listed):
        raise ParameterError(f"values must be one or more numbers, not {shown(values)}")
    return [value.item() if isinstance(value, np.generic) else value for value in listed]


def _label(values: list[float], codes: list[SetCode]) -> str:
    for label, name in ("M", "M"), ("L", "L"), ("q", "q"), ("δ", "delta"):
        if values == [getattr(code, name, None) for code in codes]:
            return label
    return "value"


def _round_trip(
    code: SetCode, random: np.random.Generator, rounds: int, workers: int
) -> tuple[Timing, Timing]:
    data = random.bytes(code.message_bytes)
    options: dict[str, Any] = {} if workers == 1 else {"workers": workers}
    strands, encoding = timed(lambda: code.encode(data, **options), rounds=rounds)
    received = code.channel.transmit(strands, random)
    decoded, decoding = timed(lambda: code.decode(received, **options), rounds=rounds)
    if decoded != data:
        raise DecodeError(f"{code!r} returned the wrong message, within its budget")
    return encoding, decoding
