"""Reed–Solomon codes on the columns of a table. csrc/columns/ has the mathematics.

Each column is a word of the code of its width. All share their erased rows, so a whole row takes
each step at once. A table is an array of columns, or packed rows.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, reduce
from itertools import groupby
from typing import NamedTuple

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.columns import WRAP, WRAP_ALIGNMENT, Encoder, Eraser, Extender, Field, Table
from setcode._parallel import parallel_map, share_size, slices
from setcode._types import U32, U64
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW
from setcode.kernels.cpu import cpu_path
from setcode.kernels.reed_solomon import ReedSolomon

# From this many rows on, empty lanes and transposing cost more than a call for each column.
_TALL_ROWS = 1 << 12
_TRANSPOSED_COLUMNS = 8
_KEPT_ROWS = 1 << 16  # an encoder may take 20 bytes a row
_SHARE_COLUMNS, _SHARE_ENTRIES = 8, 1 << 17
# Any number that is not small would do: errors seldom cancel when columns are mixed by its powers.
MIXING_RATIO = 0x9E3779B97F4A7C15

_field_on = cache(Field)


class _Run(NamedTuple):
    """Neighbouring columns of one width: the first one's number and bit, and how many."""

    width: int
    column: int
    bit: int
    columns: int

    def part(self, columns: slice) -> "_Run":
        start = columns.start
        column, bit = self.column + start, self.bit + start * self.width
        return _Run(self.width, column, bit, columns.stop - start)


_View = Callable[[_Run], Table]


def repair_columns(
    columns: U64, widths: Sequence[int], checks: int, erased: U64, workers: int
) -> U64:
    """Make each column a codeword, in place, and return the rows erased or found wrong.

    Rows found wrong in one column are erasures for the next, so erasures + 2·errors <= checks is
    enough however the errors fall across the columns.
    """
    if not checks:
        return erased
    rows, runs = columns.shape[1], _runs(tuple(widths))
    encoding = len(erased) == checks and erased[0] == rows - checks
    if checks >= rows or _faster_singly(runs, rows, checks, encoding):
        for run in runs:
            group = columns[run.column : run.column + run.columns]
            erased = _repair_singly(group, run.width, checks, erased, workers)
        return erased

    def view(run: _Run) -> Table:
        return Table.by_column(columns, run.column, run.columns)

    if encoding:
        apart = workers if rows >= _TALL_ROWS else 1  # columns share no word
        parallel_map(lambda run: _fill_checks(view, [run], rows, checks, workers), runs, apart)
        return erased
    attempts = _suspects(view, runs, rows, checks, erased)
    return next(e for e in attempts if _restore(view, None, runs, rows, checks, e, len(e), workers))


class PiecewiseEncoder:
    """The check rows of a tall table whose columns never exist whole, but a piece at a time."""

    PIECE_ROWS: int = WRAP_ALIGNMENT

    def __init__(self, widths: Sequence[int], checks: int, rows: int) -> None:
        self._widths, self._checks, self._rows = widths, checks, rows

    @classmethod
    def suits(cls, widths: Sequence[int], checks: int) -> bool:
        """Whether there are few columns, and a piece's summary is far smaller than the piece."""
        return len(widths) < _TRANSPOSED_COLUMNS and 16 * _shortened_rows(checks) <= cls.PIECE_ROWS

    def summary(self, piece: U64, first: int) -> U64:
        """Of the rows from a multiple of PIECE_ROWS on, with check rows zero. They add by XOR."""
        pairs = zip(self._widths, piece, strict=True)
        checks = self._checks
        return np.array([_field(w, checks).shorten(column, first, checks) for w, column in pairs])

    def check_rows(self, summary: U64) -> U64:
        """As columns, from the summary of the whole table."""
        points = np.arange(self._rows - self._checks, self._rows, dtype=np.uint64)
        codes = (ReedSolomon(w, self._checks, self._rows, self._rows) for w in self._widths)
        pairs = zip(codes, summary, strict=True)
        return np.array(
            [code.decode(code.syndrome(word), code.erase(points))[1] for code, word in pairs]
        )


def fill_check_rows(
    rows: U64, start: int, widths: Sequence[int], checks: int, workers: int
) -> None:
    """Make codewords of the columns from bit `start` on, by setting them in the last rows."""
    if checks:
        _fill_checks(_packed(rows, start), _runs(tuple(widths)), len(rows), checks, workers)


def restore_rows(
    received: U64,
    source: U32,
    start: int,
    widths: Sequence[int],
    checks: int,
    stop: int,
    workers: int,
) -> tuple[U64, U64]:
    """`repair_columns` for the table whose row i is received[source[i]], or is erased at NO_ROW.

    Returns the rows erased or found wrong; and those of them below `stop`, packed, with zeros
    before bit `start`. The columns must reach from the first word to the last.
    """
    erased = np.flatnonzero(source == NO_ROW).astype(np.uint64)
    if not checks:
        return erased, received[:0]
    rows, runs, view = len(source), _runs(tuple(widths)), _packed(received, start, source)
    attempts = _suspects(view, runs, rows, checks, erased)
    while True:
        erased = next(attempts)
        wanted = int(np.searchsorted(erased, np.uint64(stop)))
        restored = np.empty((wanted, received.shape[1]), np.uint64)
        restored[:, 0] = restored[:, -1] = 0
        if _restore(view, _packed(restored, start), runs, rows, checks, erased, wanted, workers):
            return erased, restored


