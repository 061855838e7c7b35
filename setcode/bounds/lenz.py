"""Earlier work, as the paper's Tables I and II quote it. All of it is binary.

2020 is Lenz, Siegel, Wachter-Zeh and Yaakobi, "Coding over Sets for DNA Storage", and 2019 is the
ISIT paper on indexed sets that the tables cite. Their Theorems 7 and 9 are the paper's Lemma 13.
"""

import math

from setcode._counting import ceil_log2
from setcode._setting import Setting
from setcode.bounds.bound import Bound
from setcode.bounds.constructions import longest_outer
from setcode.bounds.setting import Conditions, formula, prepare
from setcode.channel import Channel

_LOG_E = math.log2(math.e)


def _prepare(result: str, M: int, L: int, channel: Channel, q: int) -> tuple[Setting, Conditions]:
    at, need = prepare(f"Lenz et al. {result}", M, L, channel, q)
    need.binary()
    need.some_error()
    return at, need


@formula
def lenz_corollary_1(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The lower bound (s + t) L + t log M, for any edits. Inexact.

    For errors "L" with any damage, and q = 2. We take fixed s and t to mean (s + t)² <= M.

    Examples
    --------
    >>> round(lenz_corollary_1(10**6, 200, Channel(s=4, t=2)).bits)
    1240
    """
    at, need = _prepare("2020, Corollary 1", M, L, channel, q)
    need.errors("L")
    need(at.any_damage or not at.t, "any damage")
    need((at.s + at.t) ** 2 <= at.M, "fixed s and t, taken to mean (s + t)² <= M")
    return Bound((at.s + at.t) * at.L + at.t * at.log_M, need.source, "lower", False)


@formula
def lenz_theorem_3(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The Gilbert–Varshamov bound 2t log M + 2tε log L, for substitutions. Inexact.

    For errors "S", s = 0 and q = 2.

    Examples
    --------
    >>> round(lenz_theorem_3(10**6, 200, Channel(t=2, eps=2, errors="S")).bits)
    141
    """
    at, need = _prepare("2020, Theorem 3", M, L, channel, q)
    need.no_loss()
    need.limited_damage("S")
    return Bound(2 * at.t * (at.log_M + at.eps * at.log_L), need.source, "existence", False)


@formula
def lenz_theorem_4(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The Gilbert–Varshamov bound t log M + 2tε log(L/2), for deletions. Inexact.

    For errors "D", s = 0 and q = 2.

    Examples
    --------
    >>> round(lenz_theorem_4(10**6, 200, Channel(t=2, eps=2, errors="D")).bits)
    93
    """
    at, need = _prepare("2020, Theorem 4", M, L, channel, q)
    need.no_loss()
    need.limited_damage("D")
    return Bound(at.t * (at.log_M + 2 * at.eps * (at.log_L - 1)), need.source, "existence", False)


@formula
def lenz_construction_1(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """M log e + δ (L − ⌈log M⌉), for any damage: an index and an MDS code. Inexact.

    For any errors and q = 2, if δ < M and L >= 2 ⌈log M⌉.

    Examples
    --------
    >>> round(lenz_construction_1(10**6, 200, Channel(s=4, t=2)).bits)
    1444135
    """
    at, need = _prepare("2020, Construction 1", M, L, channel, q)
    return Bound(_indexed(at, need, at.L, at.delta), need.source, "construction", False)


@formula
def lenz_construction_2(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """δL, for any damage: a constant-weight code, with no efficient encoder known. Inexact.

    For any errors and q = 2, if δ < M.

    Examples
    --------
    >>> round(lenz_construction_2(10**6, 200, Channel(s=4, t=2)).bits)
    1600
    """
    at, need = _prepare("2020, Construction 2", M, L, channel, q)
    need(at.delta < at.M, "δ < M")
    return Bound(float(at.delta * at.L), need.source, "existence", False)


@formula
def lenz_construction_3(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """(1 − c)/2 · M^c log M + δ M^(1−c) (L − log M), for any damage, at its best c. Inexact.

    c ranges over the values at which M^(1−c), the size of a group of strands, is a power of two
    from 2 up. Towards c = 1 the terms that the formula drops take over.

    For any errors and q = 2, if δ < M / 2.

    Examples
    --------
    >>> round(lenz_construction_3(10**6, 200, Channel(s=4, t=2)).bits)
    124223
    """
    at, need = _prepare("2020, Construction 3", M, L, channel, q)
    need(2 * at.delta < at.M, "δ < M / 2")
    groups = [1 << k for k in range(1, at.M.bit_length()) if at.delta << k < at.M]
    bits, group = min(
        (at.M / g * math.log2(g) / 2 + at.delta * g * (at.L - at.log_M), g) for g in groups
    )
    note = f"c = {1 - math.log2(group) / at.log_M:.2f}"
    return Bound(bits, need.source, "construction", False, note)


@formula
def lenz_construction_4(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """M rᵢ + rₒ, for ε errors in every strand: the concatenation of Lemma 10. Inexact.

    The tables leave both codes open. Here the outer one is Construction 1, and the inner one is
    that of Corollary 11 or 12, so that only the outer code tells this result from those.

    For errors "S" and "D", and q = 2.

    Examples
    --------
    >>> round(lenz_construction_4(10**6, 200, Channel(t=10**6, eps=2, errors="S")).bits)
    19442695
    """
    at, need = _prepare("2020, Construction 4", M, L, channel, q)
    need.limited_damage("S", "D")
    if at.errors == "S":
        outer = longest_outer(at.L, lambda n: at.eps * (ceil_log2(n) + 1))
    else:
        outer = longest_outer(at.L, lambda n: 4 * at.eps * math.log2(n))
    bits = at.M * (at.L - outer) + _indexed(at, need, outer, at.s)
    return Bound(bits, need.source, "construction", False, f"Lemma 10, outer length {outer}")


@formula
def lenz_construction_5(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """log(L + 1), for one deletion in one strand. Exact, for the best sum of checksums.

    For errors "D", s = 0, t = ε = 1 and q = 2.

    Examples
    --------
    >>> round(lenz_construction_5(10**6, 200, Channel(t=1, eps=1, errors="D")).bits)
    8
    """
    at, need = _prepare("2020, Construction 5", M, L, channel, q)
    need.no_loss()
    need.limited_damage("D")
    need(at.t == at.eps == 1, "t = eps = 1")
    return Bound(math.log2(at.L + 1), need.source, "construction", True)


@formula
def lenz_2019_theorem_2(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """M log e + 4t log M + 2tε log L, for substitutions in indexed strands. Inexact.

    For errors "S", s = 0 and q = 2.

    Examples
    --------
    >>> round(lenz_2019_theorem_2(10**6, 200, Channel(t=2, eps=2, errors="S")).bits)
    1442916
    """
    at, need = _prepare("2019, Theorem 2", M, L, channel, q)
    need.no_loss()
    need.limited_damage("S")
    bits = at.M * _LOG_E + 4 * at.t * at.log_M + 2 * at.t * at.eps * at.log_L
    return Bound(bits, need.source, "construction", False)


def _indexed(at: Setting, need: Conditions, length: int, delta: int) -> float:
    index = ceil_log2(at.M)
    need(delta < at.M, "δ < M")
    need(length >= 2 * index, "room for an index and a symbol of an MDS code, 2 ⌈log M⌉ bits")
    return at.M * _LOG_E + delta * (length - index)
