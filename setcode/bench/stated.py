"""The complexity in M that the paper states for each channel's construction."""

import math
from collections.abc import Callable
from typing import NamedTuple

from setcode.codes.concatenated import ConcatenatedCode
from setcode.codes.deletion import DeletionCode
from setcode.codes.limited_magnitude import LimitedMagnitudeCode
from setcode.codes.sequence import SequenceCode
from setcode.codes.substitution import SubstitutionCode


class Stated(NamedTuple):
    words: str
    growth: Callable[[float], float] | None = None


_THEOREM_8 = {
    "encode": Stated("O(M³ log M)", lambda M: M**3 * math.log2(2 * M)),
    "decode": Stated("O(M³)", lambda M: M**3),
}

# Theorem 8 is also the outer code of the paper's concatenations.
_BY_CONSTRUCTION: dict[type, dict[str, Stated]] = {
    SequenceCode: _THEOREM_8,
    ConcatenatedCode: _THEOREM_8,
    SubstitutionCode: {"encode": Stated("poly(M)")},
    LimitedMagnitudeCode: {"encode": Stated("poly(M)")},
    DeletionCode: {"encode": Stated("no encoder")},
}


def stated_for(code: object, step: str) -> Stated | None:
    found = (steps for kind, steps in _BY_CONSTRUCTION.items() if isinstance(code, kind))
    return next(found, {}).get(step)