@lru_cache(maxsize=64)
def _runs(widths: tuple[int, ...]) -> tuple[_Run, ...]:
    runs, column, bit = [], 0, 0
    for width, group in groupby(widths):
        runs.append(_Run(width, column, bit, columns := len(list(group))))
        column, bit = column + columns, bit + columns * width
    return tuple(runs)


def _packed(rows: U64, start: int, source: U32 | None = None) -> _View:
    return lambda run: Table.packed(rows, start + run.bit, run.width, run.columns, source)


def _faster_singly(runs: Sequence[_Run], rows: int, checks: int, encoding: bool) -> bool:
    if rows < _TALL_ROWS:
        return False
    columns = sum(run.columns for run in runs)
    if 4 * _shortened_rows(checks) <= rows:
        return columns < _TRANSPOSED_COLUMNS
    return not encoding and columns <= 2 * len(runs)


def _shortened_rows(checks: int) -> int:
    return WRAP << max(ceil_log2(checks), 1)


def _field(width: int, checks: int) -> Field:
    """A lone check is a parity, in any field."""
    return _field_on(64 if checks == 1 else width, cpu_path())


def _encoder(field: Field, rows: int, checks: int) -> Encoder | Extender:
    """The extender's transforms are as long as the data, and the encoder's as the checks."""
    if 7 * checks < 2 * rows:
        return Encoder(field, rows, checks)
    return Extender(field, rows, checks)


_kept_encoder = lru_cache(maxsize=8)(_encoder)


def _fill_checks(view: _View, runs: Sequence[_Run], rows: int, checks: int, workers: int) -> None:
    make = _kept_encoder if rows <= _KEPT_ROWS else _encoder
    for run in runs:
        encoder = make(_field(run.width, checks), rows, checks)
        _in_shares(encoder.fill, [view], run, rows, workers)


def _restore(
    view: _View,
    restored: _View | None,
    runs: Sequence[_Run],
    rows: int,
    checks: int,
    erased: U64,
    wanted: int,
    workers: int,
) -> bool:
    """Whether the erased rows are all that is wrong. Writes the first `wanted` of them."""
    views = [view, restored] if restored else [view]
    for run in runs:
        eraser = Eraser(_field(run.width, checks), rows, checks, erased, wanted)
        if not _in_shares(eraser.fill, views, run, rows, workers):
            return False
    return True


def _in_shares(
    fill: Callable[..., bool], views: list[_View], run: _Run, rows: int, workers: int
) -> bool:
    if workers == 1:
        return fill(*[view(run) for view in views])
    size = max(-(-run.columns // (2 * workers)), _SHARE_ENTRIES // rows)
    parts = [run.part(share) for share in slices(run.columns, size + -size % _SHARE_COLUMNS)]
    # In packed rows, neighbours share a word, and so must take turns.
    return all(
        all(parallel_map(lambda part: _in_shares(fill, views, part, rows, 1), turn, workers))
        for turn in (parts[::2], parts[1::2])
    )


def _suspects(
    view: _View, runs: Sequence[_Run], rows: int, checks: int, erased: U64
) -> Iterator[U64]:
    """The erased rows; and whenever those prove too few, they and the rows found wrong.

    One mixture of the columns shows all the wrong rows at once. A row can hide from fewer ratios
    than there are columns, and no input can foresee those that follow the first.
    """
    if len(erased) > checks:
        raise DecodeError(f"{len(erased)} rows are in doubt, and there are {checks} checks")
    ratio = MIXING_RATIO
    while True:
        yield erased
        if len(erased) + 2 > checks:
            raise DecodeError(f"more rows are wrong than {checks} checks can locate")
        for run in runs:
            mixed = _field(run.width, checks).mix(view(run), ratio % (1 << run.width))
            code = ReedSolomon(run.width, checks, rows, rows)
            erased = code.decode(code.syndrome(mixed), code.erase(erased))[0].points
        ratio = int.from_bytes(os.urandom(8))


def _repair_singly(columns: U64, width: int, checks: int, points: U64, workers: int) -> U64:
    """`repair_columns` for a few columns of one width, each as a word of its own."""
    rows, short = columns.shape[1], _shortened_rows(checks)
    code, shorten = ReedSolomon(width, checks, rows, rows), 4 * short <= rows
    erased = code.erase(points)
    inner_workers = workers if len(columns) < workers or shorten else 1

    def syndrome_of(column: U64) -> U64:
        if not shorten:
            return code.syndrome(column, workers=inner_workers)
        field, size = _field(width, checks), share_size(rows, workers)
        shares = slices(rows, size + -size % max(8 * WRAP_ALIGNMENT, short))
        parts = parallel_map(lambda s: field.shorten(column[s], s.start, checks), shares, workers)
        return code.syndrome(reduce(np.bitwise_xor, parts))

    def fill_erasures(column: U64) -> U64 | None:
        """The syndrome of a column that has errors too."""
        syndrome = syndrome_of(column)
        solved, values = erased.solve(syndrome)
        if solved:
            column[erased.points.view(np.int64)] ^= values
        return None if solved else syndrome

    syndromes = parallel_map(fill_erasures, list(columns), workers // inner_workers)
    for column, syndrome in zip(columns, syndromes, strict=True):
        if syndrome is not None:
            erased, values = code.decode(syndrome, erased)
            column[erased.points.view(np.int64)] ^= values
    return erased.points
