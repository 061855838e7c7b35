"""The descriptor: a pool's layout, written in strands that can be found with no knowledge of it.

It has two parts of 62 bits, or in format 2 up to eight. Each is written many times as a record of
60 nt: a strand of format 1's form, in which the block number whitens into a marker. The first
part's records are alike in every pool and every version, and the first part keys the others'.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence

import numpy as np

from setcode._native.pool import StrandFormat
from setcode._types import U8, U64
from setcode.pool.format import fields
from setcode.pool.format.layout import Layout, divide_up, residue_from

VERSION = 2
"""The newest that can be read."""
MARKER = b"TCAGCATCGTGA"
MARKERS = (MARKER, b"ACTCTGTGTCTC", b"GCTCTATCGCTA", b"CAATACCGCCAA")
"""A pool has the first, unless that breaks its limits."""
RECORD_LENGTH = 60
SERIAL_BITS = 10
RECORD_SALT_BITS = (0, 7, 14, 21)

_MARKER_BITS = 2 * len(MARKER)
_PART_BITS = 62
_FIRST_SEED = 0xD24DB8_9E3779B97F  # its first 24 bits are the marker
_FIRST_RESIDUE = 0x5E7C0D
_FIRST_FIELDS = (6, 10, 32, 14)  # in format 1: version, length, key, block strands - 1
_SECOND_FIELDS = (48, 14)  # size, data strands - 1
_LEAD_BITS = 8  # format 2's first part starts with the version and the choice of salt width
_PAIRS_BITS = 2

MARKER_BLOCKS = tuple(
    int(marker.translate(bytes.maketrans(b"ACGT", b"0123")), 4) ^ _FIRST_SEED >> 40
    for marker in MARKERS
)
"""The block number that whitens into each marker."""


def records_per_strand(length: int, spacer: int = 0) -> int:
    return 2 if length - spacer >= 2 * RECORD_LENGTH else 1


def strands_per_copy(length: int, spacer: int = 0, parts: int = 2) -> int:
    return parts // records_per_strand(length, spacer)


def most_strands(length: int) -> int:
    return (1 << SERIAL_BITS) // records_per_strand(length)


def record_format(first: int | None = None) -> StrandFormat:
    """The format of first parts, or of the other parts that go with a first."""
    seed, residue = _FIRST_SEED, _FIRST_RESIDUE
    if first is not None:
        digest = hashlib.sha256(first.to_bytes(8)).digest()
        seed, residue = int.from_bytes(seed.to_bytes(8)[:3] + digest[3:8]), residue_from(digest)
    return StrandFormat(RECORD_LENGTH, _MARKER_BITS, SERIAL_BITS, seed, residue)


def version_of(first: int) -> int:
    return _unpack(first, _FIRST_FIELDS)[0]


def parts_needed(first: int) -> int:
    return 2 + 2 * int(_bits_in([first])[:_PAIRS_BITS], 2) if version_of(first) == 2 else 2


def length_of(first: int) -> int:
    """Of the pool's strands."""
    if version_of(first) == 2:
        return int(_bits_in([first])[_PAIRS_BITS:][: fields.LENGTH_BITS], 2)
    return _unpack(first, _FIRST_FIELDS)[1]


def to_parts(layout: Layout) -> tuple[int, ...]:
    """With any salts zero."""
    if layout.version == 1:
        first = (1, layout.length, layout.key, layout.block_strands - 1)
        second = (layout.size, layout.data_strands - 1)
        return _pack(first, _FIRST_FIELDS), _pack(second, _SECOND_FIELDS)
    salt_bits, bits = layout.options.record_salt_bits, fields.to_bits(layout)
    room = _PART_BITS - salt_bits
    pairs = divide_up(_LEAD_BITS + _PAIRS_BITS + len(bits), 2 * room)
    bits = f"{0:0{_LEAD_BITS}b}{pairs - 1:0{_PAIRS_BITS}b}{bits}".ljust(2 * pairs * room, "0")
    first_part, *others = _unpack(int(bits, 2), (room,) * 2 * pairs)
    lead = 2 << 2 | RECORD_SALT_BITS.index(salt_bits)
    return (lead << _PART_BITS - _LEAD_BITS | first_part, *others)


