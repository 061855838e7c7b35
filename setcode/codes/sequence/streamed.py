"""Encoding many short strands a piece at a time, so that their bodies never leave the cache.

`Layout` gives the same strands, but through a copy of the message, and then columns of it.
"""

from collections.abc import Callable
from functools import reduce
from typing import TypeAlias

import numpy as np

from setcode._parallel import nothing, parallel_map, slices
from setcode._stages import stage
from setcode._types import U64
from setcode.bodies.mds import MDSBody
from setcode.codes.layout import Layout
from setcode.codes.padding import mark_end
from setcode.kernels.bits import BitString, from_bytes, paste, words_for
from setcode.kernels.columns import PiecewiseEncoder

Message: TypeAlias = Callable[[int, int], U64]
"""The words of a bit string from one place up to another."""

_LEAST_ROWS = 1 << 17
_PIECE_ROWS = 2 * PiecewiseEncoder.PIECE_ROWS
_PAGE_WORDS = 512


def message_of(data: memoryview, pad: bool, workers: int) -> Message:
    def words(first: int, end: int) -> U64:
        # Only the head is read while the other workers have nothing to do.
        string = from_bytes(data[8 * first : 8 * end], 64 * (end - first), 1 if first else workers)
        if pad and 8 * first <= len(data) < 8 * end:
            mark_end(string, len(data) - 8 * first)
        return string

    return words


class StreamedRows:
    """Encodes for a layout that `suits` it."""

    def __init__(self, layout: Layout[MDSBody]) -> None:
        self._layout, self._M, body = layout, layout.addresses.M, layout.body
        self._widths, self._data_rows = body.widths, self._M - body.checks
        self._encoder = PiecewiseEncoder(body.widths, body.checks, self._M)

    @staticmethod
    def suits(layout: Layout[MDSBody]) -> bool:
        scheme, body = layout.addresses, layout.body
        plain = scheme.M >= _LEAST_ROWS and not scheme.header_rows and body.checks > 0
        return plain and bool(body.widths) and PiecewiseEncoder.suits(body.widths, body.checks)

    @stage("packing")
    def encode(self, message: Message, workers: int) -> U64:
        """The packed rows. It may overwrite the words that it is given."""
        layout, pieces = self._layout, slices(self._M, _PIECE_ROWS)
        widths = layout.addresses.widths + self._widths
        rows = np.empty((self._M, words_for(sum(widths))), np.uint64)
        # The packer rewrites the head of the string, and with it the first bodies.
        head = message(0, layout.packer.reach // 64)
        summaries: dict[int, U64] = {}

        def summarise(piece: slice, bodies: U64) -> None:
            with stage("bodies"):
                summaries[piece.start] = self._encoder.summary(bodies, piece.start)

        def use_idle_time() -> None:
            """What need not wait for the packer."""
            for piece in pieces:
                rows[piece].reshape(-1)[::_PAGE_WORDS] = 0  # page faults
                if self._bit_of(piece.start) >= layout.packer.reach:
                    summarise(piece, self._bodies(piece, head, message))

        def write(piece: slice) -> None:
            bodies = self._bodies(piece, head, message)
            if piece.start not in summaries:
                summarise(piece, bodies)
            paste([*(column[piece] for column in prefixes), *bodies], widths, into=rows[piece])

        overlaps = workers > 1 and layout.addresses.choices.size > 0
        prefixes = layout.prefixes_of(head, workers, use_idle_time if overlaps else nothing)
        parallel_map(write, pieces, workers)
        with stage("bodies"):
            checks = self._encoder.check_rows(reduce(np.bitwise_xor, summaries.values()))
        last = slice(self._data_rows, None)
        paste([*(column[last] for column in prefixes), *checks], widths, into=rows[last])
        return rows

    def _bit_of(self, row: int) -> int:
        return self._layout.packer.rest_start + min(row, self._data_rows) * sum(self._widths)

    def _bodies(self, piece: slice, head: U64, message: Message) -> U64:
        """As columns, with zeros for check rows."""
        bodies = np.empty((len(self._widths), piece.stop - piece.start), np.uint64)
        filled = max(self._data_rows - piece.start, 0)
        bodies[:, filled:] = 0
        at, end = self._bit_of(piece.start), words_for(self._bit_of(piece.stop))
        first = at // 64
        words = message(first, end)
        words[: max(len(head) - first, 0)] = head[first:end]
        BitString(words, at % 64).read(self._widths, bodies[:, :filled])
        return bodies
