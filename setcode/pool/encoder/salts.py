"""Sizes the salts: where they go and how wide they are, so that nearly every row finds some.

Under each salt a segment is a fresh random string. Going backwards along the strand, a table holds
the chance that the rest can be completed, by the automaton's state and the G and C so far. A base
averages four entries, and a salt of s bits turns a chance p into 1 - (1 - p)^(2^s).

The choice decides the strands, so all of it is in integers, and each chance is rounded down.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from setcode._types import U32, Integers
from setcode.errors import ParameterError
from setcode.pool.encoder.motifs import BLANK, FOUND, Motifs
from setcode.pool.encoder.request import Request
from setcode.pool.format.layout import CHECK_BITS, MAX_BLOCK_STRANDS, Salts

_PRECISION = 29
_CERTAIN = 1 << _PRECISION
# Work is counted in bases tried for one strand.
_QUICK_TRIES = 16
_MOST_WORK = 1 << 20
_SHORTEST_SPACING = 8
_MOST_SALT_BITS = 20
_MOST_SALT_PERCENT = 40
_FAILURES_A_BLOCK = 8  # about one block in this many may need another variant


class Salting(NamedTuple):
    """The segments and their later salts. The first salt depends on the block's size as well."""

    salts: Salts
    chance: int
    """That one value of the first salt can be completed to a strand."""
    work: int

    def for_blocks_of(self, strands: int) -> Salts:
        miss, bits = _CERTAIN - self.chance, 0
        while miss * strands * _FAILURES_A_BLOCK > _CERTAIN:
            miss, bits = -(-miss * miss >> _PRECISION), bits + 1
        return self.salts._replace(first=bits)


@lru_cache(maxsize=16)
def size_salts(request: Request) -> Salting:
    """Longer segments need less salt and more tries. Twice the tries must save 0.5% of a strand."""
    length, quick = request.length, _QUICK_TRIES * request.length

    def price(salting: Salting) -> int:
        bits = salting.for_blocks_of(MAX_BLOCK_STRANDS).bits
        return 200 * bits + length * (max(salting.work, quick) ** 2).bit_length()

    feasible: list[Salting] = []
    for cut in _cuts(length, request.check or CHECK_BITS):
        most_work = min((each.work for each in feasible), default=_MOST_WORK)
        if salting := _size(request, cut, most_work):
            feasible.append(salting)
            if salting.work <= quick:
                break
    if not feasible:
        raise unmet(request, "so few sequences comply that none can be found for most data")
    return min(feasible, key=price)


def unmet(request: Request, cause: str) -> ParameterError:
    limits = request.limits
    remedies = {
        "raise max_run": limits.max_run,
        "widen gc or move it towards 50%": limits.gc,
        "avoid fewer or longer motifs": limits.avoid,
        "try other primers": any(request.primers) and (limits.max_run or limits.avoid),
    }
    remedy = ", or ".join(text for text, applies in remedies.items() if applies)
    return ParameterError(
        f"the limits ({limits}) cannot be met in strands of {request.length} nt, or only at absurd "
        f"cost: {cause}. {remedy[0].upper()}{remedy[1:]}"
    )