def from_parts(parts: Sequence[int]) -> Layout:
    """Raises ValueError if they describe no pool."""
    version, length, key, last_strand = _unpack(parts[0], _FIRST_FIELDS)
    if version == 1:
        size, last_data_strand = _unpack(parts[1], _SECOND_FIELDS)
        return Layout(length, size, last_strand + 1, last_data_strand + 1, key)
    if version != 2:
        raise ValueError(f"format version {version}")
    layout = fields.from_bits(_bits_in(parts)[_PAIRS_BITS:], _salt_bits(parts[0]))
    if to_parts(layout) != tuple(parts):
        raise ValueError("fields that this setcode does not know")
    return layout


def to_rows(parts: Sequence[int], part: int, serials: U64, salts: U64) -> U64:
    """The rows of records that hold this part. Each serial must leave it modulo their number."""
    values = parts[part] ^ _salting(parts[0], part, salts)
    return np.stack((serials << 64 - SERIAL_BITS | values >> 8, values << 56), axis=1)


def from_row(row: U64, first: int | None = None) -> tuple[int, int]:
    """Which part a record of `record_format(first)` holds, or -1 for none, and that part."""
    serial, value = divmod((int(row[0]) << 64 | int(row[1])) >> 56, 1 << _PART_BITS)
    part = -(serial % 2) if first is None else serial % parts_needed(first) or -1
    first = value if first is None else first
    if salt_bits := _salt_bits(first):
        salt = value >> _salted_bits(first, part) & (1 << salt_bits) - 1
        value ^= int(_salting(first, part, np.array([salt], np.uint64))[0])
    return part, value


def record_letters(first: int | None, marker: bytes, rows: U64) -> U8:
    """The letters of the records of `record_format(first)` that have these rows."""
    return record_format(first).write(MARKER_BLOCKS[MARKERS.index(marker)], rows)


def salt_end(first: int, part: int) -> int:
    """The bits in a record up to the end of its salt."""
    return _MARKER_BITS + SERIAL_BITS + _PART_BITS - _salted_bits(first, part)


def record_offset(layout: Layout, row: U64) -> int:
    """Where a record starts in its strand."""
    serial, spacer = int(row[0]) >> 64 - SERIAL_BITS, layout.options.spacer
    return spacer + RECORD_LENGTH * (serial % records_per_strand(layout.length, spacer))


def write_strands(layout: Layout, count: int) -> U8:
    """The letters of descriptor strands 0 … count - 1 of a pool with no limits to keep to: one
    record or two, then random filler."""
    parts, each = to_parts(layout), records_per_strand(layout.length)
    records = np.empty((count * each, RECORD_LENGTH), np.uint8)
    for part in range(len(parts)):
        serials = np.arange(part, len(records), len(parts), dtype=np.uint64)
        rows = to_rows(parts, part, serials, np.zeros_like(serials))
        records[part :: len(parts)] = record_letters(parts[0] if part else None, MARKER, rows)
    filler_length = layout.length - each * RECORD_LENGTH
    noise = hashlib.shake_256(layout.identity).digest(count * filler_length)
    filler = np.frombuffer(b"ACGT", np.uint8)[np.frombuffer(noise, np.uint8) & 3]
    return np.hstack((records.reshape(count, -1), filler.reshape(count, filler_length)))


def _salt_bits(first: int) -> int:
    choice = first >> _PART_BITS - _LEAD_BITS & 3
    return RECORD_SALT_BITS[choice] if version_of(first) == 2 else 0


def _salted_bits(first: int, part: int) -> int:
    """How many of a part's bits follow its salt."""
    return _PART_BITS - _salt_bits(first) - _LEAD_BITS * (part == 0)


def _salting(first: int, part: int, salts: U64) -> U64:
    """What each salt adds to a part: itself, and a mask for the bits after it."""
    mask = (salts ^ salts >> 30) * 0xBF58476D1CE4E5B9
    mask = (mask ^ mask >> 27) * 0x94D049BB133111EB
    bits = _salted_bits(first, part)
    added: U64 = salts << bits | (mask ^ mask >> 31) >> 64 - bits
    return added


def _bits_in(parts: Sequence[int]) -> str:
    """What follows the salts of format 2's parts, joined."""
    return "".join(
        f"{value:0{_PART_BITS}b}"[-_salted_bits(parts[0], part) :]
        for part, value in enumerate(parts)
    )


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
