"""How a `SubstitutionCode` divides its strands. Stored strands depend on every choice made here."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from setcode._counting import ceil_log2
from setcode.addresses.base import AddressScheme
from setcode.addresses.header import MAX_DELTA, Header
from setcode.addresses.tags import Tags
from setcode.block.cyclic import MAX_LENGTH
from setcode.bodies.tensor import TensorBody
from setcode.codes.layout import Layout
from setcode.codes.salt import salt_bits_for
from setcode.kernels.reed_solomon import least_width

_FREE_PAIRS = 64
MOST_PAIRS = 1 << 36
"""The distance check compares pairs of prefixes, at about a nanosecond each. More is too slow."""


class Plan(NamedTuple):
    layout: Layout[TensorBody]
    pairs: int

    @property
    def practical(self) -> bool:
        return self.pairs <= MOST_PAIRS


def best_plan(
    M: int, L: int, symbol_bits: int, t: int, eps: int, addresses: str, *, s: int = 0
) -> Plan | None:
    """The plan with the most message bits among the quick ones, or else the quickest."""
    plans, delta, q = [], s + 2 * t, 1 << symbol_bits
    for scheme in _schemes(M, symbol_bits, delta, addresses):
        prefix = scheme.prefix_bits // symbol_bits
        if prefix <= 2 * eps or not TensorBody.fits(M, (L - prefix) * symbol_bits, delta):
            continue
        salt = salt_bits(M, prefix, q, eps)
        pairs = pairs_compared(M, prefix, q, eps)
        if salt is None or L - prefix > MAX_LENGTH:
            continue
        layout = Layout.of(scheme, TensorBody(M, L - prefix, symbol_bits, s, t, eps), salt)
        if layout and layout.message_bits:
            plans.append(Plan(layout, pairs))
    quick = quick_pairs(M)
    return min(plans, key=lambda p: (max(p.pairs, quick), -p.layout.message_bits), default=None)


def _schemes(M: int, symbol_bits: int, delta: int, addresses: str) -> Iterator[AddressScheme]:
    """A damaged strand is one address lost and one gained, so δ = s + 2t."""
    widths = [A for A in range(symbol_bits, 64, symbol_bits) if ceil_log2(M) <= A]
    if addresses != "header" and 2 * delta < M:
        yield from (Tags(M, delta, A, A) for A in widths if least_width(M, 2 * delta) <= A)
    if addresses != "tags" and delta <= MAX_DELTA:
        yield from (Header(M, delta, A) for A in widths)


@lru_cache(maxsize=4096)
def salt_bits(M: int, prefix: int, q: int, eps: int, reach: int = 255) -> int | None:
    """The union bound is tripled, since messages reach only some of the prefixes: over half."""
    changes = min(q - 1, 4 * reach)
    ball = sum(math.comb(prefix, errors) * changes**errors for errors in range(2 * eps + 1))
    return salt_bits_for(Fraction(3 * math.comb(M, 2) * ball, q**prefix))


def quick_pairs(M: int) -> int:
    """So few that they are no reason to lengthen the prefix."""
    return _FREE_PAIRS * max(M, 1 << 16)


def pairs_compared(M: int, prefix: int, q: int, eps: int) -> int:
    """By the distance check, on average."""
    blocks = 2 * eps + 1
    sizes = ((i + 1) * prefix // blocks - i * prefix // blocks for i in range(blocks))
    return sum(math.comb(M, 2) // int(q**size) for size in sizes)
