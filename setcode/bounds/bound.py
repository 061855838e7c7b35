"""One redundancy, with where it comes from and how far to trust it."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["lower", "existence", "construction"]


@dataclass(frozen=True)
class Bound:
    """A redundancy in bits, whatever the alphabet.

    Parameters
    ----------
    bits : float
        log2 C(q^L, M), less log2 of the size of the code.
    source : str
        The name of the result.
    kind : {"lower", "existence", "construction"}
        No code has less; some code has no more, but no encoder is known; or an encoder is known.
    exact : bool
        False where the formula drops lower-order terms. It is then an estimate, and a real code
        may fall on either side of it.
    note : str, default ""
        How the result was applied, where that is not plain.

    Examples
    --------
    >>> from setcode import Channel, bounds
    >>> bound = bounds.lower(1000, 100, Channel(s=1))
    >>> bound.bits, bound.source, bound.kind, bound.exact
    (100.0, 'Corollary 5', 'lower', True)
    """

    bits: float
    source: str
    kind: Kind
    exact: bool
    note: str = ""
