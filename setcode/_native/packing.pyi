from collections.abc import Sequence

from setcode._types import U32, U64

STATE_BITS: int

def cut(
    words: U64,
    first: int,
    stride: int,
    widths: bytes,
    pick: U32 | None,
    rows: int,
    columns: Sequence[U64],
) -> None: ...
def paste(
    words: U64, first: int, stride: int, widths: bytes, rows: int, columns: Sequence[U64]
) -> None: ...
def to_bytes(words: U64, size: int) -> bytes: ...
def scramble(words: U64, bits: int, seed: int) -> None: ...

class DigitRun:
    bits: int
    def __init__(self, first: int, step: int, count: int, limit: int) -> None: ...
    def split(self, words: U64, cursor: int, state: int) -> tuple[U64, int, int]: ...
    def join(self, digits: U64, words: U64, cursor: int, state: int) -> tuple[int, int]: ...

class CoarseSort:
    keys: U64
    order: U32
    shift: int
    def __init__(self, keys: U64) -> None: ...
    def finish(self, first: int, end: int) -> None: ...

def subset_from_draws(universe: int, draws: U64, elements: U64, order: U32) -> None: ...
def subset_to_draws(universe: int, elements: U64, swaps: U64) -> None: ...
def scaled_rank(elements: U64) -> int: ...
def scaled_unrank(rank: int, n: int) -> U64: ...
def find_neighbours(
    columns: Sequence[U64],
    widths: Sequence[int],
    symbol_bits: int,
    radius: int,
    block: int,
    partner: U32 | None,
) -> bool:
    """Without `partner`, whether two close words agree on this block."""
