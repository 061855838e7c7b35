"""A table with a column of sequences. One sequence a line is a table of one column."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from setcode.io import letters
from setcode.io.lines import SPACES, Lines, is_blank_or_comment
from setcode.io.source import Source

_Numbered = tuple[int, str]
_Row = tuple[int, list[str]]

_DELIMITERS = ",\t;| "  # a tie goes to the first
_MAX_TITLE_ROWS = 20
_BATCH_BASES = 1 << 18
_HEADING = re.compile(r"\W*(dna|oligo|read|strand)?[ _-]?(seq|sequence)s?(\W.*)?", re.IGNORECASE)
_BASES = re.compile("[ACGTUN]+", re.IGNORECASE)
_SEQUENCE_LENGTH = 12  # of cells that cannot be words, as "strand" and "DNA" are in IUPAC letters


@dataclass(frozen=True)
class Layout:
    """Where the sequences stand: in `column`, from `first_line` on, under `heading`."""

    delimiter: str
    column: int
    first_line: int
    heading: str
    is_list: bool

    def parse(self, blocks: Iterator[Lines], source: Source) -> Iterator[list[str]]:
        """Yield the sequences, passing over empty cells, comments and repeats of the heading."""
        if not self.is_list:
            body = chain.from_iterable(lines.numbered(self.first_line) for lines in blocks)
            yield from self._read(body, source)
            return
        for lines in blocks:
            cells = lines.split(self.first_line)
            sequences = None if self.heading and self.heading in cells else letters.canonical(cells)
            if sequences is None:
                yield from self._read(lines.numbered(self.first_line), source)
            else:
                yield list(filter(None, sequences))

    def _read(self, numbered: Iterable[_Numbered], source: Source) -> Iterator[list[str]]:
        batch, size = [], 0
        for number, row in _rows(numbered, self.delimiter, source):
            if self.is_list and any(cell.strip(SPACES) for cell in row[1:]):
                raise source.error(number, "more than one cell, in a list of sequences")
            if self.column >= len(row):
                if is_blank_or_comment("".join(row)):
                    continue
                _stops_short(number, f"no column {self.column + 1}, which holds sequences", source)
                break
            cell = row[self.column].strip(SPACES)
            if not cell or cell == self.heading:
                continue
            if problem := letters.fault(cell):
                if is_blank_or_comment(row[0]) and row[0].strip(SPACES):
                    continue
                raise source.error(number, problem)
            batch.append(letters.spell(cell))
            size += len(cell)
            if size >= _BATCH_BASES:
                yield batch
                batch, size = [], 0
        yield batch


def has_sequences(sample: list[_Numbered]) -> bool:
    """Whether these lines can be read as a table with sequences in it."""
    return any(_bases_by_column(_sample_rows(sample, delimiter)) for delimiter in _DELIMITERS)


def find_layout(sample: list[_Numbered], source: Source) -> Layout:
    """Work out the layout from a file's first lines."""
    tables = {delimiter: _sample_rows(sample, delimiter) for delimiter in _DELIMITERS}
    delimiter = max(tables, key=lambda d: max(_bases_by_column(tables[d]).values(), default=0))
    rows = tables[delimiter]
    bases = _bases_by_column(rows)
    if not bases:
        number, line = sample[0]
        problem = (
            f"expected FASTA, FASTQ, sequences or a table of them, not {letters.excerpt(line)}"
        )
        raise source.error(number, problem)
    column = _choose_column(rows, bases, source)
    cells = [(number, row[column] if column < len(row) else "") for number, row in rows]
    start = next(i for i, (_, cell) in enumerate(cells) if _is_sequence(cell))
    for number, row in rows[:start]:
        _refuse_as_title(number, row, source)
    if start > _MAX_TITLE_ROWS:
        raise source.error(rows[0][0], f"no sequence in the first {_MAX_TITLE_ROWS} rows")
    heading = cells[start - 1][1] if start else ""
    is_list = delimiter == _DELIMITERS[0] and all(len(row) == 1 for _, row in rows[start:])
    return Layout(delimiter, column, cells[start][0], heading, is_list)


def _choose_column(rows: list[_Row], bases: Counter[int], source: Source) -> int:
    """The column headed "sequence"; failing that, the one with by far the most bases."""
    for _, row in rows[:_MAX_TITLE_ROWS]:
        headed = [i for i, cell in enumerate(row) if i in bases and _HEADING.fullmatch(cell)]
        if len(headed) == 1:
            return headed[0]
    (best, most), *others = bases.most_common(2)
    for other, count in others:
        if 2 * count > most:
            left, right = sorted((best + 1, other + 1))
            problem = f"columns {left} and {right} both hold sequences; head one of them 'sequence'"
            raise source.error(rows[0][0], problem)
    return best


def _refuse_as_title(number: int, row: list[str], source: Source) -> None:
    """Keep a faulty first sequence, or a stray piece of FASTQ, from passing for a title."""
    for cell in row:
        count = sum(map(len, _BASES.findall(cell)))
        if count >= _SEQUENCE_LENGTH and 4 * count > 3 * len(cell):
            raise source.error(number, letters.fault(cell) or "a sequence in the wrong column")
    if row and row[0].startswith((">", "@")):
        raise source.error(number, "a FASTA or FASTQ title, but the file does not start with one")


def _is_sequence(cell: str) -> bool:
    if len(cell) < _SEQUENCE_LENGTH:
        return bool(_BASES.fullmatch(cell))
    return letters.fault(cell) is None and 4 * sum(map(len, _BASES.findall(cell))) > len(cell)


def _bases_by_column(rows: list[_Row]) -> Counter[int]:
    bases: Counter[int] = Counter()
    for _, row in rows:
        bases.update({i: len(cell) for i, cell in enumerate(row) if _is_sequence(cell)})
    return bases


def _sample_rows(sample: list[_Numbered], delimiter: str) -> list[_Row]:
    """As many rows as parse: the sample may stop inside a quoted cell."""
    rows = []
    try:
        for number, row in _split(sample, delimiter):
            rows.append((number, [cell.strip(SPACES) for cell in row]))
    except csv.Error:
        pass
    return rows


def _rows(numbered: Iterable[_Numbered], delimiter: str, source: Source) -> Iterator[_Row]:
    try:
        yield from _split(numbered, delimiter)
    except csv.Error as error:
        _stops_short(error.args[0], f"a quoted cell is malformed ({error.args[1]})", source)


def _stops_short(number: int, problem: str, source: Source) -> None:
    """An unfinished row is a cut if the file ends in the middle of it, and otherwise a fault."""
    if not (source.remnant and number == source.line_count):
        raise source.error(number, problem)
    source.cut_off = True


def _split(numbered: Iterable[_Numbered], delimiter: str) -> Iterator[_Row]:
    """Rows of cells, each with the number of its first line; csv.Error(line, cause) for a fault.

    Only rows with quotes go through `csv`: it is slower, and its limit on a cell's size is global.
    """
    remaining = iter(numbered)
    for number, line in remaining:
        if '"' not in line or is_blank_or_comment(line):
            yield number, line.split(None if delimiter == " " else delimiter)
            continue
        continued = chain([line.rstrip(" ")], (more for _, more in remaining))
        try:
            row = next(
                csv.reader(continued, delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise csv.Error(number, str(error)) from error
        yield number, row
