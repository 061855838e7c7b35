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

    The base of our block codes. A `ConcatenatedCode` builds on one through `encode_packed`,
    `decode_packed` and `seconds_per_word`. An inner code of your own need only be an `InnerCode`.

    Attributes
    ----------
    n, q, eps, message_bits : int
        Symbols in a word, the size of the alphabet, errors corrected, and bits carried.
    errors : str
        Their kind, as in a `Channel`.
    k_plus, k_minus : int
        How far an entry may rise and fall, under "LM".

    Examples
    --------
    >>> from setcode.block import BCH
    >>> isinstance(BCH(7, 1), BlockCode)
    True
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
        """A rough cost of encoding one word, by which `design` passes over a slow code.

        Returns
        -------
        float

        Examples
        --------
        >>> from setcode.block import BCH
        >>> code = BCH(7, 1)
        >>> code.seconds_per_word() < 1e-6
        True
        """
        return self.n * 1e-8

    def encode(self, bits: ArrayLike, *, workers: int = 1) -> U8:
        """A word for each message.

        Parameters
        ----------
        bits : (rows, message_bits) array of int
            Zeros and ones.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        (rows, n) array of uint8

        Examples
        --------
        >>> from setcode.block import BCH
        >>> code = BCH(7, 1)
        >>> code.encode([[1, 0, 0, 0]]).tolist()
        [[1, 0, 0, 0, 1, 0, 1]]
        """
        messages = bit_array("bits", bits, 2, self.message_bits)
        words = np.empty((len(messages), self.n), np.uint8)

        def encode_batch(rows: slice) -> None:
            words[rows] = self._encode(pack_table(messages[rows], 1))

        workers = check_workers(workers)
        parallel_map(encode_batch, self._batches(len(messages), workers), workers)
        return words

    def decode(self, words: Received, *, workers: int = 1) -> tuple[U8, Flags]:
        """The message of each word.

        Parameters
        ----------
        words : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            Of any lengths.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        bits : (rows, message_bits) array of uint8
            Zero in a row that is not ok.
        ok : (rows,) array of bool
            Which words could be decoded.

        Examples
        --------
        >>> from setcode.block import BCH
        >>> code = BCH(7, 1)
        >>> bits, ok = code.decode(["1100101", "10"])
        >>> bits.tolist(), ok.tolist()
        ([[1, 0, 0, 0], [0, 0, 0, 0]], [True, False])
        """
        messages, ok = self.decode_packed(words, check_workers(workers))
        return unpack_table(messages, self.message_bits, 1), ok

    def encode_packed(self, messages: U64, workers: int) -> Strands:
        """`encode` for a code built on this one, with no checks and nothing unpacked.

        Parameters
        ----------
        messages : 2-D array of uint64
            In each row `message_bits` bits, from the top of word 0, then zeros.
        workers : int
            Threads to use.

        Returns
        -------
        Strands

        Examples
        --------
        >>> from setcode.block import BCH
        >>> code = BCH(7, 1)
        >>> list(code.encode_packed(np.array([[1 << 63]], np.uint64), 1))
        ['1000101']
        """
        packed = np.empty((len(messages), words_for(self.n * ceil_log2(self.q))), np.uint64)

        def encode_batch(rows: slice) -> None:
            packed[rows] = self._encode_rows(messages[rows])

        parallel_map(encode_batch, self._batches(len(messages), workers), workers)
        return Strands.from_packed(packed, self.n, self.q)

    def decode_packed(self, received: Received, workers: int) -> tuple[U64, Flags]:
        """The inverse of `encode_packed`.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            Words of any lengths.
        workers : int
            Threads to use.

        Returns
        -------
        messages : 2-D array of uint64
            Zero in a row that is not ok.
        ok : array of bool
            Which words could be decoded.

        Examples
        --------
        >>> from setcode.block import BCH
        >>> code = BCH(7, 1)
        >>> hex(code.decode_packed(["1100101"], 1)[0][0, 0])
        '0x8000000000000000'
        """
        words = WordSource(received, self.q)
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
