"""`IndelCode`: words that survive insertions and deletions."""

import numpy as np

from setcode._checks import MAX_LENGTH, choice, integer
from setcode._native import indel as native
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import U8, U64, Flags
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_limits import check_eps_and_q, practical_shape, seconds_per_word
from setcode.block._indel_shapes import Shape, code_shape, hash_shape, shortest_code
from setcode.block._pieces import Pieces
from setcode.block.base import BlockCode
from setcode.errors import EncodeError, ParameterError
from setcode.strands import WordSource

__all__ = ["IndelCode", "encode_in_coset", "shortest_code"]


class IndelCode(BlockCode):
    """Corrects insertions and deletions in a word.

    Parameters
    ----------
    n : int
        Symbols in a word.
    eps : int
        Insertions and deletions in all. Past 1, a word takes a search of about n^eps steps.
    q : int
        The alphabet's size, 2 or 4.
    systematic : bool
        Whether a word starts with its message. It then carries fewer bits.

    Examples
    --------
    >>> code = IndelCode(64, 2)
    >>> word = code.encode([[0] * code.message_bits])[0]
    >>> bits, ok = code.decode([word[2:], [1, *word[:-1]], word[3:]])
    >>> code.message_bits, int(bits.sum()), ok.tolist()
    (35, 0, [True, True, False])
    """

    errors = "D"

    def __init__(self, n: int, eps: int, *, q: int = 2, systematic: bool = False) -> None:
        self.n = integer("n", n, 1, MAX_LENGTH)
        self.eps, self.q = check_eps_and_q(eps, q)
        self.systematic = choice("systematic", systematic, (False, True))
        self._form = (_Systematic if systematic else _Plain)(self.n, self.eps, self.q)
        self.message_bits = self._form.message_bits
        self._freeze(n=self.n, eps=self.eps, q=self.q, systematic=self.systematic)

    def _encode(self, messages: U64) -> U8:
        return self._form.encode(messages)

    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        return self._form.decode(Pieces.of(words[batch]))

    def seconds_per_word(self) -> float:
        return self._form.seconds


def encode_in_coset(shape: Shape, bits: U8, coset: int = 0) -> U8:
    """Rows of message bits to plain codewords that have this residue or syndrome."""
    words = native.encode(shape, coset, bits)
    if words is None:
        raise EncodeError(f"no salt isolates this message at n={shape.n}, eps={shape.eps}")
    return words


def _too_short(n: int, eps: int, least: int) -> ParameterError:
    return ParameterError(f"n={n} is too short to carry a bit at eps={eps}; it needs n >= {least}")


class _Plain:
    """Words that are alone with residue zero; Varshamov–Tenengolts; or, if short, repetition."""

    def __init__(self, n: int, eps: int, q: int) -> None:
        self._shape = practical_shape(code_shape, n, eps, q)
        self.message_bits = self._shape.message_bits
        if self.message_bits < 1:
            raise _too_short(n, eps, shortest_code(1, eps, q))
        self.seconds = seconds_per_word(self._shape)

    def encode(self, messages: U64) -> U8:
        return encode_in_coset(self._shape, unpack_table(messages, self.message_bits, 1))

    def decode(self, received: Pieces) -> tuple[U64, Flags]:
        bits, ok = native.decode(self._shape, 0, received)
        return pack_table(bits, 1), ok


class _Systematic:
    """The message, as a head of k symbols, and then a tail: the plain codeword of its hash."""

    def __init__(self, n: int, eps: int, q: int) -> None:
        def least_length(k: int) -> int:
            return k + shortest_code(hash_shape(k, eps, q).check_bits, eps, q)

        def fits(k: int) -> bool:
            return code_shape(n - k, eps, q).message_bits >= hash_shape(k, eps, q).check_bits

        if n < least_length(1):
            raise _too_short(n, eps, least_length(1))
        practical_shape(hash_shape, n, eps, q)
        k = next(filter(fits, range(n - 1, 0, -1)))
        self._hash = BatchHash(practical_shape(hash_shape, k, eps, q))
        self._tail = code_shape(n - k, eps, q)
        self.message_bits = k * self._tail.symbol_bits
        self.seconds = seconds_per_word(self._hash.shape) + seconds_per_word(self._tail)

    def encode(self, messages: U64) -> U8:
        heads = unpack_table(messages, self._hash.shape.n, self._tail.symbol_bits)
        return self._join(heads, self._hash.of(heads))

    def decode(self, received: Pieces) -> tuple[U64, Flags]:
        # An edit on the far side of a cut moves the cut by one symbol, which is one edit on the
        # near side. So each part is within eps edits, though no single cut need serve both.
        bits, tail_ok = native.decode(self._tail, 0, received.without_first(self._hash.shape.n))
        hashes = self._hash.from_bits(bits)
        heads, head_ok = self._hash.recover(received.without_last(self._tail.n), hashes)
        near = native.within(self._join(heads, hashes), received, self._tail.eps)
        return pack_table(heads, self._tail.symbol_bits), tail_ok & head_ok & near

    def _join(self, heads: U8, hashes: U64) -> U8:
        bits = np.zeros((len(heads), self._tail.message_bits), np.uint8)
        bits[:, : self._hash.shape.check_bits] = self._hash.as_bits(hashes)
        return np.hstack([heads, encode_in_coset(self._tail, bits)])
