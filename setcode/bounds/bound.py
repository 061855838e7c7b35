"""One number from the paper, with where it comes from and how far to trust it."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["lower", "existence", "construction"]


@dataclass(frozen=True)
class Bound:
    """A redundancy in bits, whatever the alphabet.

    `kind` is "lower" if no code has less, "existence" if some code has no more but no encoder is
    known, and "construction" if an encoder is known. `exact` is False where the formula drops
    lower-order terms: it is then an estimate, and a real code may fall on either side of it.
    `note` says how the result was applied, where that is not plain.
    """

    bits: float
    source: str
    kind: Kind
    exact: bool
    note: str = ""
