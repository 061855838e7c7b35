"""What a decoder used, repaired and lost."""

from dataclasses import dataclass, field

from setcode.errors import DecodeError


@dataclass
class Report:
    """The result of `decode_to`. Counts of strands leave out the descriptor's.

    A block's decoder stops early once it has a quarter of its spare strands in hand. So `lost` may
    include strands that it had no need to rebuild, and the true margin is at least `margin`.
    """

    size: int
    """Bytes in the file."""
    blocks: int
    strands: int
    """In the pool."""
    needed: int
    """Strands that each block needs."""
    margin: int
    """How many more strands the weakest decoded block could have lost."""
    reads: int = 0
    exact_reads: int = 0
    """Reads that hold a strand with no error."""
    exact: int = 0
    """Strands that were read with no error."""
    consensus: int = 0
    """Strands rebuilt from several noisy reads."""
    repaired: int = 0
    """Strands whose checksum held after one or two edits."""
    wrong: int = 0
    """Strands that were rebuilt wrongly, and that the outer code corrected."""
    missing: list[range] = field(default_factory=list)
    """The bytes of the blocks that could not be decoded."""
    missing_blocks: int = 0
    found_in_missing: int = 0
    """Strands found for those blocks."""
    diagnosis: str = ""
    """What the reads show of why those blocks fell short, if anything."""

    @property
    def lost(self) -> int:
        """Strands that were not found."""
        return self.strands - self.exact - self.consensus - self.repaired - self.wrong

    def shortfall(self) -> str:
        """Why bytes are missing, and which."""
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
    """The pool is known, but some of its blocks could not be decoded. `report` says which."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return self.report.shortfall()
