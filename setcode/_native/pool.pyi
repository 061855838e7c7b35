from collections.abc import Iterator

from setcode._types import U8, U32, U64, Flags, Integers

class MotifMatcher:
    """The tables are those of csrc/pool/motifs.h."""

    def __init__(self, after_base: Integers, max_run: int, masks: U64, longest: int) -> None: ...
    def admits(self, letters: U8) -> Flags:
        """Which rows of capital letters hold no motif and no long run."""

class StrandFormat:
    length: int
    check_bits: int
    row_words: int
    record_size: int
    def __init__(
        self,
        length: int,
        block_bits: int,
        address_bits: int,
        seed: int,
        residue: int,
        check_bits: int = 24,
        salts: tuple[int, int, int, int, int] = ...,
    ) -> None: ...
    def write(self, block: int, rows: U64, letters: U8 | None = None) -> U8: ...
    def write_salted(
        self,
        block: int,
        rows: U64,
        letters: U8,
        matcher: MotifMatcher,
        head: bytes,
        tail: bytes,
        gc: Integers,
    ) -> bool:
        """Says whether it found salts for every row. `gc` is of uint16: see csrc/pool/salting.h."""
    def shortlist(self, records: U8, block: int, vacant: Flags) -> Flags: ...
    def cluster(self, records: U8) -> U32: ...
    def resolve(
        self,
        records: U8,
        members: U32,
        starts: U32,
        sizes: U32,
        edits: int,
        holdings: tuple[int, U8, U64] | None = None,
    ) -> tuple[Flags, Flags, U64, U64]:
        """For each cluster: whether it gave a strand, whether only a short check backs that, its
        block, and its row."""

def take_text(reads: Iterator[str], size: int) -> bytes:
    """The next reads, one a line, until they fill `size` bytes. Empty only when none is left."""

def strings(letters: U8) -> list[str]: ...
def composition(letters: U8) -> tuple[int, int, int]: ...
