"""Redundancies that some code reaches, though the paper gives no encoder for it."""

import math

from setcode.bounds.bound import Bound
from setcode.bounds.setting import formula, prepare
from setcode.bounds.volumes import log2_ball, log2_binomial, log2_factorial
from setcode.channel import Channel


@formula
def theorem_14(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """4ε log L, for ε deletions in one strand. Inexact.

    For errors "D", s = 0, t = 1 and q = 2.

    Examples
    --------
    >>> round(theorem_14(10**6, 200, Channel(t=1, eps=1, errors="D")).bits)
    31
    """
    at, need = prepare("Theorem 14", M, L, channel, q)
    need.binary()
    need.no_loss()
    need.limited_damage("D")
    need(at.t == 1, "t = 1")
    return Bound(4 * at.eps * at.log_L, need.source, "existence", False)


@formula
def lemma_18(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The Gilbert–Varshamov bound for limited-magnitude errors. Exact.

    It is log2 of C(M, s) C(M − s, t) C(M − s + t − 1, t) C(q^L, s) V^(2t), where
    V = Σ C(L, i) (k₊ + k₋)^i over i ≤ ε.

    For errors "LM", and any s, t and q.

    Examples
    --------
    >>> round(lemma_18(10**6, 200, Channel(0, 2, 2, "LM", 1), q=4).bits)
    135
    """
    at, need = prepare("Lemma 18", M, L, channel, q)
    need.errors("LM")
    need.some_error()
    bits = log2_binomial(at.M, at.s) + log2_binomial(at.words, at.s)
    if at.t:
        kept = at.M - at.s
        bits += log2_binomial(kept, at.t) + log2_binomial(kept + at.t - 1, at.t)
        bits += 2 * at.t * log2_ball(at.L, at.eps, at.magnitude)
    return Bound(bits, need.source, "existence", True)


@formula
def corollary_19(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The leading terms of Lemma 18, with k = k₊ + k₋. Inexact.

    For ε = L:      (s + 2t) log M + sL log q + 2tL log(k + 1).
    For t = M − s:  2M (ε log(Lk) + 1 − log ε!).
    Otherwise:      (s + 2t) log M + sL log q + 2tε log(Lk).

    For errors "LM", and any q.

    Examples
    --------
    >>> round(corollary_19(10**6, 200, Channel(0, 2, 2, "LM", 1), q=4).bits)
    141
    """
    at, need = prepare("Corollary 19", M, L, channel, q)
    need.errors("LM")
    need.some_error()
    common = at.delta * at.log_M + at.s * at.strand_bits
    log_ball = at.eps * math.log2(at.L * at.magnitude)
    if at.any_damage:
        bits, note = common + 2 * at.t * at.L * math.log2(at.magnitude + 1), "for ε = L"
    elif at.damages_all:
        bits, note = 2 * at.M * (log_ball + 1 - log2_factorial(at.eps)), "for t = M − s"
    else:
        bits, note = common + 2 * at.t * log_ball, "for fixed s, t and ε"
    return Bound(bits, need.source, "existence", False, note)
