"""A block of whole lines, which is what the parsers take."""

from collections.abc import Iterator
from dataclasses import dataclass

# The longest reads on record have about 4 million bases. The limit bounds the readers' memory.
MAX_LENGTH = 1 << 24
SPACES = " \t\f\v\xa0"


def is_blank_or_comment(line: str) -> bool:
    """Whether a line between records says nothing."""
    return line.lstrip(SPACES)[:1] in ("", "#")


@dataclass(frozen=True)
class Lines:
    """Lines that each end in a line feed; `first` is the number of the first in its file."""

    data: bytes
    first: int

    def split(self, from_line: int = 0) -> list[str]:
        """As Latin-1, which takes any byte: sequences are ASCII, and names are not used."""
        return self.data.decode("latin-1").split("\n")[max(0, from_line - self.first) : -1]

    def numbered(self, from_line: int = 0) -> Iterator[tuple[int, str]]:
        """The same, each with its number."""
        return enumerate(self.split(from_line), max(from_line, self.first))
