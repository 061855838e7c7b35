"""What the block codes share: checking input, cutting it into batches, and `workers`."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import bit_array
from setcode._counting import ceil_log2
from setcode._frozen import Frozen
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import check_workers, parallel_map, share_size, slices
from setcode._types import U8, U64, Flags, Received
from setcode.kernels.bits import words_for
from setcode.strands import Strands, WordSource
from setcode.words import BATCH_SYMBOLS


class BlockCode(Frozen, ABC):
    """`message_bits` bits in a word of `n` symbols below `q`, which survives `eps` errors.

    `errors` names their kind, as a `Channel` does; `k_plus` and `k_minus` bound LM errors.
    """

    n: int
    q: int
    eps: int
    errors: str
    message_bits: int
    k_plus = 0
    k_minus = 0
    _batch_symbols = BATCH_SYMBOLS

    @abstractmethod
    def _encode(self, messages: U64) -> U8:
        """One batch: packed messages to a (rows, n) table."""

    def _encode_rows(self, messages: U64) -> U64:
        """The same, to packed rows."""
        return pack_table(self._encode(messages), ceil_log2(self.q))

    @abstractmethod
    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        """One batch, of any lengths and entries: packed messages, and which are good."""

    def seconds_per_word(self) -> float:
        """A rough cost of encoding one word, so that the planner can pass over a slow code."""
        return self.n * 1e-8

    def encode(self, bits: ArrayLike, *, workers: int = 1) -> U8:
        """A (rows, `message_bits`) array of zeros and ones to a (rows, `n`) array of symbols."""
        messages = bit_array("bits", bits, 2, self.message_bits)
        words = np.empty((len(messages), self.n), np.uint8)

        def encode_batch(rows: slice) -> None:
            words[rows] = self._encode(pack_table(messages[rows], 1))

        workers = check_workers(workers)
        parallel_map(encode_batch, self._batches(len(messages), workers), workers)
        return words

    def decode(self, words: Received, *, workers: int = 1) -> tuple[U8, Flags]:
        """The message bits of each word, and `ok`, which flags the rows that could be decoded.

        Words take any form that `Strands` does. The bits of a row that is not ok are zero.
        """
        messages, ok = self.decode_packed(WordSource(words, self.q), check_workers(workers))
        return unpack_table(messages, self.message_bits, 1), ok

    def encode_packed(self, messages: U64, workers: int) -> Strands:
        packed = np.empty((len(messages), words_for(self.n * ceil_log2(self.q))), np.uint64)

        def encode_batch(rows: slice) -> None:
            packed[rows] = self._encode_rows(messages[rows])

        parallel_map(encode_batch, self._batches(len(messages), workers), workers)
        return Strands.from_packed(packed, self.n, self.q)

    def decode_packed(self, words: WordSource, workers: int) -> tuple[U64, Flags]:
        messages = np.empty((len(words), words_for(self.message_bits)), np.uint64)
        ok = np.empty(len(words), np.bool_)

        def decode_batch(rows: slice) -> None:
            messages[rows], ok[rows] = self._decode(words, rows)
            if not ok[rows].all():
                messages[rows][~ok[rows]] = 0

        parallel_map(decode_batch, self._batches(len(words), workers), workers)
        return messages, ok

    def _batches(self, count: int, workers: int) -> list[slice]:
        """Small enough to stay in cache, and to give every worker some."""
        return slices(count, min(share_size(count, workers), self._batch_symbols // self.n))
