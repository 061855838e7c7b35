"""`DeletionHash`: Lemma 1, by syndrome compression."""

import numpy as np

from setcode._checks import MAX_LENGTH, all_below, integer
from setcode._frozen import Frozen
from setcode._native import indel as native
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import U8, U64, Flags, Word
from setcode.block._indel_limits import check_eps_and_q, practical_shape
from setcode.block._indel_shapes import hash_shape
from setcode.block._pieces import Pieces
from setcode.errors import DecodeError, EncodeError, ParameterError
from setcode.words import read_words


class DeletionHash(Frozen):
    """A hash of `bits` bits that restores a word of `n` symbols after `eps` insertions and
    deletions in all. q is 2 or 4, and a word is text or a sequence of integers.

    >>> h = DeletionHash(48, 2, q=4)
    >>> word = "GATTACA" * 6 + "CATCAT"
    >>> restored = h.recover(word[1:] + "G", h(word))
    >>> "".join("ACGT"[symbol] for symbol in restored) == word, h.bits
    (True, 33)
    """

    def __init__(self, n: int, eps: int, q: int = 2) -> None:
        self.n = integer("n", n, 1, MAX_LENGTH)
        self.eps, self.q = check_eps_and_q(eps, q)
        self._shape = practical_shape(hash_shape, self.n, self.eps, self.q)
        self.bits = self._shape.check_bits
        self._freeze(n=self.n, eps=self.eps, q=self.q)

    def __call__(self, word: Word) -> int:
        """The hash, from 0 to 2^`bits` − 1."""
        symbols = next(read_words([word], self.q)).symbols
        if len(symbols) != self.n:
            raise ParameterError(f"word has {len(symbols)} symbols; it needs exactly {self.n}")
        if not all_below(symbols, self.q):
            raise ParameterError(f"word has a symbol outside the alphabet of q={self.q}")
        return self._as_int(self._hash_table(symbols.astype(np.uint8)[None])[0])

    def recover(self, received: Word, value: int) -> U8:
        """The word with this hash that is within `eps` insertions and deletions of `received`."""
        value = integer("value", value, 0, (1 << self.bits) - 1)
        hashes = np.array([divmod(value, 1 << self._shape.width)], np.uint64)
        pieces = Pieces.of(next(read_words([received], self.q)))
        words, ok = self._recover_table(pieces, hashes)
        if not ok[0]:
            raise DecodeError(
                f"no word of {self.n} symbols with hash {value} is within {self.eps} insertions"
                f" and deletions of the {len(pieces.symbols)} symbols received"
            )
        word: U8 = words[0]
        return word

    # In batches, a hash is a row (index, residue): the two may not fit one uint64.

    def _hash_table(self, words: U8) -> U64:
        hashes = native.hash_words(self._shape, words)
        if hashes is None:
            raise EncodeError(f"none of the residues of {self!r} isolates this word")
        return hashes

    def _recover_table(self, pieces: Pieces, hashes: U64) -> tuple[U8, Flags]:
        return native.recover_words(self._shape, pieces, hashes)

    def _as_int(self, row: U64) -> int:
        return int(row[0]) << self._shape.width | int(row[1])

    def _as_bits(self, hashes: U64) -> U8:
        bits = unpack_table(hashes, 128, 1)
        index, residue = bits[:, 64 - self._shape.choice_bits : 64], bits[:, -self._shape.width :]
        return np.hstack([index, residue])

    def _from_bits(self, bits: U8) -> U64:
        padded = np.zeros((len(bits), 128), np.uint8)
        padded[:, 64 - self._shape.choice_bits : 64] = bits[:, : self._shape.choice_bits]
        padded[:, -self._shape.width :] = bits[:, self._shape.choice_bits : self.bits]
        return pack_table(padded, 1)
