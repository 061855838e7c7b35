"""The descriptor: a pool's layout, written in strands that can be found with no knowledge of it.

It has two halves. Each is written many times as a record of 60 nt: a strand of the usual form, in
which the block number whitens into a fixed marker. The first half's format is the same for
every pool, and the first half keys the second's.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable

import numpy as np

from setcode._native.pool import StrandFormat
from setcode._types import U8, U64
from setcode.pool.format.layout import Layout, residue_from

VERSION = 1
MARKER = b"TCAGCATCGTGA"
RECORD_LENGTH = 60

_MARKER_BITS = 2 * len(MARKER)
_SERIAL_BITS = 10
_HALF_BITS = 62
_PADDING_BITS = 128 - _SERIAL_BITS - _HALF_BITS
_FIRST_SEED = 0xD24DB8_9E3779B97F  # its first 24 bits are the marker
_FIRST_RESIDUE = 0x5E7C0D
_FIRST_FIELDS = (6, 10, 32, 14)  # version, length, key, block strands - 1
_SECOND_FIELDS = (48, 14)  # size, data strands - 1


def strands_per_copy(length: int) -> int:
    return 1 if length >= 2 * RECORD_LENGTH else 2


def most_strands(length: int) -> int:
    return (1 << _SERIAL_BITS) // 2 * strands_per_copy(length)


def record_format(first_half: int | None = None) -> StrandFormat:
    """The format of first halves, or of the second halves that go with a first."""
    seed, residue = _FIRST_SEED, _FIRST_RESIDUE
    if first_half is not None:
        digest = hashlib.sha256(first_half.to_bytes(8)).digest()
        seed, residue = int.from_bytes(seed.to_bytes(8)[:3] + digest[3:8]), residue_from(digest)
    return StrandFormat(RECORD_LENGTH, _MARKER_BITS, _SERIAL_BITS, seed, residue)


def to_halves(layout: Layout) -> tuple[int, int]:
    first = (VERSION, layout.length, layout.key, layout.block_strands - 1)
    return _pack(first, _FIRST_FIELDS), _pack(
        (layout.size, layout.data_strands - 1), _SECOND_FIELDS
    )


def from_halves(first: int, second: int) -> Layout:
    """Raises ValueError if they describe no pool."""
    version, length, key, last_strand = _unpack(first, _FIRST_FIELDS)
    size, last_data_strand = _unpack(second, _SECOND_FIELDS)
    if version != VERSION:
        raise ValueError(f"format version {version}")
    return Layout(length, size, last_strand + 1, last_data_strand + 1, key)


def version_of(first_half: int) -> int:
    return _unpack(first_half, _FIRST_FIELDS)[0]


def from_row(row: U64) -> tuple[int, int]:
    """Which half a record holds, 0 or 1, and its value."""
    serial, half = divmod((int(row[0]) << 64 | int(row[1])) >> _PADDING_BITS, 1 << _HALF_BITS)
    return serial % 2, half


def write_records(halves: tuple[int, int], count: int) -> U8:
    """The letters of records 0 … count - 1, which hold the two halves in turn."""
    letters = np.empty((count, RECORD_LENGTH), np.uint8)
    for which, strand_format in enumerate((record_format(), record_format(halves[0]))):
        values = ((serial << _HALF_BITS | halves[which]) for serial in range(which, count, 2))
        rows = np.array([divmod(value << _PADDING_BITS, 1 << 64) for value in values], np.uint64)
        letters[which::2] = strand_format.write(0, rows.reshape(-1, 2))
    return letters


def write_strands(layout: Layout, count: int) -> U8:
    """The letters of descriptor strands 0 … count - 1: one record or two, then random filler."""
    records_each = 2 // strands_per_copy(layout.length)
    records = write_records(to_halves(layout), count * records_each).reshape(count, -1)
    filler_length = layout.length - records.shape[1]
    noise = np.frombuffer(
        hashlib.shake_256(layout.identity).digest(count * filler_length), np.uint8
    )
    filler = np.frombuffer(b"ACGT", np.uint8)[noise & 3].reshape(count, filler_length)
    return np.hstack((records, filler))


def _pack(values: Iterable[int], widths: Iterable[int]) -> int:
    packed = 0
    for value, width in zip(values, widths, strict=True):
        packed = packed << width | value
    return packed


def _unpack(packed: int, widths: tuple[int, ...]) -> list[int]:
    values = []
    for width in reversed(widths):
        packed, value = divmod(packed, 1 << width)
        values.append(value)
    return values[::-1]
