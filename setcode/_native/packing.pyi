from collections.abc import Sequence
from typing import TypeVar

from setcode._types import I64, U32, U64

_Column = TypeVar("_Column", U32, U64)

STATE_BITS: int
MOST_TABLE_FIELDS: int

def cut(
    words: U64,
    at: int,
    stride: int,
    widths: bytes,
    pick: U32 | None,
    columns: Sequence[U64] | U64,
    first: int,
    end: int,
) -> None:
    """Fill the entries from `first` to `end` of each column. Row 0 starts at bit `at`."""

def paste(
    words: U64,
    at: int,
    stride: int,
    widths: bytes,
    columns: Sequence[U64] | U64,
    first: int,
    end: int,
) -> None: ...
def get_bits(words: U64, at: int, width: int) -> int: ...
def set_bits(words: U64, at: int, width: int, value: int) -> None: ...
def read_bytes(source: memoryview, words: U64, first: int, end: int) -> None:
    """Fill the words from `first` to `end`, with zeros where the bytes run out."""

class ByteWriter:
    """The first `size` bytes of a bit string, once each of its words has been written."""

    result: bytes
    def __init__(self, words: U64, size: int) -> None: ...
    def write(self, first: int, end: int) -> None: ...

def scramble(words: U64, bits: int, seed: int) -> None: ...

class DigitRun:
    bits: int
    def __init__(self, first: int, step: int, count: int, limit: int, least: int = 0) -> None: ...

class Stack:
    state: int
    def __init__(self, words: U64, cursor: int, state: int) -> None: ...
    def split(self, run: DigitRun, room: int = 0, spare: U64 | None = None) -> U64:
        """The digits, in an array of at least `room` entries: `spare`, if it has that size."""
    def join(self, run: DigitRun, digits: U64) -> None: ...
    def join_swaps(
        self, run: DigitRun, universe: int, draws: U64, elements: U64, order: U32
    ) -> None: ...
    def join_draws(self, run: DigitRun, elements: U64, swaps: U64) -> None: ...

def sort(keys: U64) -> tuple[U64, U32]: ...

class Sorter:
    ascending: U64
    order: U32
    def __init__(self, keys: U64) -> None: ...
    def count(self, first: int, end: int) -> U32: ...
    def deal(self, first: int, end: int, starts: U32) -> None: ...
    def finish(self, first: int, end: int, ends: U32) -> None: ...

class TableSorter:
    def __init__(
        self,
        words: U64,
        starts: I64,
        firsts: I64,
        row_words: int,
        widths: bytes,
        columns: Sequence[U64],
    ) -> None: ...
    def count(self, first: int, end: int) -> U32: ...
    def deal(self, first: int, end: int, starts: U32) -> None: ...
    def finish(self, first: int, end: int, ends: U32) -> None: ...

def find_places(ascending: U64, values: U64) -> I64: ...
def splice(
    column: _Column, dropped: I64, added: I64, fresh: _Column | None, room: _Column | None = None
) -> _Column:
    """In a new array, or at the start of `room`, which may overlap the column."""

def scaled_rank(elements: U64) -> int: ...
def scaled_unrank(rank: int, n: int) -> U64: ...
def find_neighbours(
    columns: Sequence[U64],
    widths: Sequence[int],
    symbol_bits: int,
    radius: int,
    block: int,
    partner: U32 | None,
    reach: int = 255,
) -> bool:
    """Without `partner`, whether two close words agree on this block."""
