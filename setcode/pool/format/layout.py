"""The shape of a pool: the five numbers in its descriptor, and all that follows from them."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import cached_property

from setcode._native.pool import StrandFormat

MIN_LENGTH = 60
MAX_LENGTH = 1000
MAX_BLOCK_STRANDS = 1 << 14
MAX_FILE_BYTES = (1 << 48) - 1
CHECK_BITS = 24
FILE_DIGEST_BYTES = 16
BLOCK_DIGEST_BYTES = 8
TRAILER_BYTES = FILE_DIGEST_BYTES + BLOCK_DIGEST_BYTES
_MAX_BLOCK_BITS = 48


def divide_up(total: int, part: int) -> int:
    return -(-total // part)


def bits_to_number(count: int) -> int:
    """The width of a field that holds 0 … count - 1."""
    return (count - 1).bit_length()


def body_bits(length: int, block_bits: int, address_bits: int) -> int:
    return 2 * length - CHECK_BITS - block_bits - address_bits


def block_capacity(data_strands: int, body_bits: int) -> int:
    """The bytes of a file that fit in a block."""
    return data_strands * body_bits // 8 - TRAILER_BYTES


def residue_from(digest: bytes) -> int:
    return int.from_bytes(digest[:3]) | 1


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
    """The first 32 bits of the file's SHA-256."""

    def __post_init__(self) -> None:
        if not MIN_LENGTH <= self.length <= MAX_LENGTH:
            raise ValueError(f"strands of {self.length} nt")
        if not 2 <= self.block_strands <= MAX_BLOCK_STRANDS:
            raise ValueError(f"blocks of {self.block_strands} strands")
        if not 1 <= self.data_strands <= self.block_strands:
            raise ValueError(f"{self.data_strands} data strands among {self.block_strands}")
        if self.block_bits > _MAX_BLOCK_BITS:
            raise ValueError(f"blocks too small for a file of {self.size} bytes")

    def _capacity(self, block_bits: int) -> int:
        bits = body_bits(self.length, block_bits, self.address_bits)
        return block_capacity(self.data_strands, bits) if bits > self.address_bits else 0

    @property
    def address_bits(self) -> int:
        return bits_to_number(self.block_strands)

    @cached_property
    def block_bits(self) -> int:
        """The narrowest field that numbers the blocks, given the room that it takes from them."""
        widths = range(_MAX_BLOCK_BITS + 1)
        enough = (bits for bits in widths if self._capacity(bits) << bits >= max(self.size, 1))
        return next(enough, len(widths))

    @property
    def row_bits(self) -> int:
        """The length of the outer code's strands."""
        return 2 * self.length - CHECK_BITS - self.block_bits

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

    def byte_range(self, first_block: int, stop_block: int) -> range:
        return range(first_block * self.block_bytes, min(stop_block * self.block_bytes, self.size))

    @property
    def identity(self) -> bytes:
        """Keys the whitening and every checksum, so that no pool accepts another's strands."""
        numbers = (self.length, self.size, self.block_strands, self.data_strands, self.key)
        return hashlib.sha256(b"".join(number.to_bytes(8) for number in numbers)).digest()

    def strand_format(self) -> StrandFormat:
        identity = self.identity
        seed, residue = int.from_bytes(identity[:8]), residue_from(identity[8:])
        return StrandFormat(self.length, self.block_bits, self.address_bits, seed, residue)
