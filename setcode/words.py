"""Words of any lengths, unpacked: the one place where the forms of input are read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from setcode._checks import integer_array, shown
from setcode._types import I16, I64, Integers
from setcode.errors import ParameterError

LETTERS = {2: "01", 4: "ACGT"}
FOREIGN = -(1 << 15)
"""Stands for a letter outside the alphabet, or an entry too large to keep."""

BATCH_SYMBOLS = 1 << 20
"""Unpacked words are handled in batches of about this size, which stay in cache."""

_LARGEST_ENTRY = 1 << 14


@dataclass(frozen=True)
class Words:
    """Word i is `symbols[offsets[i] : offsets[i + 1]]`. An entry may be any int16."""

    symbols: I16
    offsets: I64

    @classmethod
    def from_table(cls, table: Integers) -> "Words":
        rows, length = table.shape
        return cls(_narrowed(table).reshape(-1), np.arange(rows + 1, dtype=np.int64) * length)

    @classmethod
    def from_lengths(cls, symbols: I16, lengths: Any) -> "Words":
        return cls(symbols, offsets_of(lengths))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> I64:
        return np.diff(self.offsets)

    def rows(self, q: int) -> list[str] | list[tuple[int, ...]]:
        """Text for q = 2 and 4, with N for anything outside the alphabet; else tuples."""
        bounds = self.offsets.tolist()
        pieces = map(slice, bounds, bounds[1:])
        if q not in LETTERS:
            return list(map(tuple(self.symbols.tolist()).__getitem__, pieces))
        codes = np.minimum(self.symbols.view(np.uint16), q).astype(np.uint8).tobytes()
        text = codes.translate(LETTERS[q].encode().ljust(256, b"N")).decode("ascii")
        return list(map(text.__getitem__, pieces))


def offsets_of(lengths: Any) -> I64:
    """Where each of these pieces starts when they are laid end to end, then where the last ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def read_words(words: Iterable[Any], q: int) -> Iterator[Words]:
    """Batches from an iterable of text or of integer sequences."""
    if isinstance(words, str | bytes | bytearray) or not isinstance(words, Iterable):
        raise ParameterError(f"expected a collection of strands, not {shown(words)}")
    batch: list[Any] = []
    size = 0
    for word in words:
        try:
            size += len(word) + 1
        except TypeError:
            raise ParameterError(f"a strand must be text or integers, not {shown(word)}") from None
        batch.append(word)
        if size >= BATCH_SYMBOLS:
            yield _read_batch(batch, q)
            batch, size = [], 0
    if batch:
        yield _read_batch(batch, q)


def _read_batch(batch: list[Any], q: int) -> Words:
    kinds = set(map(type, batch))
    if kinds == {str}:
        symbols = _read_word("".join(batch), q)
    elif kinds == {bytes}:
        symbols = _read_word(b"".join(batch), q)
    else:
        symbols = np.concatenate([_read_word(word, q) for word in batch])
    return Words.from_lengths(symbols, list(map(len, batch)))


def _read_word(word: Any, q: int) -> I16:
    if isinstance(word, str):
        if q not in LETTERS:
            return np.full(len(word), FOREIGN, np.int16)
        word = word.encode("ascii", "replace")
    if not isinstance(word, bytes | bytearray):
        return _narrowed(integer_array("a strand", word, 1))
    if q not in LETTERS:
        return np.frombuffer(word, np.uint8).astype(np.int16)
    symbols = np.frombuffer(word.translate(_letter_codes(q)), np.int8).astype(np.int16)
    if symbols.min(initial=0) < 0:
        symbols[symbols < 0] = FOREIGN
    return symbols


@cache
def _letter_codes(q: int) -> bytes:
    return bytes(
        LETTERS[q].find(bytes([byte]).upper().decode("latin-1")) % 256 for byte in range(256)
    )


def _narrowed(array: Integers) -> I16:
    """As int16. An entry that is too large becomes FOREIGN, and never wraps into the alphabet."""
    symbols = array.astype(np.int16, order="C")
    if array.itemsize > 1 and array.size:
        low, high = int(array.min()), int(array.max())
        if low < -_LARGEST_ENTRY or high > _LARGEST_ENTRY:
            symbols[(array < -_LARGEST_ENTRY) | (array > _LARGEST_ENTRY)] = FOREIGN
    return symbols
