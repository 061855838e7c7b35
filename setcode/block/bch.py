"""`BCH`: words that survive substitutions."""

import numpy as np

from setcode._checks import choice, integer
from setcode._editions import check_edition, edition_argument
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import I16, U8, U64, Flags
from setcode.block.base import BlockCode
from setcode.block.cyclic import no_room
from setcode.block.syndromes import Syndromes
from setcode.strands import WordSource
from setcode.words import BATCH_SYMBOLS


class BCH(BlockCode):
    """A shortened BCH code (Lemma 2): words of `n` symbols that survive `eps` substitutions.

    A word is its message, then at most eps · ⌈log2(n + 1)⌉ check symbols. A received entry outside
    the alphabet, such as N, counts as one substitution.

    Parameters
    ----------
    n : int
        Symbols in a word: up to 65,535, or 100,000 at edition 2.
    eps : int
        Substitutions corrected, up to 1,024.
    q : {2, 4}, default 2
        The size of the alphabet.
    edition : {1, 2}, default 1
        For q = 4, edition 1 puts each of a symbol's two bits in a binary codeword of its own.
        Edition 2 has one code over GF(4), which saves about a quarter of the checks.

    Examples
    --------
    >>> code = BCH(15, 2)
    >>> words = code.encode([[1, 0, 1, 1, 0, 0, 1]])
    >>> words[0, [2, 9]] ^= 1
    >>> bits, ok = code.decode(words)
    >>> bits.tolist(), ok.tolist()
    ([[1, 0, 1, 1, 0, 0, 1]], [True])
    >>> BCH(200, 2, q=4).message_bits, BCH(200, 2, q=4, edition=2).message_bits
    (368, 376)
    """

    errors = "S"
    _batch_symbols = 4 * BATCH_SYMBOLS  # they stay packed, and small batches queue for the GIL

    def __init__(self, n: int, eps: int, *, q: int = 2, edition: int = 1) -> None:
        self.q = choice("q", integer("q", q), (2, 4))
        self._planes = self.q // 2
        self.edition = check_edition(edition)
        self._syndromes = Syndromes(n, eps, self._planes, self.edition)
        self.n, self.eps = self._syndromes.n, self._syndromes.eps
        self.message_bits = self.n * self._planes - self._syndromes.bits
        if not self.message_bits:
            raise no_room(2, self.n, self.eps, self._check_count)
        self._freeze(n=self.n, eps=self.eps, q=self.q, **edition_argument(self.edition))

    def _check_count(self, n: int, eps: int) -> int:
        return Syndromes(n, eps, self._planes, self.edition).checks

    def seconds_per_word(self) -> float:
        return self.n * (1 + self._syndromes.bits // 64) * 2e-10

    def _encode(self, messages: U64) -> U8:
        return unpack_table(self._syndromes.extend(messages), self.n, self._planes)

    def _encode_rows(self, messages: U64) -> U64:
        return self._syndromes.extend(messages)

    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        """The kernel reads packed rows, so `Strands` are never unpacked."""
        strands = words.strands(batch)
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
