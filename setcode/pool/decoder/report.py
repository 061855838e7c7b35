"""What a decoder used, repaired and lost."""

from dataclasses import dataclass, field

from setcode.errors import DecodeError


@dataclass
class Report:
    """The result of `decode_to`. Counts of strands leave out the descriptor's.

    A block's decoder stops early once it has a quarter of its spare strands in hand. So `lost` may
    include strands that it had no need to rebuild, and the true margin is at least `margin`.

    Parameters
    ----------
    size : int
        Bytes in the file.
    blocks, strands : int
        In the pool.
    needed : int
        Strands that each block needs.
    margin : int
        How many more strands the weakest decoded block could have lost.
    reads, exact_reads : int
        All the reads, and those that by themselves hold a strand with no error.
    exact : int
        Strands that a read, or a pair of mates, gave with no error.
    consensus : int
        Strands rebuilt from several noisy reads.
    repaired : int
        Strands whose checksum held after one or two edits.
    wrong : int
        Strands that were rebuilt wrongly, and that the outer code corrected.
    missing : list of range
        The bytes of the blocks that could not be decoded.
    missing_blocks, found_in_missing : int
        The number of those blocks, and of the strands found for them.
    diagnosis : str
        What the reads show of why those blocks fell short, if anything.

    Examples
    --------
    >>> import io
    >>> from setcode import pool
    >>> report = pool.decode_to(pool.encode(b"GATTACA"), io.BytesIO())
    >>> report.size, report.lost
    (7, 0)
    """

    size: int
    blocks: int
    strands: int
    needed: int
    margin: int
    reads: int = 0
    exact_reads: int = 0
    exact: int = 0
    consensus: int = 0
    repaired: int = 0
    wrong: int = 0
    missing: list[range] = field(default_factory=list)
    missing_blocks: int = 0
    found_in_missing: int = 0
    diagnosis: str = ""

    @property
    def lost(self) -> int:
        """Strands that were not found."""
        return self.strands - self.exact - self.consensus - self.repaired - self.wrong

    def shortfall(self) -> str:
        """Why bytes are missing, and which.

        Returns
        -------
        str

        Examples
        --------
        >>> Report(70, 1, 12, 9, 3, missing_blocks=1, found_in_missing=5).shortfall()
        'too few reads: found 5 strands, and 9 are needed'
        """
        found, needed = self.found_in_missing, self.needed * self.missing_blocks
        cause, count = "too few reads", f"found {found:,} strands, and {needed:,} are needed"
        if found >= needed:
            cause, count = "too few good reads", f"{count}, but some of those found are wrong"
        if self.diagnosis:
            count = f"{count}. {self.diagnosis}"
        if self.blocks == 1:
            return f"{cause}: {count}"
        named = [f"{each.start}-{each.stop - 1}" for each in self.missing]
        return (
            f"{cause} for {self.missing_blocks:,} of {self.blocks:,} blocks: {count}. "
            f"Missing bytes: {', '.join(named)}"
        )


class TooFewReadsError(DecodeError):
    """The pool is known, but some of its blocks could not be decoded.

    Parameters
    ----------
    report : Report
        It says which, and is kept as the attribute `report`.

    Examples
    --------
    >>> from setcode import pool
    >>> try:
    ...     pool.decode(list(pool.encode(bytes(3000)))[::2])
    ... except pool.TooFewReadsError as error:
    ...     error.report.missing
    [range(0, 3000)]
    """

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return self.report.shortfall()
