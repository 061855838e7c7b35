from typing import TypeAlias

from setcode._types import I64, U64, Flags

Rows: TypeAlias = tuple[U64, I64 | None, I64, Flags]
"""As `Strands` holds them: the words, each row's start unless all are alike, lengths, and wide."""

def look_up(among: Rows, wanted: Rows) -> I64:
    """For each wanted row, the place of the first that equals it, or -1."""

def maybe_unmatched(first: Rows, second: Rows) -> tuple[I64, I64]:
    """The places of each list's rows that the other lacks, and of some more, with all copies."""
