"""The checked parameters that every formula starts from, and the conditions that they share."""

import math
from dataclasses import dataclass

from setcode._checks import MAX_LENGTH, integer
from setcode.channel import Channel
from setcode.errors import ParameterError

MAX_STRANDS = 10**12
MAX_ALPHABET = 1 << 16


class NotApplicable(ParameterError):
    """The arguments are valid, but outside a result's conditions."""


@dataclass(frozen=True)
class Setting:
    """A shape and a channel, in normal form.

    If nothing can be damaged, `t` and `eps` are both 0. `eps` is at most L, which stands for any
    damage. `magnitude` is k₊ + k₋.
    """

    M: int
    L: int
    q: int
    s: int
    t: int
    eps: int
    errors: str
    magnitude: int

    @classmethod
    def of(cls, M: int, L: int, channel: Channel, q: int) -> "Setting":
        """Check the arguments. t = M is taken as every strand that is not lost."""
        M = integer("M", M, 1, MAX_STRANDS)
        L = integer("L", L, 1, MAX_LENGTH)
        q = integer("q", q, 2, MAX_ALPHABET)
        if not isinstance(channel, Channel):
            raise ParameterError(f"channel must be a Channel, not {type(channel).__name__}")
        shortest = next(n for n in range(1, M.bit_length() + 1) if q**n >= M)
        if shortest > L:
            raise ParameterError(
                f"L={L} is too short for M={M} distinct strands; it needs L >= {shortest}"
            )
        s = integer("s", channel.s, 0, M)
        t = M - s if channel.t == M else integer("t", channel.t, 0, M - s)
        eps = L if channel.eps is None else min(channel.eps, L)
        if not (t and eps):
            t = eps = 0
        return cls(M, L, q, s, t, eps, channel.errors, channel.k_plus + channel.k_minus)

    @property
    def delta(self) -> int:
        """The δ of a code for any damage to the t strands."""
        return self.s + (self.t if self.errors == "D" else 2 * self.t)

    @property
    def any_damage(self) -> bool:
        return self.eps == self.L

    @property
    def damages_all(self) -> bool:
        return 0 < self.t == self.M - self.s

    @property
    def log_M(self) -> float:
        return math.log2(self.M)

    @property
    def log_log_M(self) -> float:
        return math.log2(max(self.log_M, 1))

    @property
    def log_L(self) -> float:
        return math.log2(self.L)

    @property
    def strand_bits(self) -> float:
        return self.L * math.log2(self.q)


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

    def few_damaged(self) -> None:
        """The paper's "t is fixed". By t = √M the dropped log t! is half of t log M."""
        self(self._at.t**2 <= self._at.M, "a fixed t, taken to mean t² <= M")


def prepare(source: str, M: int, L: int, channel: Channel, q: int) -> tuple[Setting, Conditions]:
    """What each formula opens with."""
    setting = Setting.of(M, L, channel, q)
    return setting, Conditions(source, setting)
