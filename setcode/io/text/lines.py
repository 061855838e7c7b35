"""What the parsers take: blocks of whole lines, with marks where text is lost or a piece ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

# The longest reads on record have about 4 million bases. The limit bounds the readers' memory.
MAX_LENGTH = 1 << 24
SPACES = " \t\f\v\xa0"


def is_blank_or_comment(line: str) -> bool:
    """Whether a line between records says nothing. Pasted text keeps its Markdown fence."""
    text = line.lstrip(SPACES)
    return not text or text.startswith(("#", "```", "~~~"))


@dataclass(frozen=True)
class Lines:
    """Lines that each end in a line feed; `first` is the number of the first in its piece."""

    data: bytes
    first: int
    is_unterminated: bool = False
    """It is a file's last line, which had no line feed."""

    def numbered(self, from_line: int = 0) -> Iterator[tuple[int, str]]:
        """As Latin-1, which takes any byte: sequences are ASCII, and names are not used."""
        lines = self.data.decode("latin-1").split("\n")[max(0, from_line - self.first) : -1]
        return enumerate(lines, max(from_line, self.first))


class Loss(Enum):
    DAMAGED = auto()
    CUT_OFF = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class Gap:
    """A fault below the level of records. `remnant` is the line that it left unfinished."""

    loss: Loss
    problem: str = ""
    line: int = 0
    remnant: bytes = b""
    may_be_endless: bool = False
    """A line is too long, and is being skipped."""


@dataclass(frozen=True)
class Seam:
    """The end of a piece, after so many lines. What follows serves only to finish a record."""

    lines: int = 0


Chunk: TypeAlias = bytes | Gap | Seam
Block: TypeAlias = Lines | Gap | Seam
