"""`BCH`: words that survive substitutions."""

import numpy as np

from setcode._checks import choice, integer
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import I16, U8, U64, Flags
from setcode.block.base import BlockCode
from setcode.block.cyclic import no_room
from setcode.block.syndromes import Syndromes
from setcode.strands import Strands, WordSource
from setcode.words import BATCH_SYMBOLS


class BCH(BlockCode):
    """A shortened BCH code (Lemma 2): words of `n` symbols that survive `eps` substitutions.

    A word is its message, then at most eps · ⌈log2(n + 1)⌉ check symbols. With q = 4, each of a
    symbol's two bits lies in a binary codeword of its own. A received entry outside the alphabet,
    such as N, counts as one substitution.

    >>> code = BCH(15, 2)
    >>> words = code.encode([[1, 0, 1, 1, 0, 0, 1]])
    >>> words[0, [2, 9]] ^= 1
    >>> bits, ok = code.decode(words)
    >>> bits.tolist(), ok.tolist()
    ([[1, 0, 1, 1, 0, 0, 1]], [True])
    """

    errors = "S"
    _batch_symbols = 4 * BATCH_SYMBOLS  # they stay packed, and small batches queue for the GIL

    def __init__(self, n: int, eps: int, *, q: int = 2) -> None:
        self.q = choice("q", integer("q", q), (2, 4))
        self._planes = self.q // 2
        self._syndromes = Syndromes(n, eps, self._planes)
        self.n, self.eps = self._syndromes.n, self._syndromes.eps
        self.message_bits = self.n * self._planes - self._syndromes.bits
        if not self.message_bits:
            raise no_room(2, self.n, self.eps)
        self._freeze(n=self.n, eps=self.eps, q=self.q)

    def seconds_per_word(self) -> float:
        return self.n * (1 + self._syndromes.bits // 64) * 2e-10

    def _encode(self, messages: U64) -> U8:
        return unpack_table(self._syndromes.extend(messages), self.n, self._planes)

    def _encode_rows(self, messages: U64) -> U64:
        return self._syndromes.extend(messages)

    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        """The kernel reads packed rows, so `Strands` are never unpacked."""
        strands = Strands(words._rows[batch], self.q)
        clean = strands.well_formed(self.n)
        corrected = self._syndromes.correct(strands.packed(self.n))
        if clean.all():
            return corrected
        messages = np.zeros((len(strands), corrected[0].shape[1]), np.uint64)
        ok = np.zeros(len(strands), np.bool_)
        messages[clean], ok[clean] = corrected
        foreign = ~clean & (strands.lengths == self.n)
        table = strands[foreign].words().symbols.reshape(-1, self.n)
        messages[foreign], ok[foreign] = self._decode_foreign(table)
        return messages, ok

    def _decode_foreign(self, table: I16) -> tuple[U64, Flags]:
        """Guess 0 for each entry outside the alphabet, and count it as an error even if right."""
        guess = np.where((table >= 0) & (table < self.q), table, 0).astype(np.uint8)
        messages, ok = self._syndromes.correct(pack_table(guess, self._planes))
        ok &= (self._encode(messages) != table).sum(axis=1) <= self.eps
        return messages, ok
