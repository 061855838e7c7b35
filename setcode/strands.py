"""`Strands`: a collection of words, packed."""

import operator
import os
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, overload

import numpy as np

from setcode._checks import MAX_ALPHABET, all_below, integer, integer_array
from setcode._counting import ceil_log2
from setcode._native import symbols as native
from setcode._native.lookup import look_up, maybe_unmatched
from setcode._native.text import RowView
from setcode._parallel import slices
from setcode._types import I64, U8, U64, Flags, Integers, Received
from setcode.errors import ParameterError
from setcode.kernels.runs import RowRuns
from setcode.words import BATCH_SYMBOLS, PackedRows, Words, read_rows

Row: TypeAlias = str | tuple[int, ...]

_TAKE_WORDS = 1 << 22


class Strands:
    """An immutable list of strands over q symbols, at ⌈log2 q⌉ bits a symbol.

    Rows may differ in length, and may hold entries outside the alphabet. They come back as text
    for q = 2 and 4, where such an entry reads N, and as tuples otherwise.

    Parameters
    ----------
    words : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
        Text is 01 for q = 2 and ACGT, in either case, for q = 4. A line's ending is no part of it,
        so an open file will do. Bytes are such text, or else a symbol each.
    q : int, optional
        The size of the alphabet, up to 256. By default, 4 for DNA text, that of `words` if they
        are `Strands`, and 2 for anything else.

    Examples
    --------
    >>> strands = Strands(["ACGT", "ggn\\n"])
    >>> strands.q, list(strands), len(strands[:1])
    (4, ['ACGT', 'GGN'], 1)
    """

    # Rows lie end to end in _packed, as csrc/symbols lays them out. While all have one length and
    # lie in the alphabet, _starts is None and the per-row arrays are broadcasts that take no room.
    __slots__ = ("_lengths", "_packed", "_q", "_starts", "_wide")
    _q: int
    _packed: U64
    _lengths: I64
    _wide: Flags
    _starts: I64 | None

    def __init__(self, words: Received, q: int | None = None) -> None:
        built = self._read(words, None if q is None else integer("q", q, 2, MAX_ALPHABET))
        for name in Strands.__slots__:
            setattr(self, name, getattr(built, name))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Strands":
        """Read what `save` wrote, or strands that something else saved as text.

        The content decides the format. Text may be compressed, in any Unicode encoding, with any
        line endings, blank lines and # comments. Nothing is ever unpickled.

        Parameters
        ----------
        path : str or path
            An .npz from `save`; FASTA; one strand a line; or for DNA, FASTQ or a table.

        Returns
        -------
        Strands

        Raises
        ------
        ParameterError
            If the file is cut off, damaged or of another kind. If the system cannot read it, the
            error is an OSError too.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "order.fasta")
        ...     _ = path.write_text(">first\\nacgt\\nAC\\n>second\\nTTG\\n")
        ...     list(Strands.load(path))
        ['ACGTAC', 'TTG']
        """
        from setcode.io import strand_files

        return cls.from_packed_rows(strand_files.load(path))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file from which `load` gives back these strands: their order, lengths and q.

        A file of that name is replaced, but only once the new one is whole.

        Parameters
        ----------
        path : str or path
            The extension names the format: .npz, which holds any strands; or for q = 2 and 4, .txt
            or .fasta, perhaps followed by .gz, .bz2 or .xz.

        Examples
        --------
        >>> import tempfile
        >>> strands = Strands([(0, 4, 2), (1,)], q=5)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     strands.save(f"{folder}/strands.npz")
        ...     Strands.load(f"{folder}/strands.npz") == strands
        True
        """
        from setcode.io import strand_files

        strand_files.save(path, self.packed_rows(), self._view())

    @classmethod
    def from_packed(cls, rows: U64, length: int, q: int) -> "Strands":
        """Wrap packed rows, unchecked and uncopied.

        Parameters
        ----------
        rows : 2-D array of uint64
            In each, ⌈log2 q⌉ bits for each symbol below q, from the top of word 0, then zeros.
        length, q : int
            Symbols in a strand, and the size of the alphabet.

        Returns
        -------
        Strands

        Examples
        --------
        >>> list(Strands.from_packed(np.array([[0x1B << 56]], np.uint64), 4, q=4))
        ['ACGT']
        """
        if rows.dtype != np.uint64 or rows.shape[1:] != (-(-length * ceil_log2(q) // 64),):
            raise ParameterError(f"rows of shape {rows.shape} do not hold {length} packed symbols")
        strands = object.__new__(cls)
        strands._q, strands._starts = q, None
        strands._packed = np.ascontiguousarray(rows).reshape(-1)
        strands._packed.setflags(write=False)
        strands._lengths, strands._wide = _uniform(len(rows), length)
        return strands

    @classmethod
    def from_packed_rows(cls, rows: PackedRows) -> "Strands":
        """Wrap packed rows of any lengths, unchecked and uncopied.

        Parameters
        ----------
        rows : PackedRows
            As from `packed_rows`.

        Returns
        -------
        Strands

        Examples
        --------
        >>> list(Strands.from_packed_rows(Strands(["AC", "N"]).packed_rows()))
        ['AC', 'N']
        """
        return cls._from_rows(*rows)

    @classmethod
    def from_words(cls, words: Words, q: int) -> "Strands":
        """Pack one batch of unpacked words.

        Parameters
        ----------
        words : Words
            As from the method `words`.
        q : int
            The size of the alphabet.

        Returns
        -------
        Strands

        Examples
        --------
        >>> list(Strands.from_words(Strands(["011", "1"]).words(), q=4))
        ['ACC', 'C']
        """
        packed, wide = native.pack_words(words.symbols, words.offsets, q)
        return cls._from_rows(packed, words.lengths, wide, q)

    @classmethod
    def concatenate(cls, parts: Sequence["Strands"], q: int) -> "Strands":
        """The rows of each part in turn.

        Parameters
        ----------
        parts : sequence of Strands
            Any number of them.
        q : int
            The size of the alphabet.

        Returns
        -------
        Strands

        Examples
        --------
        >>> list(Strands.concatenate([Strands(["AC"]), Strands(["G", "T"])], q=4))
        ['AC', 'G', 'T']
        """
        parts = [cls._read(part, q) for part in parts]
        if len(parts) <= 1:
            return parts[0] if parts else cls.from_packed(np.empty((0, 0), np.uint64), 0, q)
        packed, lengths, wide, _ = zip(*(part.packed_rows() for part in parts), strict=True)
        return cls._from_rows(
            np.concatenate(packed), np.concatenate(lengths), np.concatenate(wide), q
        )

    @property
    def q(self) -> int:
        """The size of the alphabet."""
        return self._q

    @property
    def lengths(self) -> I64:
        """The number of symbols in each row."""
        return self._lengths

    def well_formed(self, length: int) -> Flags:
        """Which rows have this length and lie in the alphabet.

        Parameters
        ----------
        length : int
            Symbols in a strand.

        Returns
        -------
        array of bool

        Examples
        --------
        >>> Strands(["ACG", "AC", "ANG"]).well_formed(3).tolist()
        [True, False, False]
        """
        mask: Flags = (self._lengths == length) & ~self._wide
        return mask

    def packed(self, length: int) -> U64:
        """The well-formed rows of this length, in order, as `from_packed` takes them.

        Parameters
        ----------
        length : int
            Symbols in a strand.

        Returns
        -------
        2-D array of uint64
            Not to be written to.

        Examples
        --------
        >>> hex(Strands(["AC", "ACGT"]).packed(4)[0, 0])
        '0x1b00000000000000'
        """
        if self._starts is not None:
            return self.runs(length).joined()
        size = -(-length * ceil_log2(self._q) // 64)
        count = len(self._lengths) if len(self._lengths) and self._lengths[0] == length else 0
        return self._packed[: count * size].reshape(count, size)

    def runs(self, length: int) -> RowRuns:
        """The rows that `packed` gives, left where they lie.

        Parameters
        ----------
        length : int
            Symbols in a strand.

        Returns
        -------
        RowRuns

        Examples
        --------
        >>> Strands(["AC", "GT", "A", "TT"]).runs(2).firsts.tolist()
        [0, 2, 3]
        """
        if self._starts is None:
            return RowRuns.of(self.packed(length))
        return RowRuns.among(self._packed, self._lengths, self._wide, ceil_log2(self._q), length)

    def packed_rows(self) -> PackedRows:
        """Every row as it is stored, uncopied and not to be written to.

        Returns
        -------
        PackedRows
            The rows end to end, each from a new word; their lengths; which hold an entry outside
            the alphabet, and so take 16 bits a symbol; and q.

        Examples
        --------
        >>> rows = Strands(["AC", "N"]).packed_rows()
        >>> len(rows.packed), rows.lengths.tolist(), rows.wide.tolist()
        (2, [2, 1], [False, True])
        """
        return PackedRows(self._packed, self._lengths, self._wide, self._q)

    def words(self) -> Words:
        """Every row, unpacked. Take a large collection in `batches`.

        Returns
        -------
        Words
            Row i is `symbols[offsets[i] : offsets[i + 1]]`, in int16.

        Examples
        --------
        >>> words = Strands(["AC", "T"]).words()
        >>> words.symbols.tolist(), words.offsets.tolist()
        ([0, 1, 3], [0, 2, 3])
        """
        return self.packed_rows().words()

    def batches(self) -> list[slice]:
        """Ranges of rows that stay in cache when unpacked.

        Returns
        -------
        list of slice

        Examples
        --------
        >>> Strands(["AC", "T"]).batches()
        [slice(0, 2, None)]
        """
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
        return look_up(_with_starts(self), _with_starts(self._read(words, self._q)))

    def differences(self, words: Received) -> tuple["Strands", "Strands"]:
        """The strands that some words lack, and the words that these strands lack.

        It is fastest where they differ little, since most pairs are dismissed by a 64-bit hash
        with a random key.

        Parameters
        ----------
        words : Strands, or anything that makes one
            The words to compare with.

        Returns
        -------
        tuple of two Strands
            Each without repeats, in order of first appearance.

        Examples
        --------
        >>> [list(side) for side in Strands(["AC", "GGT"], q=4).differences(["T", "AC", "T"])]
        [['GGT'], ['T']]
        """
        other = self._read(words, self._q)
        here, there = maybe_unmatched(_with_starts(self), _with_starts(other))
        ours, theirs = self[here], other[there]
        return _without(ours, theirs), _without(theirs, ours)

    def __len__(self) -> int:
        return len(self._lengths)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._view())

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> Row: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | Integers | Flags) -> "Strands": ...
    def __getitem__(self, index: Any) -> "Row | Strands":
        if isinstance(index, int | np.integer):
            return self._view().row(range(len(self))[operator.index(index)])
        if not isinstance(index, slice):
            index = integer_array("index", index, 1)
        if self._starts is None:
            length = int(self._lengths[0]) if len(self) else 0
            return self.from_packed(_select(self.packed(length), index), length, self._q)
        starts = np.ascontiguousarray(_select(self._starts[:-1], index))
        sizes = _select(self._starts[1:], index) - starts
        packed = native.gather_ranges(self._packed, starts, sizes)
        lengths, wide = _select(self._lengths, index), _select(self._wide, index)
        return self._from_rows(packed, lengths, wide, self._q)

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
        mine, theirs = self.packed_rows(), other.packed_rows()
        return mine.q == theirs.q and all(map(np.array_equal, mine[:3], theirs[:3]))

    def __reduce__(self) -> tuple[Any, ...]:
        return Strands._from_rows, tuple(self.packed_rows())

    def __repr__(self) -> str:
        low, high = (self._lengths.min(), self._lengths.max()) if len(self) else (0, 0)
        length = f"{low}" if low == high else f"{low} to {high}"
        return f"<Strands: {len(self)} of length {length}, q={self._q}>"

    def _view(self) -> RowView:
        return RowView(self._packed, self._starts, self._lengths, self._wide, self._q)

    @classmethod
    def _from_rows(cls, packed: U64, lengths: I64, wide: Flags, q: int) -> "Strands":
        """Pickles name this method."""
        length = int(lengths[0]) if len(lengths) else 0
        if not wide.any() and (lengths == length).all():
            size = -(-length * ceil_log2(q) // 64)
            return cls.from_packed(packed.reshape(len(lengths), size), length, q)
        lengths, wide = np.ascontiguousarray(lengths), np.ascontiguousarray(wide)
        strands = object.__new__(cls)
        strands._q, strands._packed, strands._lengths, strands._wide = q, packed, lengths, wide
        strands._starts = native.row_starts(lengths, wide, ceil_log2(q))
        packed.flags.writeable = lengths.flags.writeable = False
        return strands

    @classmethod
    def _read(cls, words: Received, q: int | None) -> "Strands":
        if isinstance(words, Strands):
            if q is None or q == words.q:
                return words
            parts = [cls.from_words(words[rows].words(), q) for rows in words.batches()]
        elif _is_table(words):
            table, q = integer_array("strands", words, 2), q or 2
            pieces = slices(len(table), BATCH_SYMBOLS // (table.shape[1] + 1)) or [slice(0)]
            parts = [_pack_table(table[rows], q) for rows in pieces]
        else:
            return cls.from_packed_rows(read_rows(words, q))
        return cls.concatenate(parts, q)


class WordSource:
    """Any form of input, read a batch at a time and from any thread. An array is never packed."""

    def __init__(self, words: Received, q: int) -> None:
        self._rows = integer_array("strands", words, 2) if _is_table(words) else Strands(words, q)
        self._q = q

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

    def strands(self, rows: slice | I64) -> Strands:
        """The same rows, packed. `Strands` are never unpacked for this."""
        return Strands(self._rows[rows], self._q)


@lru_cache(64)
def _uniform(count: int, length: int) -> tuple[I64, Flags]:
    """Read-only, and slow enough to make that a small set would notice."""
    return np.broadcast_to(np.int64(length), count), np.broadcast_to(False, count)


def _with_starts(strands: Strands) -> tuple[U64, I64 | None, I64, Flags]:
    packed, lengths, wide, q = strands.packed_rows()
    is_uniform = lengths.strides == (0,)
    return (
        packed,
        None if is_uniform else native.row_starts(lengths, wide, ceil_log2(q)),
        lengths,
        wide,
    )


def _is_table(words: object) -> bool:
    """An array of numbers, as opposed to an array of strings or of rows."""
    return isinstance(words, np.ndarray) and words.dtype.kind not in "OSUT" and words.shape != (0,)


def _select(rows: np.ndarray[Any, Any], index: Any) -> np.ndarray[Any, Any]:
    """`rows[index]`. Row numbers are taken in pieces, between which Ctrl-C is heard."""
    if isinstance(index, slice) or index.dtype.kind != "i":
        selected: np.ndarray[Any, Any] = rows[index]
        return selected
    taken = np.empty((len(index), *rows.shape[1:]), rows.dtype)
    for piece in slices(len(index), _TAKE_WORDS // (rows[:1].size + 1)):
        places = index[piece]
        if not -len(rows) <= int(places.min()) <= int(places.max()) < len(rows):
            raise IndexError(f"an index is out of range for {len(rows)} strands")
        rows.take(places, 0, taken[piece], "wrap")
    return taken


def _pack_table(table: Integers, q: int) -> Strands:
    if not all_below(table, q):
        return Strands.from_words(Words.from_table(table), q)
    rows = native.pack_table(np.ascontiguousarray(table, np.uint8), ceil_log2(q))
    return Strands.from_packed(rows, table.shape[1], q)


def _without(strands: Strands, others: Strands) -> Strands:
    left = strands[np.flatnonzero(others.find(strands) < 0)]
    return left[np.flatnonzero(left.find(left) == np.arange(len(left)))]
