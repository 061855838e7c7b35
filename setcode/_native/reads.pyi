from setcode._types import I64, U8, U64

def count_line_feeds(text: bytes) -> int: ...
def ascii_lines(text: bytes) -> list[str]:
    """Those that end in a line feed, without it. Several times faster than `str.split`."""

class Scanner:
    """One thread's. The properties are those of the last scan; see csrc/reads/scan.h."""

    def __init__(
        self,
        spelling: bytes,
        max_length: int,
        *,
        is_fastq: bool = False,
        stops_at_fault: bool = False,
        is_seeking: bool = False,
        naming: tuple[int, bool] | None = None,
    ) -> None: ...
    def scan(self, text: bytes, ending: int, seam: int) -> bytes: ...
    def scan_list(self, text: bytes, first: int) -> bytes: ...
    @property
    def read_count(self) -> int: ...
    @property
    def consumed(self) -> int: ...
    @property
    def faults(self) -> tuple[int, int, int, int]:
        """Their number; and of the first, its kind, its line's offset and its record's length."""
    @property
    def is_cut_off(self) -> bool: ...
    @property
    def is_done(self) -> bool: ...

def describe_named(reads: bytes) -> U64:
    """Three rows: the keys, the sides and the lengths."""

def named_boundary(reads: bytes, offset: int) -> int: ...
def named_to_text(reads: bytes) -> bytes: ...
def bucket_named(reads: bytes, shift: int) -> tuple[U8, I64]:
    """The reads in the order of one byte of their keys, and the 257 edges of its values."""

def pair_named(reads: bytes, shortest: int, across_sources: bool) -> tuple[bytes, bytes]:
    """The text of the pairs and short reads, and the named reads that still wait."""
