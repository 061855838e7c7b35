"""The redundancies of the paper's explicit constructions. All drop lower-order terms.

A construction applies to its own channel, and to any that its own includes.
"""

import math
from collections.abc import Callable
from itertools import count

from setcode._counting import ceil_log2
from setcode._setting import Setting
from setcode.bounds.bound import Bound
from setcode.bounds.setting import Conditions, formula, prepare
from setcode.channel import Channel


@formula
def corollary_9(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """δL + 4δ log log M, for any damage: Theorem 8 with addresses of 2 log M bits.

    For q > 2 the paper states only the first term, δL log q.

    For any errors and q, if L log q > 3 log M and M >= 2δ log M + 6δ log log M.

    Examples
    --------
    >>> round(corollary_9(10**6, 200, Channel(s=4, t=2)).bits)
    1738
    """
    at, need = prepare("Corollary 9", M, L, channel, q)
    need.some_error()
    need(at.strand_bits > 3 * at.log_M, "L log q > 3 log M")
    rows = at.delta * (2 * at.log_M + 6 * at.log_log_M)
    need(rows <= at.M, "M >= 2δ log M + 6δ log log M")
    if at.q > 2:
        return Bound(at.delta * at.strand_bits, need.source, "construction", False, "q-ary form")
    return Bound(at.delta * (at.L + 4 * at.log_log_M), need.source, "construction", False)


@formula
def corollary_11(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """M (L − Lₒ) + sLₒ + 4s log log M, for ε substitutions in every strand.

    Lₒ is the longest outer strand with Lₒ + ε (⌈log Lₒ⌉ + 1) ≤ L.

    For errors "S" and q = 2, if Lₒ > 3 log M and M >= 2s log M + 5s log log M.

    Examples
    --------
    >>> round(corollary_11(10**6, 200, Channel(t=10**6, eps=2, errors="S")).bits)
    18000000
    """
    at, need = prepare("Corollary 11", M, L, channel, q)
    need.binary()
    need.limited_damage("S")
    outer = longest_outer(at.L, lambda n: at.eps * (ceil_log2(n) + 1))
    _need_outer_code(at, need, outer)
    bits = at.M * (at.L - outer) + at.s * (outer + 4 * at.log_log_M)
    return Bound(bits, need.source, "construction", False, f"outer length {outer}")


@formula
def corollary_12(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """4Mε log Lₒ + sLₒ, for ε deletions in every strand.

    Lₒ is the longest outer strand with Lₒ + 4ε log Lₒ ≤ L.

    For errors "D" and q = 2, if Lₒ > 3 log M and M >= 2s log M + 5s log log M.

    Examples
    --------
    >>> round(corollary_12(10**6, 200, Channel(t=10**6, eps=2, errors="D")).bits)
    57197977
    """
    at, need = prepare("Corollary 12", M, L, channel, q)
    need.binary()
    need.limited_damage("D")
    outer = longest_outer(at.L, lambda n: 4 * at.eps * math.log2(n))
    _need_outer_code(at, need, outer)
    bits = 4 * at.M * at.eps * math.log2(outer) + at.s * outer
    return Bound(bits, need.source, "construction", False, f"outer length {outer}")


@formula
def corollary_17(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """(8t + 2) log M + 2tε ⌈log L⌉ + 8t log log M, for ε substitutions in t strands.

    For errors "S", s = 0 and q = 2, if L >= 4 log M + 4ε² + 1 and M >= 2t (L′ + 1) + 8t log L′,
    where L′ = 3 log M + 4ε² + 1.

    Examples
    --------
    >>> round(corollary_17(10**6, 200, Channel(t=2, eps=2, errors="S")).bits)
    492
    """
    at, need = prepare("Corollary 17", M, L, channel, q)
    need.binary()
    need.no_loss()
    need.limited_damage("S")
    _need_length(at, need, 4 * at.log_M + 4 * at.eps**2 + 1)
    _need_header_rows(at, need)
    bits = (8 * at.t + 2) * at.log_M + 2 * at.t * (at.eps * ceil_log2(at.L) + 4 * at.log_log_M)
    return Bound(bits, need.source, "construction", False)


@formula
def corollary_23(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """(8t + 2) log M + (2t + 1) ε log L, for ε errors of +1 (or all of −1) in t strands.

    For errors "LM", s = 0, k = 1 and an even q, if L >= (2t + 1)(3 log M + 4ε² + 2) + ε ⌈log L⌉ − 1
    and M >= 2t (L′ + 1) + 8t log L′, where L′ = 3 log M + 4ε² + 1.

    Examples
    --------
    >>> round(corollary_23(10**6, 300, Channel(0, 1, 1, "LM", 1), q=4).bits)
    224
    """
    at, need = prepare("Corollary 23", M, L, channel, q)
    need.no_loss()
    need.limited_damage("LM")
    need(at.magnitude == 1, "k_plus + k_minus = 1")
    need(at.q % 2 == 0, "an even q")
    header = (2 * at.t + 1) * (3 * at.log_M + 4 * at.eps**2 + 2)
    _need_length(at, need, header + at.eps * ceil_log2(at.L) - 1)
    _need_header_rows(at, need)
    bits = (8 * at.t + 2) * at.log_M + (2 * at.t + 1) * at.eps * at.log_L
    return Bound(bits, need.source, "construction", False)


@formula
def lemma_24(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """M ⌈2ε (1 − 1/p) log_p L⌉ log p, for ε limited-magnitude errors in every strand.

    p is the least prime above k₊ + k₋. A real BCH code can need more check symbols than this.

    For errors "LM" and q >= p, if the Lₒ bits that are left have Lₒ > 3 log M and M >= 2s log M +
    5s log log M.

    Examples
    --------
    >>> round(lemma_24(10**6, 200, Channel(0, 10**6, 2, "LM", 1), q=4).bits)
    16000000
    """
    at, need = prepare("Lemma 24", M, L, channel, q)
    need.limited_damage("LM")
    p = next(n for n in count(at.magnitude + 1) if all(n % d for d in range(2, n)))
    need(at.q >= p, f"q >= {p}")
    # The least c with p^(cp) ≥ L^(2ε(p − 1)); the rounding keeps exact powers of p on their side.
    checks = math.ceil(round(2 * at.eps * (1 - 1 / p) * math.log(at.L, p), 9))
    _need_outer_code(at, need, math.floor(at.strand_bits - checks * math.log2(p)))
    return Bound(at.M * checks * math.log2(p), need.source, "construction", False, f"p = {p}")


def longest_outer(L: int, check_bits: Callable[[int], float]) -> int:
    """The most bits that fit in L with their inner code's checks; 0 if none do."""
    return next((n for n in range(L, 0, -1) if n + check_bits(n) <= L), 0)


def _need_length(at: Setting, need: Conditions, shortest: float) -> None:
    need(shortest <= at.L, f"L >= {math.ceil(shortest)}")


def _need_outer_code(at: Setting, need: Conditions, outer: int) -> None:
    need(outer > 3 * at.log_M, "an outer length above 3 log M")
    need(at.s * (2 * at.log_M + 5 * at.log_log_M) <= at.M, "M >= 2s log M + 5s log log M")


def _need_header_rows(at: Setting, need: Conditions) -> None:
    """What the paper means by a large enough M: Theorem 16 has a row for each bit of its header."""
    address = 3 * at.log_M + 4 * at.eps**2 + 1
    rows = 2 * at.t * (address + 1) + 8 * at.t * math.log2(address)
    need(rows <= at.M, "M >= 2t (L′ + 1) + 8t log L′, where L′ = 3 log M + 4ε² + 1")
