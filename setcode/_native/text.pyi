from collections.abc import Callable, Iterator
from typing import Any

from setcode._types import I16, I64, U64, Flags

class RowReader:
    """Packs words as they come. `entries_of` reads those of a kind that it does not know."""

    def __init__(
        self, q: int, expected: int, bytes_are_lines: bool, entries_of: Callable[[Any], I16]
    ) -> None: ...
    def __len__(self) -> int: ...
    def add(self, words: list[Any]) -> None:
        """The list must be the caller's own, which nothing else can change."""
    def add_lines(self, lines: bytes, at: int) -> int:
        """Takes lines from `at` on while they are letters alone, and returns where it stopped."""
    def add_records(self, lines: bytes, at: int) -> int:
        """The same for FASTA records. Only the next title shows that one is whole."""
    def finish(self) -> tuple[U64, I64, Flags]:
        """The packed rows, their lengths, and which are wide."""

class RowView:
    """Packed rows as text or tuples."""

    def __init__(
        self, packed: U64, starts: I64 | None, lengths: I64, wide: Flags, q: int
    ) -> None: ...
    def __iter__(self) -> Iterator[str | tuple[int, ...]]: ...
    def row(self, row: int) -> str | tuple[int, ...]: ...
    def lines(self, first: int, end: int, title: bytes, nothing: bytes) -> bytes:
        """A line for each row, or `nothing` for an empty one, each after any title.

        A title is a line that ends in zeros, over which the row's number, from 1, is written.
        """
