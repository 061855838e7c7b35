"""Received words as csrc/indel takes them, so that either end can be cut off without a copy."""

from typing import NamedTuple

import numpy as np

from setcode._types import I16, I64, U8
from setcode.words import Words


class Pieces(NamedTuple):
    """Received words, or parts of them: piece i is `symbols[starts[i] : stops[i]]`."""

    symbols: I16
    starts: I64
    stops: I64

    @classmethod
    def of(cls, words: Words) -> "Pieces":
        return cls(words.symbols, words.offsets[:-1], words.offsets[1:])

    @classmethod
    def of_word(cls, word: U8) -> "Pieces":
        return cls.of(Words.from_table(word[np.newaxis]))

    def take(self, order: I64) -> "Pieces":
        return self._replace(starts=self.starts[order], stops=self.stops[order])

    def without_first(self, symbols: int) -> "Pieces":
        return self._replace(starts=np.minimum(self.starts + symbols, self.stops))

    def without_last(self, symbols: int) -> "Pieces":
        return self._replace(stops=np.maximum(self.stops - symbols, self.starts))
