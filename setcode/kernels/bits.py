"""Bit strings and packed rows, to and from columns of integers.

A bit string is a uint64 array whose first bit is the top bit of word 0. Packed rows are a 2-D
array of such strings, padded with zeros.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from setcode._native import packing as native
from setcode._parallel import parallel_map, shares, slices
from setcode._types import I64, U32, U64

NO_ROW = 0xFFFFFFFF
"""In an array of row numbers, a row that is missing."""

_PIECE_WORDS = 1 << 19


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

        def read_share(share: slice) -> None:
            at, size = self.at + share.start * stride, share.stop - share.start
            native.cut(self.words, at, stride, bytes(widths), None, size, list(columns[:, share]))

        parallel_map(read_share, shares(rows, workers), workers)
        self.at += rows * stride

    def write(self, widths: Sequence[int], columns: U64, *, workers: int = 1) -> None:
        stride, rows = sum(widths), columns.shape[1]

        def write_share(share: slice) -> None:
            at, size = self.at + share.start * stride, share.stop - share.start
            native.paste(self.words, at, stride, bytes(widths), size, list(columns[:, share]))

        # No two threads may touch one word, so 64 rows between their shares wait for the end.
        parts = shares(rows, workers)
        seams = [slice(part.stop - 64, part.stop) for part in parts[:-1]]
        parts[:-1] = [slice(part.start, part.stop - 64) for part in parts[:-1]]
        parallel_map(write_share, parts, workers)
        parallel_map(write_share, seams, 1)
        self.at += rows * stride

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
        first, end = self.at // 64, words_for(self.at + bits)
        self.at += bits
        value = int.from_bytes(self.words[first:end].byteswap().tobytes())
        return value >> (64 * end - self.at) & ((1 << bits) - 1)

    def write_int(self, bits: int, value: int) -> None:
        """Overwrite the next bits with a value below 2^bits."""
        first, end = self.at // 64, words_for(self.at + bits)
        change = (self.read_int(bits) ^ value) << (64 * end - self.at)
        self.words[first:end] ^= np.frombuffer(change.to_bytes(8 * (end - first)), ">u8")


def from_bytes(data: memoryview, bits: int, workers: int = 1) -> U64:
    """A new bit string of `bits` bits: these bytes, then zeros."""
    words = np.empty(words_for(bits), np.uint64)
    whole = len(data) // 8
    source = np.frombuffer(data, ">u8", whole)
    pieces = slices(whole, _PIECE_WORDS)
    parallel_map(lambda piece: np.copyto(words[piece], source[piece]), pieces, workers)
    words[whole:] = np.frombuffer(
        bytes(data[8 * whole :]).ljust(8 * len(words[whole:]), b"\0"), ">u8"
    )
    return words


def cut(
    rows: U64, start: int, widths: Sequence[int], pick: U32 | None = None, workers: int = 1
) -> U64:
    """The fields of each packed row from bit `start` on, one column for each width.

    With `pick`, entry i comes from row pick[i], and is zero for NO_ROW.
    """
    count = len(rows if pick is None else pick)
    columns = np.empty((len(widths), count), np.uint64)

    def cut_share(share: slice) -> None:
        source, picked = (rows[share], None) if pick is None else (rows, pick[share])
        size, targets = share.stop - share.start, list(columns[:, share])
        native.cut(source, start, 64 * rows.shape[1], bytes(widths), picked, size, targets)

    parallel_map(cut_share, shares(count, workers), workers)
    return columns


def paste(columns: Sequence[U64] | U64, widths: Sequence[int], workers: int = 1) -> U64:
    """Packed rows made of these fields."""
    rows = np.empty((len(columns[0]), words_for(sum(widths))), np.uint64)

    def paste_share(share: slice) -> None:
        size, sources = share.stop - share.start, [column[share] for column in columns]
        native.paste(rows[share], 0, 64 * rows.shape[1], bytes(widths), size, sources)

    parallel_map(paste_share, shares(len(rows), workers), workers)
    return rows


def distinct_rows(rows: U64) -> I64:
    """The place of one copy of each different packed row."""
    as_items = np.ascontiguousarray(rows).view(f"V{8 * rows.shape[1]}")
    return np.unique(as_items, return_index=True)[1]
