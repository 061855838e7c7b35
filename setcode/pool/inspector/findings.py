"""What `inspect` finds."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass
from typing import Any

from setcode.pool.format.limits import Limits
from setcode.pool.inspector.plot import draw

ERROR_KINDS = ("substituted", "deleted", "inserted", "unknown")


@dataclass(frozen=True)
class PoolFindings:
    """One pool in some reads. Coverage and errors are measured on up to 4,096 of its strands.

    Parameters
    ----------
    size : int
        Bytes in the file.
    format : int
        The pool format, 1 or 2.
    length : int
        Nucleotides in a strand, without primers.
    strands, blocks : int
        In the pool, without the descriptor's strands.
    needed : int
        Strands that each block needs.
    check_bits : int
        The width of each strand's checksum.
    limits : Limits
        What every strand keeps to. Motifs are known only if a block decodes.
    primers : (str, str)
        Forward and reverse, as the reads show them: empty if trimmed, and led by any constant
        sequence that lies beyond them.
    share : float
        Of all the reads, those that hold any of its strands.
    coverage : float
        Reads a strand, on average. A pair of mates counts as one.
    coverage_histogram : list of float
        The share of strands with 0, 1, 2 … reads. A strand that could not be rebuilt has 0.
    error_rates : dict of str to float
        The share of bases that are "substituted", "deleted", "inserted" and "unknown" (N).
    errors_by_position : dict of str to list of float
        The same for each base of a strand, in the order that it was read.
    decodes : bool
        Whether the file comes out. Among several pools, `decode` needs the primers for that.
    margin : int or None
        If so, the least number of strands that a block could still lose.
    problem : str
        If not, why.

    Examples
    --------
    >>> from setcode import pool
    >>> (found,) = pool.inspect(list(pool.encode(b"GATTACA")) * 3).pools
    >>> found.size, found.coverage, found.decodes
    (7, 3.0, True)
    """

    size: int
    format: int
    length: int
    strands: int
    blocks: int
    needed: int
    check_bits: int
    limits: Limits
    primers: tuple[str, str]
    share: float
    coverage: float
    coverage_histogram: list[float]
    error_rates: dict[str, float]
    errors_by_position: dict[str, list[float]]
    decodes: bool
    margin: int | None
    problem: str


@dataclass(frozen=True)
class Findings:
    """What some reads hold.

    Parameters
    ----------
    reads : int
        Each mate counts as one.
    longest : int
        Nucleotides in the longest read, or pair of mates.
    pools : list of PoolFindings
        Those with most reads first.
    problem : str
        Why no pool is listed, if none is.

    Examples
    --------
    >>> from setcode import pool
    >>> found = pool.inspect(["ACGT" * 40])
    >>> found.reads, found.pools, found.problem[:17]
    (1, [], 'no pool was found')
    """

    reads: int
    longest: int
    pools: list[PoolFindings]
    problem: str = ""

    def as_dict(self) -> dict[str, Any]:
        """What `setcode inspect --json` prints.

        Returns
        -------
        dict
            Of plain values, with the names of the fields.

        Examples
        --------
        >>> from setcode import pool
        >>> pool.inspect(pool.encode(b"GATTACA")).as_dict()["pools"][0]["size"]
        7
        """
        return asdict(self)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw coverage, and errors by position, for up to six pools. It needs the `plot` extra.

        Parameters
        ----------
        path : path
            A .png, .svg or .pdf file, which is replaced.

        Examples
        --------
        >>> from setcode import pool
        >>> pool.inspect(pool.encode(b"GATTACA")).plot("run.png")  # doctest: +SKIP
        """
        draw(self, path)
