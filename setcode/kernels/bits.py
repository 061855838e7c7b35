"""Bit strings and packed rows, to and from columns of integers.

A bit string is a uint64 array whose first bit is the top bit of word 0. Packed rows are a 2-D
array of such strings, padded with zeros.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from setcode._native import packing as native
from setcode._parallel import for_shares, parallel_map, shares
from setcode._types import I64, U32, U64

NO_ROW = 0xFFFFFFFF
"""In an array of row numbers, a row that is missing."""

_LEAST_FIELDS = 1 << 16
"""Fewer are not worth a thread."""


def words_for(bits: int) -> int:
    return -(-bits // 64)


def even_widths(bits: int) -> tuple[int, ...]:
    """The fewest columns of at most 64 bits that hold `bits`, as even as can be, wider first.

    >>> even_widths(152)
    (51, 51, 50)
    """
    count = words_for(bits)
    return tuple((bits + count - 1 - column) // count for column in range(count))


@dataclass
class BitString:
    """A bit string and a position in it, which reading and writing advance."""

    words: U64
    at: int = 0

    def read(self, widths: Sequence[int], columns: U64, *, workers: int = 1) -> None:
        """Fill a column for each width from rows that lie end to end."""
        stride, rows = sum(widths), columns.shape[1]
        read_rows = partial(native.cut, self.words, self.at, stride, bytes(widths), None, columns)
        for_shares(read_rows, rows, workers, _least_rows(widths))
        self.at += rows * stride

    def write(self, widths: Sequence[int], columns: U64, *, workers: int = 1) -> None:
        stride, rows = sum(widths), columns.shape[1]
        write_rows = partial(native.paste, self.words, self.at, stride, bytes(widths), columns)
        self.at += rows * stride
        if workers == 1 or not stride:
            write_rows(0, rows)
            return
        # No two threads may touch one word, so a word's worth of rows between them waits.
        seam, parts = -(-64 // stride), shares(rows, workers, _least_rows(widths))
        ends = [max(part.stop - seam, part.start) for part in parts]
        parallel_map(lambda i: write_rows(parts[i].start, ends[i]), range(len(parts)), workers)
        for part, end in zip(parts, ends, strict=True):
            write_rows(end, part.stop)

    def read_string(self, bits: int) -> U64:
        """The next bits as a string of their own."""
        string, whole = np.empty(words_for(bits), np.uint64), bits // 64
        self.read([64], string[np.newaxis, :whole])
        string[whole:] = self.read_int(bits % 64) << (-bits % 64)
        return string

    def write_string(self, bits: int, string: U64) -> None:
        self.write([64], string[np.newaxis, : bits // 64])
        self.write_int(bits % 64, BitString(string, bits - bits % 64).read_int(bits % 64))

    def read_int(self, bits: int) -> int:
        start = self.at
        self.at += bits
        if bits <= 64:
            return native.get_bits(self.words, start, bits)
        end = words_for(self.at)
        value = int.from_bytes(self.words[start // 64 : end].byteswap().tobytes())
        return value >> (64 * end - self.at) & ((1 << bits) - 1)

    def write_int(self, bits: int, value: int) -> None:
        """Overwrite the next bits with a value below 2^bits."""
        if bits <= 64:
            native.set_bits(self.words, self.at, bits, value)
            self.at += bits
            return
        first, end = self.at // 64, words_for(self.at + bits)
        change = (self.read_int(bits) ^ value) << (64 * end - self.at)
        self.words[first:end] ^= np.frombuffer(change.to_bytes(8 * (end - first)), ">u8")


def from_bytes(data: memoryview, bits: int, workers: int = 1) -> U64:
    """A new bit string of `bits` bits: these bytes, then zeros."""
    words = np.empty(words_for(bits), np.uint64)
    for_shares(partial(native.read_bytes, data, words), len(words), workers, 2 * _LEAST_FIELDS)
    return words


def to_bytes(words: U64, size: int, workers: int = 1) -> bytes:
    """The first `size` bytes of a bit string."""
    writer = native.ByteWriter(words, size)
    for_shares(writer.write, words_for(8 * size), workers, 2 * _LEAST_FIELDS)
    return writer.result


def cut(
    rows: U64, start: int, widths: Sequence[int], pick: U32 | None = None, workers: int = 1
) -> U64:
    """The fields of each packed row from bit `start` on, one column for each width.

    With `pick`, entry i comes from row pick[i], and is zero for NO_ROW.
    """
    count = len(rows if pick is None else pick)
    columns = np.empty((len(widths), count), np.uint64)
    cut_rows = partial(native.cut, rows, start, 64 * rows.shape[1], bytes(widths), pick, columns)
    for_shares(cut_rows, count, workers, _least_rows(widths))
    return columns


def paste(
    columns: Sequence[U64] | U64,
    widths: Sequence[int],
    workers: int = 1,
    *,
    into: U64 | None = None,
) -> U64:
    """Packed rows made of these fields."""
    rows = np.empty((len(columns[0]), words_for(sum(widths))), np.uint64) if into is None else into
    paste_rows = partial(native.paste, rows, 0, 64 * rows.shape[1], bytes(widths), columns)
    for_shares(paste_rows, len(rows), workers, _least_rows(widths))
    return rows


def _least_rows(widths: Sequence[int]) -> int:
    return _LEAST_FIELDS // (len(widths) + 1)


def distinct_rows(rows: U64) -> I64:
    """The place of one copy of each different packed row."""
    as_items = np.ascontiguousarray(rows).view(f"V{8 * rows.shape[1]}")
    return np.unique(as_items, return_index=True)[1]
