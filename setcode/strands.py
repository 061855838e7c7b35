"""`Strands`: a collection of words, packed."""

import operator
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, overload

import numpy as np

from setcode._checks import MAX_ALPHABET, all_below, integer, integer_array
from setcode._counting import ceil_log2
from setcode._native import symbols as native
from setcode._native.lookup import look_up
from setcode._parallel import slices
from setcode._types import I64, U8, U64, Flags, Integers, Received
from setcode.errors import ParameterError
from setcode.words import BATCH_SYMBOLS, Words, offsets_of, read_words

Row: TypeAlias = str | tuple[int, ...]


class Strands:
    """An immutable list of strands over q symbols, at ⌈log2 q⌉ bits a symbol.

    `words` is a `Strands`, a 2-D integer array, or an iterable of text or of integer sequences.
    Rows may differ in length, and may hold entries outside the alphabet. They come back as text
    for q = 2 and 4, where such an entry reads N, and as tuples otherwise.

    >>> strands = Strands(["ACGT", "ggn"], q=4)
    >>> list(strands), len(strands[:1])
    (['ACGT', 'GGN'], 1)
    """

    # Rows lie end to end in _packed, as csrc/symbols lays them out. While all have one length and
    # lie in the alphabet, _starts is None and the per-row arrays are broadcasts that take no room.
    __slots__ = ("_lengths", "_packed", "_q", "_starts", "_wide")
    _q: int
    _packed: U64
    _lengths: I64
    _wide: Flags
    _starts: I64 | None

    def __init__(self, words: Received, q: int = 2) -> None:
        built = _read(words, integer("q", q, 2, MAX_ALPHABET))
        for name in Strands.__slots__:
            setattr(self, name, getattr(built, name))

    @classmethod
    def from_packed(cls, rows: U64, length: int, q: int) -> "Strands":
        """Wrap packed rows, unchecked and uncopied: symbols below q, and zero padding."""
        if rows.dtype != np.uint64 or rows.shape[1:] != (-(-length * ceil_log2(q) // 64),):
            raise ParameterError(f"rows of shape {rows.shape} do not hold {length} packed symbols")
        strands = object.__new__(cls)
        strands._q, strands._starts = q, None
        strands._packed = np.ascontiguousarray(rows).reshape(-1)
        strands._packed.flags.writeable = False
        strands._lengths = np.broadcast_to(np.int64(length), len(rows))
        strands._wide = np.broadcast_to(False, len(rows))
        return strands

    @classmethod
    def _from_rows(cls, packed: U64, lengths: I64, wide: Flags, q: int) -> "Strands":
        length = int(lengths[0]) if len(lengths) else 0
        if not wide.any() and (lengths == length).all():
            size = -(-length * ceil_log2(q) // 64)
            return cls.from_packed(packed.reshape(len(lengths), size), length, q)
        strands = object.__new__(cls)
        strands._q, strands._packed, strands._lengths, strands._wide = q, packed, lengths, wide
        strands._starts = offsets_of(native.row_sizes(lengths, wide, ceil_log2(q)))
        packed.flags.writeable = lengths.flags.writeable = False
        return strands

    @classmethod
    def from_words(cls, words: Words, q: int) -> "Strands":
        """Pack one batch of unpacked words."""
        packed, wide = native.pack_words(words.symbols, words.offsets, q)
        return cls._from_rows(packed, words.lengths, wide, q)

    @classmethod
    def concatenate(cls, parts: Sequence["Strands"], q: int) -> "Strands":
        """The rows of each part in turn."""
        parts = [_read(part, q) for part in parts]
        if len(parts) <= 1:
            return parts[0] if parts else cls.from_packed(np.empty((0, 0), np.uint64), 0, q)
        return cls._from_rows(
            np.concatenate([part._packed for part in parts]),
            np.concatenate([part._lengths for part in parts]),
            np.concatenate([part._wide for part in parts]),
            q,
        )

    @property
    def q(self) -> int:
        return self._q

    @property
    def lengths(self) -> I64:
        """The number of symbols in each row."""
        return self._lengths

    def well_formed(self, length: int) -> Flags:
        """Which rows have this length and lie in the alphabet."""
        mask: Flags = (self._lengths == length) & ~self._wide
        return mask

    def packed(self, length: int) -> U64:
        """The well-formed rows of this length, in order, as a read-only (rows, words) array."""
        size = -(-length * ceil_log2(self._q) // 64)
        if self._starts is None:
            count = len(self) if len(self) and self._lengths[0] == length else 0
            return self._packed[: count * size].reshape(count, size)
        # Well-formed rows come in a few long runs, and each run is one copy.
        mask = self.well_formed(length)
        edges = self._starts[np.flatnonzero(np.diff(mask, prepend=False, append=False))]
        rows = native.gather_ranges(self._packed, edges[::2].copy(), edges[1::2] - edges[::2])
        return rows.reshape(np.count_nonzero(mask), size)

    def words(self) -> Words:
        """Every row, unpacked. Take a large collection in `batches`."""
        offsets, wide = offsets_of(self._lengths), np.ascontiguousarray(self._wide)
        return Words(native.unpack_words(self._packed, offsets, wide, ceil_log2(self._q)), offsets)

    def batches(self) -> list[slice]:
        """Ranges of rows that stay in cache when unpacked."""
        return slices(
            len(self), BATCH_SYMBOLS * len(self) // (int(self._lengths.sum()) + len(self) + 1)
        )

    def find(self, words: Received) -> I64:
        """Where each of some words stands among these strands, in linear time.

        Parameters
        ----------
        words : Strands, or anything that makes one
            The words to look for.

        Returns
        -------
        array of int64
            For each, the place of its first copy, or -1.

        Examples
        --------
        >>> Strands(["AC", "GGT", "AC"], q=4).find(["GGT", "T", "AC"]).tolist()
        [1, -1, 0]
        """
        return self._find(_read(words, self._q))

    def _find(self, other: "Strands") -> I64:
        return look_up(
            (self._packed, self._starts, self._lengths, self._wide),
            (other._packed, other._starts, other._lengths, other._wide),
        )

    def __len__(self) -> int:
        return len(self._lengths)

    def __iter__(self) -> Iterator[Row]:
        for rows in self.batches():
            yield from self[rows].words().rows(self._q)

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> Row: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | Integers | Flags) -> "Strands": ...
    def __getitem__(self, index: Any) -> "Row | Strands":
        if isinstance(index, int | np.integer):
            row = range(len(self))[operator.index(index)]
            return self[row : row + 1].words().rows(self._q)[0]
        if not isinstance(index, slice):
            index = integer_array("index", index, 1)
        if self._starts is None:
            length = int(self._lengths[0]) if len(self) else 0
            rows = self.packed(length)
            by_number = isinstance(index, np.ndarray) and index.dtype.kind == "i"
            return self.from_packed(
                rows.take(index, 0) if by_number else rows[index], length, self._q
            )
        starts = np.ascontiguousarray(self._starts[:-1][index])
        packed = native.gather_ranges(self._packed, starts, self._starts[1:][index] - starts)
        return self._from_rows(packed, self._lengths[index], self._wide[index], self._q)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> U8:
        if copy is False:
            raise ParameterError("strands are packed, so an array of them is always a copy")
        if self._starts is not None:
            reason = "hold entries outside the alphabet" if self._wide.any() else "differ in length"
            raise ParameterError(f"these strands {reason}, so they make no array; use list()")
        length = int(self._lengths[0]) if len(self) else 0
        table = native.unpack_table(self.packed(length), length, ceil_log2(self._q))
        return table if dtype is None else table.astype(dtype, copy=False)

    def __eq__(self, other: object) -> bool:
        """Row by row, as lists compare. Compare `set(strands)` to ignore the order."""
        if not isinstance(other, Strands):
            return NotImplemented
        return self._q == other._q and all(
            np.array_equal(getattr(self, name), getattr(other, name))
            for name in ("_lengths", "_wide", "_packed")
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Strands._from_rows, (self._packed, self._lengths, self._wide, self._q)

    def __repr__(self) -> str:
        low, high = (self._lengths.min(), self._lengths.max()) if len(self) else (0, 0)
        length = f"{low}" if low == high else f"{low} to {high}"
        return f"<Strands: {len(self)} of length {length}, q={self._q}>"


class WordSource:
    """Any form of input, read a batch at a time and from any thread. An array is never packed."""

    def __init__(self, words: Received, q: int) -> None:
        self._rows = integer_array("strands", words, 2) if _is_table(words) else _read(words, q)

    def __len__(self) -> int:
        return len(self._rows)

    def batches(self) -> list[slice]:
        if isinstance(self._rows, Strands):
            return self._rows.batches()
        return slices(len(self), BATCH_SYMBOLS // (self._rows.shape[1] + 1))

    def __getitem__(self, rows: slice | I64) -> Words:
        if isinstance(self._rows, Strands):
            return self._rows[rows].words()
        return Words.from_table(self._rows[rows])


def _is_table(words: object) -> bool:
    """An array of numbers, as opposed to an array of strings or of rows."""
    return isinstance(words, np.ndarray) and words.dtype.kind not in "OSUT" and words.shape != (0,)


def _read(words: Received, q: int) -> Strands:
    if isinstance(words, Strands) and words.q == q:
        return words
    if isinstance(words, Strands):
        parts = [Strands.from_words(words[rows].words(), q) for rows in words.batches()]
    elif _is_table(words):
        table = integer_array("strands", words, 2)
        pieces = slices(len(table), BATCH_SYMBOLS // (table.shape[1] + 1)) or [slice(0)]
        parts = [_pack_table(table[rows], q) for rows in pieces]
    else:
        parts = [Strands.from_words(batch, q) for batch in read_words(words, q)]
    return Strands.concatenate(parts, q)


def _pack_table(table: Integers, q: int) -> Strands:
    if not all_below(table, q):
        return Strands.from_words(Words.from_table(table), q)
    rows = native.pack_table(np.ascontiguousarray(table, np.uint8), ceil_log2(q))
    return Strands.from_packed(rows, table.shape[1], q)
