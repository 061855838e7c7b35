"""What the encoder reports of a pool."""

from __future__ import annotations

from dataclasses import dataclass

from setcode.pool.format.layout import CHECK_BITS
from setcode.pool.format.limits import Limits

_NO_LIMITS = Limits()


@dataclass(frozen=True)
class Summary:
    """The result of `encode_to` and `encode_file`.

    Parameters
    ----------
    size : int
        Bytes in the file.
    strands, blocks : int
        In the pool.
    length : int
        Nucleotides in a strand, with its primers.
    loss : float
        Losing each strand with this probability loses the file less than once in 10^6.
    least_gc, most_gc : float
        The extremes of the strands' share of G and C, with primers.
    longest_run : int
        Of equal bases, in any strand with its primers.
    version : int
        Of the pool format: 1 or 2.
    check_bits : int
        The width of each strand's checksum.
    limits : Limits
        Those that every strand keeps to.
    salt_bits : int
        What each strand spends on keeping to them.
    cost : float
        How many more strands the limits take, for the same protection: 0.03 is 3% more.
    gc_without_primers : (float, float), optional
        `least_gc` and `most_gc` as a limit counts them, if there is one.
    parts : tuple of str
        The files written, if the output's name has a ``*``.

    Examples
    --------
    >>> import io
    >>> from setcode import pool
    >>> summary = pool.encode_to(bytes(1000), io.BytesIO(), max_run=3)
    >>> summary.longest_run, str(summary.limits)
    (3, 'runs ≤ 3')
    """

    size: int
    strands: int
    length: int
    blocks: int
    loss: float
    least_gc: float
    most_gc: float
    longest_run: int
    version: int = 1
    check_bits: int = CHECK_BITS
    limits: Limits = _NO_LIMITS
    salt_bits: int = 0
    cost: float = 0.0
    gc_without_primers: tuple[float, float] | None = None
    parts: tuple[str, ...] = ()

    @property
    def bits_per_nucleotide(self) -> float:
        """With primers."""
        return 8 * self.size / (self.strands * self.length)
