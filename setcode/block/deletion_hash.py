"""`DeletionHash`: Lemma 1, by syndrome compression."""

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import MAX_LENGTH, all_below, bit_array, integer
from setcode._frozen import Frozen
from setcode._parallel import check_workers, parallel_map, share_size, slices
from setcode._types import U8, Flags, Received, Word
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_limits import check_eps_and_q, practical_shape
from setcode.block._indel_shapes import hash_shape
from setcode.block._pieces import Pieces
from setcode.errors import DecodeError, ParameterError
from setcode.strands import WordSource
from setcode.words import BATCH_SYMBOLS, Words, read_word


class DeletionHash(Frozen):
    """A hash of `bits` bits that restores a word after insertions and deletions.

    Parameters
    ----------
    n : int
        Symbols in a word.
    eps : int
        Insertions and deletions in all. Past 1, a word takes a search of about n^eps steps.
    q : int
        The alphabet's size, 2 or 4.

    Examples
    --------
    >>> h = DeletionHash(48, 2, q=4)
    >>> word = "GATTACA" * 6 + "CATCAT"
    >>> restored = h.recover(word[1:] + "G", h(word))
    >>> "".join("ACGT"[symbol] for symbol in restored) == word, h.bits
    (True, 33)
    """

    def __init__(self, n: int, eps: int, q: int = 2) -> None:
        self.n = integer("n", n, 1, MAX_LENGTH)
        self.eps, self.q = check_eps_and_q(eps, q)
        self._hash = BatchHash(practical_shape(hash_shape, self.n, self.eps, self.q))
        self.bits = self._hash.shape.check_bits
        self._freeze(n=self.n, eps=self.eps, q=self.q)

    def __call__(self, word: Word) -> int:
        """The hash of one word.

        Parameters
        ----------
        word : str or sequence of int
            Exactly `n` symbols below `q`.

        Returns
        -------
        int
            From 0 to 2^`bits` − 1.

        Examples
        --------
        >>> DeletionHash(7, 1)("0010000")
        3
        """
        table = self._table(read_word(word, self.q))
        return self._hash.as_int(self._hash.of(table)[0])

    def recover(self, received: Word, value: int) -> U8:
        """The word with this hash within `eps` insertions and deletions, or a `DecodeError`.

        Parameters
        ----------
        received : str or sequence of int
            The damaged word. An entry outside the alphabet counts as an insertion.
        value : int
            The hash of the word as it was.

        Returns
        -------
        array of uint8
            The `n` symbols.

        Examples
        --------
        >>> DeletionHash(7, 1).recover("000000", 3).tolist()
        [0, 0, 1, 0, 0, 0, 0]
        """
        value = integer("value", value, 0, (1 << self.bits) - 1)
        pieces = Pieces.of(read_word(received, self.q))
        words, ok = self._hash.recover(pieces, self._hash.from_int(value))
        if not ok[0]:
            raise DecodeError(
                f"no word of {self.n} symbols with hash {value} is within {self.eps} insertions"
                f" and deletions of the {len(pieces.symbols)} symbols received"
            )
        word: U8 = words[0]
        return word

    def hash_batch(self, words: Received, *, workers: int = 1) -> U8:
        """The hashes of many words, as bits, since a hash may be wider than any integer type.

        Parameters
        ----------
        words : Strands, 2-D array, or iterable of str or of sequences
            Each has exactly `n` symbols below `q`.
        workers : int
            Threads to use.

        Returns
        -------
        array of uint8
            A row of `bits` zeros and ones for each word, highest first.

        Examples
        --------
        >>> DeletionHash(7, 1).hash_batch(["0010000", "0000010"]).tolist()
        [[0, 1, 1], [1, 1, 0]]
        """
        source, workers = WordSource(words, self.q), check_workers(workers)
        hashes = np.empty((len(source), self.bits), np.uint8)

        def hash_rows(rows: slice) -> None:
            hashes[rows] = self._hash.as_bits(self._hash.of(self._table(source[rows])))

        parallel_map(hash_rows, self._batches(len(source), workers), workers)
        return hashes

    def recover_batch(
        self, received: Received, hashes: ArrayLike, *, workers: int = 1
    ) -> tuple[U8, Flags]:
        """`recover` for many words.

        Parameters
        ----------
        received : Strands, 2-D array, or iterable of str or of sequences
            The damaged words, of any lengths.
        hashes : 2-D array of int
            What `hash_batch` gave for the words as they were, in the same order.
        workers : int
            Threads to use.

        Returns
        -------
        words : array of uint8
            A row of `n` symbols for each; zeros where it is not ok.
        ok : array of bool
            Which could be recovered.

        Examples
        --------
        >>> words, ok = DeletionHash(7, 1).recover_batch(["000000", "0"], [[0, 1, 1], [1, 1, 0]])
        >>> words[0].tolist(), ok.tolist()
        ([0, 0, 1, 0, 0, 0, 0], [True, False])
        """
        source, workers = WordSource(received, self.q), check_workers(workers)
        bits = bit_array("hashes", hashes, 2, self.bits)
        if len(bits) != len(source):
            raise ParameterError(f"hashes has {len(bits)} rows; it needs exactly {len(source)}")
        words, ok = np.empty((len(source), self.n), np.uint8), np.empty(len(source), np.bool_)

        def recover_rows(rows: slice) -> None:
            known = self._hash.from_bits(bits[rows])
            words[rows], ok[rows] = self._hash.recover(Pieces.of(source[rows]), known)

        parallel_map(recover_rows, self._batches(len(source), workers), workers)
        return words, ok

    def _table(self, words: Words) -> U8:
        if len(wrong := words.lengths[words.lengths != self.n]):
            raise ParameterError(f"word has {wrong[0]} symbols; it needs exactly {self.n}")
        if not all_below(words.symbols, self.q):
            raise ParameterError(f"word has a symbol outside the alphabet of q={self.q}")
        return words.symbols.astype(np.uint8).reshape(-1, self.n)

    def _batches(self, count: int, workers: int) -> list[slice]:
        return slices(count, min(share_size(count, workers), BATCH_SYMBOLS // self.n))
