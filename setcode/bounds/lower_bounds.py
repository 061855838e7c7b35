"""Lower bounds on redundancy. A bound for a channel holds for every channel that includes it."""

import math

from setcode import _counting
from setcode._checks import integer
from setcode._setting import MAX_STRANDS, Setting
from setcode.bounds.bound import Bound
from setcode.bounds.setting import Conditions, formula, prepare
from setcode.bounds.volumes import log2_ball, log2_binomial, log2_factorial
from setcode.channel import Channel
from setcode.errors import ParameterError


def lemma_4(n: int, weight: int, distance: int) -> float:
    """log2 of the most binary words of length n and this weight w, at Hamming distance 2τ or more.

    That is C(n, w − τ + 1) / C(w, w − τ + 1). Corollaries 5 and 7 apply it to the characteristic
    vectors of a code's sets.

    Parameters
    ----------
    n : int
        The length of a word.
    weight : int
        Its ones, from 1 to n.
    distance : int
        2τ: even, from 2 to 2w + 2.

    Returns
    -------
    float

    Examples
    --------
    >>> round(2 ** lemma_4(7, 3, 4))  # the Fano plane
    7
    """
    n = integer("n", n, 1)
    weight = integer("weight", weight, 1, min(n, MAX_STRANDS))
    distance = integer("distance", distance, 2, 2 * weight + 2)
    if distance % 2:
        raise ParameterError(f"distance={distance} must be even, such as {distance + 1}")
    shared = weight - distance // 2 + 1
    with _counting.precise():
        return float(_counting.log2_binomial(n, shared) - _counting.log2_binomial(weight, shared))


@formula
def corollary_5(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """log2 C(q^L − M + δ, δ) with δ = s + 2t, for any substitutions in t strands. Exact.

    Where the channel limits the damage, only its losses count: δ = s.

    For errors "S", "L" and "LM", and any q. Under "LM" too, δ = s.

    Examples
    --------
    >>> round(corollary_5(10**6, 200, Channel(s=4, t=2)).bits)
    1585
    """
    at, need = prepare("Corollary 5", M, L, channel, q)
    need.errors("S", "L", "LM")
    return _packing(at, need, 2 * at.t if at.any_damage and at.errors != "LM" else 0)


@formula
def corollary_7(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """log2 C(q^L − M + δ, δ) with δ = s + t, for any deletions in t strands. Exact.

    Where the channel limits the damage, only its losses count: δ = s.

    For errors "D", and any q.

    Examples
    --------
    >>> round(corollary_7(10**6, 200, Channel(s=4, t=2, errors="D")).bits)
    1191
    """
    at, need = prepare("Corollary 7", M, L, channel, q)
    need.errors("D")
    return _packing(at, need, at.t if at.any_damage else 0)


def _packing(at: Setting, need: Conditions, for_damage: int) -> Bound:
    """Lemma 4 at distance 2δ + 2, subtracted from log2 C(q^L, M) before it is evaluated."""
    delta = min(at.s + for_damage, at.M)  # from δ = M on, a code has one word
    need(delta > 0, "s >= 1, or any damage to t >= 1 strands")
    note = f"Lemma 4 with δ = {delta}" + (
        ", for the losses alone" if at.t and not for_damage else ""
    )
    return Bound(log2_binomial(at.words - at.M + delta, delta), need.source, "lower", True, note)


@formula
def lemma_13(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """t log M + tε log L for substitutions, and tε log L for deletions. Inexact.

    These are Theorems 7 and 9 of Lenz et al. (2020), for fixed t and ε.

    For errors "S", "L" and "D", and q = 2. We take fixed to mean t² <= M and ε log L <= L.

    Examples
    --------
    >>> round(lemma_13(10**6, 200, Channel(t=2, eps=2, errors="S")).bits)
    70
    """
    at, need = prepare("Lemma 13", M, L, channel, q)
    need.binary()
    need.limited_damage("S", "D", "L")
    need.few_damaged()
    need.few_errors(at.log_L)
    bits = at.t * at.eps * at.log_L
    if at.errors == "D":
        return Bound(bits, need.source, "lower", False, "Theorem 9 of Lenz et al. 2020")
    return Bound(
        bits + at.t * at.log_M, need.source, "lower", False, "Theorem 7 of Lenz et al. 2020"
    )


@formula
def theorem_15(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """log2 Σ C(M, i) (2^ε − 1)^i − 1 over i ≤ ⌊t/2⌋, for deletions. Exact.

    This is the last finite step of the proof, which holds for any t and ε if L > 3 log M + ε.

    For errors "D" and "L", t >= 2 and q = 2.

    Examples
    --------
    >>> round(theorem_15(10**6, 200, Channel(t=2, eps=2, errors="D")).bits)
    21
    """
    at, need = prepare("Theorem 15", M, L, channel, q)
    need.binary()
    need.limited_damage("D", "L")
    need(at.t >= 2, "t >= 2")
    shortest = (at.M**3).bit_length() + at.eps
    need(shortest <= at.L, f"L >= {shortest}")
    return Bound(log2_ball(at.M, at.t // 2, 2**at.eps - 1) - 1, need.source, "lower", True)


@formula
def lemma_20(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """sL log q + t log M + tε log(L (k₊ + k₋)) − log(s! t! ε!^t), for fixed s, t and ε. Inexact.

    For errors "LM", t < M − s and any q.

    Examples
    --------
    >>> round(lemma_20(10**6, 200, Channel(0, 2, 2, "LM", 1), q=4).bits)
    67
    """
    at, need = prepare("Lemma 20", M, L, channel, q)
    need.limited_damage("LM")
    need(not at.damages_all, "t < M − s")
    each = at.log_M + at.eps * math.log2(at.L * at.magnitude) - log2_factorial(at.eps)
    bits = at.s * at.strand_bits + at.t * each - log2_factorial(at.s) - log2_factorial(at.t)
    return Bound(bits, need.source, "lower", False)


@formula
def lemma_21(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """Mε log(L (k₊ + k₋)), when every strand may have limited-magnitude errors. Inexact.

    The term that it drops is O(M), which at practical lengths is not much smaller.

    For errors "LM", t = M − s and any q, if ε log(Lk) <= L log q.

    Examples
    --------
    >>> round(lemma_21(10**6, 200, Channel(0, 10**6, 2, "LM", 1), q=4).bits)
    15287712
    """
    at, need = prepare("Lemma 21", M, L, channel, q)
    need.limited_damage("LM")
    need(at.damages_all, "t = M − s")
    need.few_errors(math.log2(at.L * at.magnitude))
    return Bound(at.M * at.eps * math.log2(at.L * at.magnitude), need.source, "lower", False)
