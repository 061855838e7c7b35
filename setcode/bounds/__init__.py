"""Every bound and redundancy formula of Wei and Schwartz, and one bound of ours, in bits.

Each result is a function of `(M, L, channel, *, q=2)` that returns a `Bound`, or raises
`ParameterError` with the condition that fails. `table` gathers those that apply.

>>> from setcode import Channel
>>> best = lower(10**6, 200, Channel(s=4, t=2))
>>> best.source, round(best.bits, 2)
('Corollary 5', 1584.7)
"""

from contextlib import suppress

from setcode._counting import power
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
from setcode.bounds.setting import formula
from setcode.bounds.spheres import sphere_packing
from setcode.bounds.volumes import log2_binomial
from setcode.channel import Channel
from setcode.choice.design import candidates
from setcode.errors import ParameterError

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
    "sphere_packing",
    "table",
    "theorem_14",
    "theorem_15",
]

_RESULTS = (
    # Lower bounds.
    corollary_5,
    corollary_7,
    sphere_packing,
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


@formula
def table(M: int, L: int, channel: Channel, *, q: int = 2) -> list[Bound]:
    """Every bound and published construction that applies, then our second-edition codes.

    An estimate is left out where the terms that it drops take over: for a code, where it falls
    below a proven lower bound, and for a lower bound, where it rises above any code.

    Returns
    -------
    list of Bound
        Lower bounds, then existence results, then constructions.

    Examples
    --------
    >>> [(bound.source, round(bound.bits)) for bound in table(10**6, 200, Channel(4, 2), q=3)][:3]
    [('Corollary 5', 2521), ('Corollary 9', 2536), ('setcode: SequenceCode, tags', 2540)]
    """
    published, built = _applicable(M, L, channel, q), []
    with suppress(ParameterError):  # the bounds reach greater M and q than the codes do
        built = [(c.option, c.code) for c in candidates(M, L, channel, q=q, edition=2) if c.code]
    ours = [
        Bound(code.redundancy, f"setcode: {option.name}", "construction", True, "edition 2")
        for option, code in built
        if option.edition == 2
    ]
    floor = _highest_proven(published).bits
    upper = [b for b in published if b.kind != "lower" and (b.exact or b.bits >= floor)]
    one_codeword = log2_binomial(power(int(q), int(L)), int(M))
    ceiling = min([one_codeword, *(b.bits for b in upper), *(c.redundancy for _, c in built)])
    lowers = [b for b in published if b.kind == "lower" and (b.exact or b.bits <= ceiling)]
    return lowers + upper + ours


@formula
def lower(M: int, L: int, channel: Channel, *, q: int = 2) -> Bound:
    """The highest exact lower bound on the redundancy.

    Returns
    -------
    Bound
        0 bits, with the source "none", if none applies.

    Examples
    --------
    >>> best = lower(10**6, 200, Channel(t=2, eps=2, errors="S"), q=4)
    >>> best.source, round(best.bits, 1)
    ('Sphere packing', 73.8)
    """
    return _highest_proven(_applicable(M, L, channel, q))


def _applicable(M: int, L: int, channel: Channel, q: int) -> list[Bound]:
    bounds = []
    for result in _RESULTS:
        with suppress(_NotApplicable):
            bounds.append(result(M, L, channel, q=q))
    return bounds


def _highest_proven(bounds: list[Bound]) -> Bound:
    trivial = Bound(0.0, "none", "lower", True, "the paper has no finite bound for this channel")
    exact = (bound for bound in bounds if bound.kind == "lower" and bound.exact)
    return max(exact, key=lambda bound: bound.bits, default=trivial)
