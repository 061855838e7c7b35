"""What every formula starts from: its setting, and the conditions that formulas share."""

import inspect
from collections.abc import Callable
from typing import TypeVar

from setcode._setting import Setting
from setcode.bounds.bound import Bound
from setcode.channel import Channel
from setcode.errors import ParameterError

Formula = TypeVar("Formula", bound=Callable[..., Bound | list[Bound]])

_PARAMETERS = """\
Parameters
----------
M : int
    Strands in a set, up to 10^12.
L : int
    Symbols in a strand, up to 100,000.
channel : Channel
    What a code must correct. t = M stands for every strand that is not lost.
q : int, default 2
    The size of the alphabet, up to 65,536.

"""
_RESULT = """\
Returns
-------
Bound
    In bits, whatever q is.

Raises
------
ParameterError
    Outside the result's conditions. It names the one that fails.

Notes
-----
Logarithms are to base 2. δ is s + 2t, or s + t for deletions. ε is `eps`, and k is `k_plus` +
`k_minus`. Any damage is ``eps=None``, or ε >= L.

"""


def formula(function: Formula) -> Formula:
    """Complete a docstring: every formula takes the same arguments, and most give the same."""
    page = inspect.getdoc(function) or ""
    if "Returns\n" in page:
        function.__doc__ = page.replace("Returns\n", f"{_PARAMETERS}Returns\n")
    else:
        function.__doc__ = page.replace("Examples\n", f"{_PARAMETERS}{_RESULT}Examples\n")
    return function


class NotApplicable(ParameterError):
    """The arguments are valid, but outside a result's conditions."""


class Conditions:
    """Raises `NotApplicable`, in the name of one result, for each condition that fails."""

    def __init__(self, source: str, setting: Setting) -> None:
        self.source = source
        self._at = setting

    def __call__(self, holds: bool, what: str) -> None:
        if not holds:
            raise NotApplicable(f"{self.source} needs {what}")

    def binary(self) -> None:
        self(self._at.q == 2, "q = 2")

    def no_loss(self) -> None:
        self(self._at.s == 0, "s = 0")

    def some_error(self) -> None:
        self(self._at.delta > 0, "s >= 1 or t >= 1")

    def errors(self, *kinds: str) -> None:
        self(self._at.errors in kinds, f"errors {' or '.join(map(repr, kinds))}")

    def damage(self, *kinds: str) -> None:
        """Some strands are damaged, by errors of one of these kinds."""
        self.errors(*kinds)
        self(self._at.t > 0, "t >= 1 and eps >= 1")

    def limited_damage(self, *kinds: str) -> None:
        """The same, and short of any damage."""
        self.damage(*kinds)
        self(not self._at.any_damage, "eps < L")

    def few_errors(self, bits: float) -> None:
        """The paper's "ε is fixed": a strand's errors, at `bits` each, say less than the strand."""
        self(
            self._at.eps * bits <= self._at.strand_bits,
            "a fixed eps, whose errors take fewer bits to name than a strand has",
        )

    def few_damaged(self) -> None:
        """The paper's "t is fixed". By t = √M the dropped log t! is half of t log M."""
        self(self._at.t**2 <= self._at.M, "a fixed t, taken to mean t² <= M")


def prepare(source: str, M: int, L: int, channel: Channel, q: int) -> tuple[Setting, Conditions]:
    """What each formula opens with."""
    setting = Setting.of(M, L, channel, q)
    return setting, Conditions(source, setting)