def gc_corridor(request: Request, salts: Salts) -> list[tuple[int, int]]:
    """The fewest and most G and C from the strand's start to each edge of a segment.

    It leads to the limits in a straight line, with play that shrinks on the way.
    """
    length, (fewest, most) = request.length, request.gc_counts()
    corridor = [(0, 0)]
    for edge in salts.edges(length)[1:-1]:
        play = 1 + math.isqrt(salts.spacing) * (length - edge) // length
        low = max(fewest * edge // length - play, 0, fewest - (length - edge))
        corridor.append((low, min(most * edge // length + play, edge, most)))
    return [*corridor, (fewest, most)]


def _cuts(length: int, check_bits: int) -> Iterator[Salts]:
    """Ever shorter segments. The last keeps room for the check bits and a salt."""
    yield Salts()
    spacing = (length // 2 + 3) // 4 * 4
    while spacing >= _SHORTEST_SPACING:
        second = Salts(later_segments=1, spacing=spacing).edges(length)[1]
        room = length - second - max(check_bits // 2 + 8, spacing // 2)
        if room >= 0:
            yield Salts(later_segments=1 + room // spacing, spacing=spacing)
        spacing = min(spacing - 4, spacing * 5 // 24 * 4)


def _size(request: Request, salts: Salts, most_work: int) -> Salting | None:
    """Each later salt gives the worst count in the corridor 1.5 completions, on average."""
    motifs, edges = request.motifs, salts.edges(request.length)
    counts_gc = request.gc_counts() != (0, request.length)
    corridor = gc_corridor(request, salts) if counts_gc else None
    may_end = motifs.states_after(request.tail) != FOUND
    width = corridor[-1][1] - corridor[-1][0] + 1 if corridor else 1
    chances = np.outer(may_end, np.full(width, _CERTAIN)).astype(np.uint32)
    widths, work = [], 0
    for index in reversed(range(len(edges) - 1)):
        bases = edges[index + 1] - edges[index]
        ends = (corridor[index], corridor[index + 1]) if corridor else None
        least_chance = bases * _CERTAIN // max(most_work - work, 1)
        chances = _before_segment(motifs, chances, bases, ends, least_chance)
        state = BLANK if index else motifs.states_after(request.head)[BLANK]
        chance = int(chances[state].min())
        if chance <= least_chance:
            return None
        work += bases * _CERTAIN // chance
        if index:
            widths.append(((3 * _CERTAIN - 1) // (2 * chance)).bit_length())
            chances = _with_salt(chances, widths[-1])
    salts = salts._replace(last=sum(widths[:1]), middle=max(widths[1:], default=0))
    salting = Salting(salts, chance, work)
    return salting if _fits(request, salting.for_blocks_of(MAX_BLOCK_STRANDS)) else None


def _fits(request: Request, salts: Salts) -> bool:
    last_bits = 2 * (request.length - salts.edges(request.length)[-2])
    return (
        max(salts.first, salts.middle, salts.last) <= _MOST_SALT_BITS
        and salts.middle <= salts.spacing
        and salts.last + (request.check or CHECK_BITS) < last_bits
        and 100 * salts.bits <= _MOST_SALT_PERCENT * 2 * request.length
    )


def _before_segment(
    motifs: Motifs,
    chances: U32,
    bases: int,
    ends: tuple[tuple[int, int], tuple[int, int]] | None,
    least_chance: int,
) -> U32:
    """The table at a segment's start, from that at its end. Zeros if all is below `least_chance`.

    `ends` are the counts of G and C that the two tables cover, if they are counted.
    """
    (first_low, first_high), (low, high) = ends or ((0, 0), (0, 0))
    after_a, after_c, after_g, after_t = np.ascontiguousarray(motifs.after_base.T)
    for done in reversed(range(bases)):
        weak = chances.take(after_a, 0) + chances.take(after_t, 0)
        strong = chances.take(after_c, 0) + chances.take(after_g, 0)
        if ends:
            wider = np.zeros((len(chances), high - low + 2), np.uint32)
            wider[:, 1:] = weak
            wider[:, :-1] += strong
            start, low, high = low - 1, max(low - 1, first_low), min(high, first_high + done)
            chances = np.right_shift(wider[:, low - start : high - start + 1], 2)
        else:
            chances = np.right_shift(weak + strong, 2)
        if low > high or (done % 16 == 0 and chances.max() <= least_chance):
            return np.zeros((len(chances), 1), np.uint32)
    if (low, high) != (first_low, first_high):  # some count in the corridor leads nowhere
        return np.zeros((len(chances), 1), np.uint32)
    missed = _CERTAIN - min(math.ceil(motifs.chance_of_others * _CERTAIN), _CERTAIN)
    spared = missed**bases >> _PRECISION * (bases - 1)
    return _rounded_down(chances.astype(np.int64) * spared)


def _with_salt(chances: U32, bits: int) -> U32:
    misses = _CERTAIN - chances.astype(np.int64)
    for _ in range(bits):
        misses = -(-misses * misses >> _PRECISION)
    return (_CERTAIN - misses).astype(np.uint32)


def _rounded_down(products: Integers) -> U32:
    return (products >> _PRECISION).astype(np.uint32)
