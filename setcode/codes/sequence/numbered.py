"""With addresses="index", a row is its number and the message's next bits, so bytes need no detour.

`Layout` gives the same strands, through a bit string and columns. Here the message is copied once,
and the body code works on the packed rows where they lie.
"""

from dataclasses import dataclass

import numpy as np

from setcode._native.columns import Numbering, blank_bytes
from setcode._parallel import parallel_map, share_size, slices
from setcode._stages import stage
from setcode._types import U32, U64
from setcode.addresses.index import Index
from setcode.addresses.received import SortedStrands
from setcode.bodies.mds import MDSBody
from setcode.codes.layout import Layout
from setcode.codes.padding import MARK, NO_PADDING, NOT_WHOLE_BYTES
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW, words_for
from setcode.kernels.columns import fill_check_rows, restore_rows

_LEAST_COLUMNS = 3
_SHARE_WORDS = 1 << 16


@dataclass(frozen=True)
class Repaired:
    """A codeword: row i is received[source[i]], or at NO_ROW, the next of `restored`."""

    received: U64
    source: U32
    erased: U64
    """Where `source` is NO_ROW."""
    restored: U64
    """The erased rows, as far as the data reaches."""
    intact: int
    """How many of its strands were received."""


class NumberedRows:
    """Encodes and decodes bytes for a layout that `suits` it."""

    def __init__(self, layout: Layout[MDSBody]) -> None:
        self._addresses, self._body = layout.addresses, layout.body
        self._M, self._address_bits = layout.addresses.M, layout.addresses.address_bits
        self._data_rows, self._message_bytes = (
            self._M - layout.body.checks,
            layout.message_bits // 8,
        )
        body_bits = sum(layout.body.widths)
        self._row_words = words_for(self._address_bits + body_bits)
        self._numbering = Numbering(self._address_bits, body_bits)

    @staticmethod
    def suits(layout: Layout[MDSBody]) -> bool:
        """Narrower bodies are faster as columns, and a lone strand has no number."""
        numbered = isinstance(layout.addresses, Index) and layout.addresses.M > 1
        return numbered and len(layout.body.widths) >= _LEAST_COLUMNS

    def encode(self, data: memoryview, pad: bool, workers: int) -> U64:
        """The packed rows."""
        rows, message = (
            np.empty((self._M, self._row_words), np.uint64),
            np.frombuffer(data, np.uint8),
        )

        def number(share: slice) -> None:
            self._numbering.number(message, MARK if pad else 0, share.start, share.stop, rows)

        with stage("packing"):
            parallel_map(number, self._shares(workers), workers)
            checks = rows[self._data_rows :]
            checks[:, -1] = 0
            checks[:, 0] = self._numbers(np.arange(self._data_rows, self._M, dtype=np.uint64))
        with stage("bodies"):
            fill_check_rows(rows, self._address_bits, self._body.widths, self._body.checks, workers)
        return rows

    def repair(self, ordered: SortedStrands, workers: int) -> Repaired:
        """The nearest codeword, if erasures + 2·errors are within the checks."""
        source, body = self._addresses.recover(ordered, workers).source, self._body
        # A check row matters only if it may be one of the strands that collide.
        stop = self._M if len(ordered.collisions) else self._data_rows
        with stage("bodies"):
            erased, restored = restore_rows(
                ordered.rows, source, self._address_bits, body.widths, body.checks, stop, workers
            )
        source[erased.view(np.int64)] = NO_ROW
        intact = self._M - len(erased)
        if len(ordered.collisions) and len(erased):
            restored[:, 0] |= self._numbers(erased)
            collisions = ordered.rows[ordered.collisions]
            places = np.searchsorted(erased, collisions[:, 0] >> (64 - self._address_bits))
            intact += int((restored.take(places, 0, mode="clip") == collisions).all(1).sum())
        below = np.searchsorted(erased, np.uint64(self._data_rows))
        return Repaired(ordered.rows, source, erased, restored[:below], intact)

    @stage("packing")
    def data(self, codeword: Repaired, pad: bool, workers: int) -> bytes:
        """The bytes that `encode` took; DecodeError if there are none."""
        rows, whole = (codeword.received, codeword.source), 8 * self._message_bytes
        bits = self._numbering.trimmed_bits(
            *rows, codeword.restored, self._data_rows, 0 if pad else whole
        )
        if bits > whole:
            raise DecodeError(NOT_WHOLE_BYTES)
        if pad and bits % 8 != 1:
            raise DecodeError(NO_PADDING)
        data = blank_bytes(bits // 8)

        def join(share: slice) -> None:
            restored = codeword.restored[np.searchsorted(codeword.erased, np.uint64(share.start)) :]
            self._numbering.join(*rows, restored, share.start, share.stop, data)

        parallel_map(join, self._shares(workers), workers)
        return data

    def _numbers(self, rows: U64) -> U64:
        return rows << np.uint64(64 - self._address_bits)

    def _shares(self, workers: int) -> list[slice]:
        """Of the data rows. Each starts on a whole byte of the message."""
        size = max(share_size(self._data_rows, workers), _SHARE_WORDS // self._row_words)
        return slices(self._data_rows, size + -size % 8)
