"""A shape and a channel, checked and in normal form: where bounds and choices of code start."""

import math
from dataclasses import dataclass

from setcode._checks import MAX_LENGTH, integer
from setcode._counting import power
from setcode.channel import Channel
from setcode.errors import ParameterError

MAX_STRANDS = 10**12
MAX_ALPHABET = 1 << 16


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
        check_channel(channel)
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
    def words(self) -> int:
        return power(self.q, self.L)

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


def check_channel(channel: object) -> None:
    if not isinstance(channel, Channel):
        raise ParameterError(f"channel must be a Channel, not {type(channel).__name__}")
