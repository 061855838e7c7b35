"""The sizes and costs of the deletion hash and of the indel codes, from their parameters alone.

Sizes decide stored formats, so they use integers only. Costs decide only what is refused.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache
from itertools import count
from math import comb
from typing import NamedTuple

import numpy as np

from setcode._checks import choice, integer, shown
from setcode._counting import ceil_log2
from setcode._native.indel import MAX_EPS, MAX_SEARCH_LENGTH, REPETITION, RESIDUE, VT
from setcode._types import I16, I64
from setcode.errors import ParameterError
from setcode.words import Words

SALT_BITS = 6
"""A salt fails less than half of the time, so 64 of them all fail with probability below 2^-64."""

NO_SEARCH = 'SequenceCode(addresses="tags") corrects any damage with no search'

_SALT_MARGIN = 2
_INDEX_MARGIN = 3
_MAX_WIDTH = 64
_MAX_HALVES = 1 << 31
_MAX_BYTES = 10**9
_BYTES_PER_STORED_HALF = 40  # 16, at each end of the word, and a quarter more for growth
_SECONDS_PER_HALF = 1e-8
_SECONDS_PER_SYMBOL = 1e-9


class Pieces(NamedTuple):
    """Received words, or parts of them: piece i is `symbols[starts[i] : stops[i]]`."""

    symbols: I16
    starts: I64
    stops: I64

    @classmethod
    def of(cls, words: Words) -> "Pieces":
        return cls(words.symbols, words.offsets[:-1], words.offsets[1:])

    def without_first(self, symbols: int) -> "Pieces":
        return self._replace(starts=np.minimum(self.starts + symbols, self.stops))

    def without_last(self, symbols: int) -> "Pieces":
        return self._replace(stops=np.maximum(self.stops - symbols, self.starts))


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
        return _vt_modulus(self.n, self.q).bit_length() - 1 if self.form == VT else self.width

    @property
    def searches(self) -> bool:
        """Whether each word must be shown to be alone with its residue."""
        return self.form == RESIDUE and self.width != self.n * self.symbol_bits

    @property
    def seconds(self) -> float:
        """A rough time for one random word."""
        edits_per_symbol = (self.q - 1) * (1 + 1 / self.q)
        halves = edits_per_symbol**self.eps * comb(self.n + self.eps, self.eps)
        return self.n * _SECONDS_PER_SYMBOL + self.searches * halves * _SECONDS_PER_HALF

    @property
    def memory(self) -> int:
        """A bound on the bytes of the lists that a search stores."""
        return _BYTES_PER_STORED_HALF * sum(map(self._most_halves, range(self.eps)))

    @property
    def practical(self) -> bool:
        return not self.searches or (
            self.n <= MAX_SEARCH_LENGTH
            and self.width <= _MAX_WIDTH
            and self._most_halves(self.eps) <= _MAX_HALVES
            and self.memory <= _MAX_BYTES
        )

    def _most_halves(self, edits: int) -> int:
        return int(self.q**edits * comb(self.n + edits, edits))


def _vt_modulus(n: int, q: int) -> int:
    return n + 1 if q == 2 else q * n


def _vt_shape(n: int, q: int) -> Shape:
    return Shape(VT, n, 1, q, ceil_log2(_vt_modulus(n, q)))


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
    if n <= eps or word_bits <= min(width + index_bits, _MAX_WIDTH):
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


def check_eps_and_q(eps: int, q: int) -> tuple[int, int]:
    eps = integer("eps", eps, 1)
    if eps > MAX_EPS:
        raise ParameterError(
            f"eps={shown(eps)} is too large, as the search takes about n^eps steps for each word;"
            f" it needs eps <= {MAX_EPS}, and less unless words are short. {NO_SEARCH}"
        )
    return eps, choice("q", integer("q", q), (2, 4))


def check_practical(name: str, shape_of: Callable[[int, int, int], Shape], shape: Shape) -> None:
    """Refuse a search that would not finish. `name` is what the caller calls the length."""
    if shape.practical:
        return
    n, eps, q = shape.n, shape.eps, shape.q
    longest = bisect_left(range(1, n), True, key=lambda m: not shape_of(m, eps, q).practical)
    most = next(e for e in range(eps, 0, -1) if shape_of(n, e, q).practical)
    raise ParameterError(
        f"{name}={n} is too long for eps={eps}: the search would take about {shape.seconds:.2g} s"
        f" and {shape.memory / 1e9:.2g} GB for each word; it needs {name} <= {longest} or"
        f" eps <= {most}. {NO_SEARCH}"
    )
