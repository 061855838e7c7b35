from collections.abc import Sequence
from typing import TypeAlias

from setcode._native.pool import StrandFormat
from setcode._types import U8, U64, Integers

_Patterns: TypeAlias = Sequence[tuple[bytes, int]]
"""IUPAC letters, and the edits allowed."""
_Routed: TypeAlias = tuple[U64, U8, Integers]
"""The bin of each route, the records, and the record of each route."""

MAX_DEAD_CYCLES: int
LONGEST_CLIP: int

def cut_excerpts(
    text: bytes, markers: _Patterns, primers: _Patterns
) -> tuple[int, int, int, dict[tuple[int, int, int], list[bytes]]]:
    """The counts of sc_excerpts, and the excerpts by marker, edits and primers held."""

def unpack_excerpt(packed: bytes) -> tuple[bytes, int, int, int, bool]:
    """Its letters, start, edits, source and direction."""

def read_windows(strand_format: StrandFormat, windows: tuple[bytes, ...]) -> tuple[U64, U8]:
    """The rows of those that start with an exact strand, and the others as records."""

class Demultiplexer:
    def __init__(
        self,
        strand_format: StrandFormat,
        blocks: int,
        bins: int,
        *,
        markers: _Patterns,
        primers: _Patterns,
        primers_give_direction: bool,
        starts: Sequence[int],
        lead: int,
        insert: int,
        joining: int,
        dead_cycles: Sequence[int],
    ) -> None: ...
    def sort(
        self, text: bytes, sides_wanted: int
    ) -> tuple[list[int], tuple[U64, U64], _Routed, _Routed, bytes, list[tuple[bytes, bytes]]]:
        """Reads by fate, and those made exact by a join; blocks and rows; noisy records; windows;
        the marked lines; and the letters before and after some exact strands."""

def assemble(strand_format: StrandFormat, blocks: int, strands: int, windows: U8) -> _Routed: ...
def profile_reads(strands: U8, text: bytes) -> tuple[int, U64, U64]:
    """The fields of sc_profile."""
