"""A finite lower bound for substitutions. It is ours; the paper's, Lemma 13, is asymptotic.

Let V be the number of words within ε of a word, and D that of the others within 2ε. From each set,
keep a maximal family of strands that are more than 2ε apart. Fix any k >= 1.

- The sets that keep at most M − k are rare. Each has k strands within 2ε of the M − k others, so
  they are at most C(M, k) · (MD / (q^L − M + 1))^k of all sets.
- In any other set the kept strands have disjoint balls, so each way to lose s of them and move up
  to t within their balls gives a different output. To keep its size at M − s, no strand may move
  onto one of the k − 1 others. That costs most where it bars every move of a few strands, as
  (a − 1)(b + 1) <= ab for a <= b. So n = M − k + 1 − ⌈(k − 1) / (V − 1)⌉ strands count as free.

Codewords have no output in common, so a code has at most the rare sets, and
C(q^L, M − s) / [C(n, s) · Σ C(n − s, i) (V − 1)^i] more, summed over i <= t.
"""

import math
from bisect import bisect_left
from functools import cache, partial

import numpy as np

from setcode._setting import Setting
from setcode.bounds.bound import Bound
from setcode.bounds.setting import formula, prepare
from setcode.bounds.volumes import log2_ball, log2_binomial
from setcode.channel import Channel


@formula
def sphere_packing(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """Close to log2 of the ways to lose s strands and substitute ε symbols in t others. Exact.

    This bound is ours. It packs spheres among the sets whose strands lie far apart, and counts the
    other sets separately. For errors "S" and "L" with eps < L, and any q. It needs strands long
    enough that few lie within 2 symbols of another.

    Examples
    --------
    >>> round(sphere_packing(10**6, 200, Channel(t=2, eps=2, errors="S")).bits, 1)
    67.5
    """
    at, need = prepare("Sphere packing", M, L, channel, q)
    need.limited_damage("S", "L")
    # A code for ε substitutions corrects fewer, and fewer leave more strands apart.
    crowded = bisect_left(range(at.eps + 1), True, 1, key=lambda e: _log2_crowding(at, e) >= 0)
    radii = range(1, crowded)
    need(len(radii) > 0, "strands so long that two of M seldom lie within 2 symbols")
    packing = cache(partial(_Packing, at))

    def estimate(eps: int) -> float:
        return packing(eps).estimate

    peak = bisect_left(radii[:-1], True, key=lambda eps: estimate(eps + 1) <= estimate(eps))
    eps = max(radii[peak], radii[-1], key=estimate)
    bits = packing(eps).bits()
    need(bits > 0, "strands so long that most of a set lies apart")
    note = "ours" + f", for {eps} of the substitutions" * (eps < at.eps)
    return Bound(bits, need.source, "lower", True, note)


def _log2_crowding(at: Setting, eps: int) -> float:
    """Of MD / (q^L − M + 1), with the word itself counted in D."""
    return at.log_M + log2_ball(at.L, 2 * eps, at.q - 1) - math.log2(at.words - at.M + 1)


class _Packing:
    """The bound for one ε. Every k gives a true bound, so rough logarithms may choose it."""

    def __init__(self, at: Setting, eps: int) -> None:
        self._at, self._crowding = at, _log2_crowding(at, eps)
        self._moves = _rounded_down(log2_ball(at.L, eps, at.q - 1)) - 1
        # log2 of C(q^L, M) / C(q^L, M − s)
        self._shrinkage = log2_binomial(at.words - at.M + at.s, at.s) - log2_binomial(at.M, at.s)
        sizes = range(1, bisect_left(range(at.M + 1), True, 1, key=lambda k: self._free(k) < at.s))
        crossing = bisect_left(sizes[:-1], True, key=lambda k: self._rare(k) >= self._packed(k))
        self.estimate, self._k = max(
            (_log2_of_both(self._rare(k), self._packed(k)), k)
            for k in sizes[max(crossing - 1, 0) : crossing + 3]
        )

    def bits(self) -> float:
        at, k, free = self._at, self._k, self._free(self._k)
        outputs = log2_binomial(free, at.s) + log2_ball(free - at.s, at.t, self._moves)
        rare = -log2_binomial(at.M, k) - k * self._crowding
        return _log2_of_both(rare, self._shrinkage + outputs)

    def _free(self, k: int) -> int:
        return self._at.M - (k - 1) - -(-(k - 1) // self._moves)

    def _rare(self, k: int) -> float:
        return -_rough_binomial(self._at.M, k) - k * self._crowding

    def _packed(self, k: int) -> float:
        """By the last term of the sum alone."""
        s, free = self._at.s, self._free(k)
        moved = min(self._at.t, free - s)
        outputs = _rough_binomial(free - s, moved) + moved * math.log2(self._moves)
        return self._shrinkage + _rough_binomial(free, s) + outputs


def _log2_of_both(rare: float, packed: float) -> float:
    """The redundancy of a code with 2^-rare of all sets, and 2^-packed of them more."""
    return -float(np.logaddexp2(-rare, -packed))


def _rough_binomial(n: int, k: int) -> float:
    return (math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)) / math.log(2)


def _rounded_down(log2_count: float) -> int:
    """A count from its logarithm, which is good to 10^-9: exact if small, and never too large."""
    if log2_count < 20:
        return round(2**log2_count)
    shift = max(int(log2_count) - 52, 0)
    return int(2 ** (log2_count - shift - 1e-8)) << shift
