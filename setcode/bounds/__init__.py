"""Every bound and redundancy formula of Wei and Schwartz, in bits.

Each result is a function of `(M, L, channel, *, q=2)` that returns a `Bound`, or raises
`ParameterError` with the condition that fails. `table` gathers those that apply.

>>> from setcode import Channel
>>> best = lower(10**6, 200, Channel(s=4, t=2))
>>> best.source, round(best.bits, 2)
('Corollary 5', 1584.7)
"""

from contextlib import suppress

from setcode.bounds.bound import Bound
from setcode.bounds.constructions import (
    corollary_9,
    corollary_11,
    corollary_12,
    corollary_17,
    corollary_23,
    lemma_24,
)
from setcode.bounds.existence import corollary_19, lemma_18, theorem_14
from setcode.bounds.lenz import (
    lenz_2019_theorem_2,
    lenz_construction_1,
    lenz_construction_2,
    lenz_construction_3,
    lenz_construction_4,
    lenz_construction_5,
    lenz_corollary_1,
    lenz_theorem_3,
    lenz_theorem_4,
)
from setcode.bounds.lower_bounds import (
    corollary_5,
    corollary_7,
    lemma_4,
    lemma_13,
    lemma_20,
    lemma_21,
    theorem_15,
)
from setcode.bounds.setting import NotApplicable as _NotApplicable
from setcode.channel import Channel

__all__ = [
    "Bound",
    "corollary_5",
    "corollary_7",
    "corollary_9",
    "corollary_11",
    "corollary_12",
    "corollary_17",
    "corollary_19",
    "corollary_23",
    "lemma_4",
    "lemma_13",
    "lemma_18",
    "lemma_20",
    "lemma_21",
    "lemma_24",
    "lenz_2019_theorem_2",
    "lenz_construction_1",
    "lenz_construction_2",
    "lenz_construction_3",
    "lenz_construction_4",
    "lenz_construction_5",
    "lenz_corollary_1",
    "lenz_theorem_3",
    "lenz_theorem_4",
    "lower",
    "table",
    "theorem_14",
    "theorem_15",
]

_RESULTS = (
    # Lower bounds.
    corollary_5,
    corollary_7,
    lemma_13,
    theorem_15,
    lemma_20,
    lemma_21,
    lenz_corollary_1,
    # Codes with no known encoder.
    theorem_14,
    lemma_18,
    corollary_19,
    lenz_theorem_3,
    lenz_theorem_4,
    lenz_construction_2,
    # Constructions.
    corollary_9,
    corollary_11,
    corollary_12,
    corollary_17,
    corollary_23,
    lemma_24,
    lenz_construction_1,
    lenz_construction_3,
    lenz_construction_4,
    lenz_construction_5,
    lenz_2019_theorem_2,
)


def table(M: int, L: int, channel: Channel, *, q: int = 2) -> list[Bound]:
    """Every bound and published construction that applies: lower, existence, then construction."""
    bounds = []
    for result in _RESULTS:
        with suppress(_NotApplicable):
            bounds.append(result(M, L, channel, q=q))
    return bounds


def lower(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The highest exact lower bound on the redundancy; 0 bits if none applies."""
    trivial = Bound(0.0, "none", "lower", True, "the paper has no finite bound for this channel")
    exact = (b for b in table(M, L, channel, q=q) if b.kind == "lower" and b.exact)
    return max(exact, key=lambda bound: bound.bits, default=trivial)
