"""The shape of a pool: the numbers in its descriptor, and all that follows from them."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from setcode._native.pool import StrandFormat
from setcode.pool.format.limits import Limits

MIN_LENGTH = 60
MAX_LENGTH = 1000
MAX_BLOCK_STRANDS = 1 << 14
MAX_FILE_BYTES = (1 << 48) - 1
MIN_CHECK_BITS = 8
MAX_CHECK_BITS = 32
CHECK_BITS = 24
"""In format 1, and by default. Any narrower check is called short."""
FILE_DIGEST_BYTES = 16
SEAL_BYTES = 8
SHORTEST_FIRST_SEGMENT = 32
ALL_GC = 10_000
"""In hundredths of a percent."""
MAX_BLOCK_BITS = 48


def divide_up(total: int, part: int) -> int:
    return -(-total // part)


def bits_to_number(count: int) -> int:
    """The width of a field that holds 0 … count - 1."""
    return (count - 1).bit_length()


def residue_from(digest: bytes, check_bits: int = CHECK_BITS) -> int:
    return int.from_bytes(digest[:4]) >> 32 - check_bits | 1


class Salts(NamedTuple):
    """A strand is cut into segments, and each starts with a salt. Widths are in bits."""

    first: int = 0
    later_segments: int = 0
    spacing: int = 0
    """Nucleotides in a middle segment: a multiple of 4."""
    middle: int = 0
    last: int = 0

    @property
    def bits(self) -> int:
        later = self.later_segments
        return self.first + ((later - 1) * self.middle + self.last if later else 0)

    def edges(self, length: int) -> list[int]:
        """Where each segment starts, and the last one ends."""
        second = max(self.spacing, SHORTEST_FIRST_SEGMENT)
        return [0, *(second + i * self.spacing for i in range(self.later_segments)), length]


class Options(NamedTuple):
    """What format 2 adds to format 1. The defaults give format 1's strand."""

    check_bits: int = CHECK_BITS
    salts: Salts = Salts()
    max_run: int = 0
    """Zero for no limit."""
    least_gc: int = 0
    most_gc: int = ALL_GC
    motif_bytes: int = 0
    """Of the list of avoided motifs, which every block carries."""
    spacer: int = 0
    """Nucleotides before the first record of a descriptor strand."""
    record_salt_bits: int = 0

    def body_bits(self, length: int, block_bits: int, address_bits: int) -> int:
        return 2 * length - self.check_bits - self.salts.bits - block_bits - address_bits

    @property
    def trailer_bytes(self) -> int:
        return self.motif_bytes + FILE_DIGEST_BYTES + SEAL_BYTES

    def block_capacity(self, data_strands: int, body_bits: int) -> int:
        """The bytes of a file that fit in a block."""
        return data_strands * body_bits // 8 - self.trailer_bytes


PLAIN = Options()


@dataclass(frozen=True)
class Layout:
    """Raises ValueError if the numbers describe no pool: they may come from untrusted reads."""

    length: int
    """Nucleotides in a strand, without primers."""
    size: int
    """Bytes in the file."""
    block_strands: int
    data_strands: int
    """Any this many of a block's strands give its data."""
    key: int = 0
    """Some bits of a hash of the file."""
    version: int = 1
    options: Options = PLAIN

    def __post_init__(self) -> None:
        if not MIN_LENGTH <= self.length <= MAX_LENGTH:
            raise ValueError(f"strands of {self.length} nt")
        if not 2 <= self.block_strands <= MAX_BLOCK_STRANDS:
            raise ValueError(f"blocks of {self.block_strands} strands")
        if not 1 <= self.data_strands <= self.block_strands:
            raise ValueError(f"{self.data_strands} data strands among {self.block_strands}")
        if self.size > MAX_FILE_BYTES or self.block_bits > MAX_BLOCK_BITS:
            raise ValueError(f"blocks too small for a file of {self.size} bytes")
        if not 0 <= self.options.least_gc <= self.options.most_gc <= ALL_GC:
            raise ValueError("an empty range of GC content")
        if self.version > 1:
            self.strand_format()  # raises unless the check and the salts fit

    def _capacity(self, block_bits: int) -> int:
        bits = self.options.body_bits(self.length, block_bits, self.address_bits)
        return self.options.block_capacity(self.data_strands, bits) * (bits > self.address_bits)

    @property
    def address_bits(self) -> int:
        return bits_to_number(self.block_strands)

    @cached_property
    def block_bits(self) -> int:
        """The narrowest field that numbers the blocks, given the room that it takes from them."""
        widths = range(MAX_BLOCK_BITS + 1)
        enough = (bits for bits in widths if self._capacity(bits) << bits >= max(self.size, 1))
        return next(enough, len(widths))

    @property
    def row_bits(self) -> int:
        """The length of the outer code's strands."""
        return self.options.body_bits(self.length, self.block_bits, 0)

    @property
    def block_bytes(self) -> int:
        return self._capacity(self.block_bits)

    @property
    def blocks(self) -> int:
        return divide_up(max(self.size, 1), self.block_bytes)

    @property
    def spare_strands(self) -> int:
        """In each block."""
        return self.block_strands - self.data_strands

    @property
    def check_bits(self) -> int:
        return self.options.check_bits

    @property
    def salt_bits(self) -> int:
        """In each strand."""
        return self.options.salts.bits

    @property
    def max_run(self) -> int | None:
        return self.options.max_run or None

    @property
    def gc(self) -> tuple[float, float] | None:
        """In percent."""
        least, most = self.options.least_gc, self.options.most_gc
        return None if (least, most) == (0, ALL_GC) else (least / 100, most / 100)

    @property
    def has_motifs(self) -> bool:
        return self.options.motif_bytes > 0

    def limits(self, motifs: tuple[str, ...] = ()) -> Limits:
        """The motifs are not in the descriptor: any decoded block gives them."""
        return Limits(self.max_run, self.gc, motifs)

    def byte_range(self, first_block: int, stop_block: int) -> range:
        return range(first_block * self.block_bytes, min(stop_block * self.block_bytes, self.size))

    @property
    def identity(self) -> bytes:
        """Keys the whitening and every checksum, so that no pool accepts another's strands."""
        numbers = [self.length, self.size, self.block_strands, self.data_strands, self.key]
        if self.version > 1:
            numbers += (self.check_bits, *self.options.salts)
        return hashlib.sha256(b"".join(number.to_bytes(8) for number in numbers)).digest()

    def strand_format(self) -> StrandFormat:
        identity, check_bits = self.identity, self.check_bits
        if not MIN_CHECK_BITS <= check_bits <= MAX_CHECK_BITS:
            raise ValueError(f"a check of {check_bits} bits")
        return StrandFormat(
            self.length,
            self.block_bits,
            self.address_bits,
            int.from_bytes(identity[:8]),
            residue_from(identity[8:], check_bits),
            check_bits,
            self.options.salts,
        )
