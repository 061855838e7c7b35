"""The sizes of the deletion hash and of the indel codes, from their parameters alone.

They decide stored formats, so they use integers only.
"""

from functools import lru_cache
from itertools import count
from math import comb
from typing import NamedTuple

from setcode._counting import ceil_log2
from setcode._native.indel import REPETITION, RESIDUE, VT

SALT_BITS = 6
"""A salt fails less than half of the time, so 64 of them all fail with probability below 2^-64."""

MAX_WIDTH = 64
_SALT_MARGIN = 2
_INDEX_MARGIN = 3


class Shape(NamedTuple):
    """A hash or a plain code, as csrc/indel takes it."""

    form: int
    n: int
    eps: int
    q: int
    width: int = 0
    """Bits of the residue or syndrome."""
    choice_bits: int = 0
    """Bits of a hash's index, or of a codeword's salt."""

    @property
    def symbol_bits(self) -> int:
        return ceil_log2(self.q)

    @property
    def check_bits(self) -> int:
        return self.width + self.choice_bits

    @property
    def message_bits(self) -> int:
        if self.form == REPETITION:
            return self.n // (self.eps + 1) * self.symbol_bits
        return self.n * self.symbol_bits - self.check_bits

    @property
    def coset_bits(self) -> int:
        """Every number of this many bits is the residue or syndrome of a code of the same size."""
        return vt_modulus(self.n, self.q).bit_length() - 1 if self.form == VT else self.width

    @property
    def searches(self) -> bool:
        """Whether each word must be shown to be alone with its residue."""
        return self.choice_bits > 0


def vt_modulus(n: int, q: int) -> int:
    return n + 1 if q == 2 else q * n


def _vt_shape(n: int, q: int) -> Shape:
    return Shape(VT, n, 1, q, ceil_log2(vt_modulus(n, q)))


def _most_confusable(n: int, eps: int, q: int) -> int:
    """The ways to delete eps symbols, times the words that hold a given word of n − eps."""
    return comb(n, eps) * sum(comb(n, i) * int((q - 1) ** i) for i in range(eps + 1))


@lru_cache(maxsize=4096)
def hash_shape(n: int, eps: int, q: int) -> Shape:
    """An index fails for a given word at most 1 time in 8, and there are so many indexes that
    the chance of any of the q^n words failing them all is below 2^-64."""
    if eps == 1:
        return _vt_shape(n, q)
    word_bits = n * ceil_log2(q)
    width = ceil_log2(_most_confusable(n, eps, q)) + _INDEX_MARGIN
    index_bits = ceil_log2(-(-(word_bits + 64) // _INDEX_MARGIN))
    if n <= eps or word_bits <= min(width + index_bits, MAX_WIDTH):
        return Shape(RESIDUE, n, eps, q, word_bits)
    return Shape(RESIDUE, n, eps, q, width, index_bits)


def code_shapes(n: int, eps: int, q: int) -> list[Shape]:
    """Each form of code at this length; of equals, the first is preferred."""
    shapes = [Shape(REPETITION, n, eps, q)]
    if n > eps == 1:
        shapes.append(_vt_shape(n, q))
    elif n > eps:
        # A codeword looks random, so about (q − 1)/q of its symbols start a run, and deleting any
        # other symbol gives nothing new.
        confusable = -(-_most_confusable(n, eps, q) * (q - 1) ** eps // q**eps)
        shapes.append(Shape(RESIDUE, n, eps, q, ceil_log2(confusable) + _SALT_MARGIN, SALT_BITS))
    return shapes


@lru_cache(maxsize=4096)
def code_shape(n: int, eps: int, q: int) -> Shape:
    return max(code_shapes(n, eps, q), key=lambda shape: shape.message_bits)


@lru_cache(maxsize=4096)
def shortest_code(bits: int, eps: int, q: int = 2) -> int:
    """The least n at which `IndelCode(n, eps, q=q)` carries `bits` >= 1 bits."""
    lengths = count(-(-bits // ceil_log2(q)))
    return next(n for n in lengths if code_shape(n, eps, q).message_bits >= bits)
