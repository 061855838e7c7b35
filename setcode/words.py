"""Words of any lengths, packed and unpacked: the one place where the forms of input are read."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from operator import length_hint
from typing import Any, NamedTuple

import numpy as np

from setcode._checks import integer_array, shown
from setcode._counting import ceil_log2
from setcode._native.symbols import unpack_words
from setcode._native.text import RowReader
from setcode._parallel import slices
from setcode._types import I16, I64, U64, Flags, Integers
from setcode.errors import ParameterError

LETTERS = {2: "01", 4: "ACGT"}
FOREIGN = -(1 << 15)
"""Stands for a letter outside the alphabet, or an entry too large to keep."""

BATCH_SYMBOLS = 1 << 20
"""Unpacked words are handled in batches of about this size, which stay in cache."""

LARGEST_ENTRY = 1 << 14

_BATCH_WORDS = 256
_LINE_FEED = 10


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


class PackedRows(NamedTuple):
    """Rows end to end, as csrc/symbols lays them out. A wide one has an entry outside 0 … q − 1."""

    packed: U64
    lengths: I64
    wide: Flags
    q: int

    def words(self) -> Words:
        offsets, wide = offsets_of(self.lengths), np.ascontiguousarray(self.wide)
        return Words(unpack_words(self.packed, offsets, wide, ceil_log2(self.q)), offsets)


def offsets_of(lengths: Any) -> I64:
    """Where each of these pieces starts when they are laid end to end, then where the last ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def read_rows(words: Iterable[Any], q: int | None) -> PackedRows:
    """From an iterable of text or of integer sequences. Without `q`, DNA is 4 and all else 2."""
    if isinstance(words, str | bytes | bytearray) or not isinstance(words, Iterable):
        raise ParameterError(f"expected a collection of strands, not {shown(words)}")
    expected, batches = length_hint(words), _batches(words)
    if q is None:
        q, batches = _alphabet_of_first(batches)
    # Bytes from a file end in a line's ending, unless that could be a symbol.
    reader = row_reader(q, expected, isinstance(words, io.IOBase) and q <= _LINE_FEED)
    for batch in batches:
        reader.add(batch)
    return PackedRows(*reader.finish(), q)


def read_word(word: Any, q: int) -> Words:
    """One word, unpacked."""
    return read_rows([word], q).words()


def row_reader(q: int, expected: int = 0, bytes_are_lines: bool = False) -> RowReader:
    return RowReader(q, expected, bytes_are_lines, _entries_of)


def alphabet_of(text: bytes) -> int | None:
    """4 if more of this text is bases than binary digits, or else 2; None if it has neither."""
    bases, digits = (len(text) - len(text.translate(None, some)) for some in (b"ACGTacgt", b"01"))
    return 4 if bases > digits else 2 if digits else None


def _batches(words: Iterable[Any]) -> Iterator[list[Any]]:
    """Slicing waits for many scattered objects at once, where iterating waits for each."""
    if type(words) is list or type(words) is tuple:
        return (list(words[batch]) for batch in slices(len(words), _BATCH_WORDS))
    rest = iter(words)
    return iter(lambda: list(islice(rest, _BATCH_WORDS)), [])


def _alphabet_of_first(batches: Iterator[list[Any]]) -> tuple[int, Iterator[list[Any]]]:
    """By the first batch that tells, and all the batches again."""
    seen = []
    for batch in batches:
        seen.append(batch)
        texts = [text for word in batch if (text := _text_of(word)) is not None]
        if (q := alphabet_of(b"".join(texts))) or len(texts) < len(batch):
            return q or 2, chain(seen, batches)
    return 2, iter(seen)


def _text_of(word: Any) -> bytes | None:
    if isinstance(word, str):
        return word[:1024].encode("ascii", "replace")
    if not isinstance(word, bytes | bytearray):
        return None
    text = bytes(word[:1024]).removeprefix(b"\xef\xbb\xbf").strip()
    return text if text.isascii() and text.decode().isprintable() else None


def _entries_of(word: Any) -> I16:
    try:
        len(word)
    except TypeError:
        raise ParameterError(f"a strand must be text or integers, not {shown(word)}") from None
    return _narrowed(integer_array("a strand", word, 1))


def _narrowed(array: Integers) -> I16:
    """As int16. An entry that is too large becomes FOREIGN, and never wraps into the alphabet."""
    symbols = array.astype(np.int16, order="C")
    if array.itemsize > 1 and array.size:
        low, high = int(array.min()), int(array.max())
        if low < -LARGEST_ENTRY or high > LARGEST_ENTRY:
            symbols[(array < -LARGEST_ENTRY) | (array > LARGEST_ENTRY)] = FOREIGN
    return symbols
