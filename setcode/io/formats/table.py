"""A table with a column of sequences. One sequence a line is a table of one column."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from setcode._native.reads import Scanner
from setcode.io.findings import Findings
from setcode.io.formats import letters
from setcode.io.formats.fastx import Naming
from setcode.io.formats.rows import Numbered, Row, split_rows
from setcode.io.text.lines import MAX_LENGTH, SPACES, Block, Lines, is_blank_or_comment

_BATCH_BASES = 1 << 18


@dataclass(frozen=True)
class Table:
    """Where the sequences stand: in `column`, from `first_line` on, under `heading`."""

    delimiter: str
    column: int
    first_line: int
    heading: str
    is_list: bool
    faults_above: tuple[tuple[int, str], ...] = ()
    """Of the lines before the first, those that are no title, each with its problem."""

    has_names = False

    @property
    def can_split(self) -> bool:
        return self.is_list

    def parse(
        self,
        blocks: Iterator[Block],
        findings: Findings,
        naming: Naming | None = None,
        *,
        is_first: bool = True,
    ) -> Iterator[bytes]:
        """Yield the sequences, passing over empty cells, comments and repeats of the heading."""
        for fault in self.faults_above if is_first else ():
            findings.damaged(*fault)
        reader = _Cells(self, findings, self.first_line if is_first else 0)
        body = findings.whole_lines(blocks)
        return reader.read_list(body) if self.is_list else reader.read_table(body)

    def first_name(self, text: bytes) -> bytes:
        return b""


class _Cells:
    def __init__(self, table: Table, findings: Findings, first_line: int) -> None:
        self._table, self._findings, self._first_line = table, findings, first_line
        self._unterminated_line = 0

    def numbered(self, body: Iterable[Lines]) -> Iterator[Numbered]:
        for lines in body:
            if lines.is_unterminated:
                self._unterminated_line = lines.first
            yield from lines.numbered(self._first_line)

    def read(self, numbered: Iterable[Numbered]) -> Iterator[bytes]:
        batch, size = [], 0
        for row in split_rows(numbered, self._table.delimiter):
            if sequence := self._sequence(row):
                batch.append(sequence + "\n")
                size += len(sequence)
                self._findings.reads += 1
            if size >= _BATCH_BASES:
                yield "".join(batch).encode()
                batch, size = [], 0
        yield "".join(batch).encode()

    def read_table(self, body: Iterator[Lines]) -> Iterator[bytes]:
        """One search takes a block whose rows are all plain, and `read` any other."""
        delimiter = re.escape(self._table.delimiter).encode()
        before = b"[^%b\n]*%b" % (delimiter, delimiter) * self._table.column
        plain = re.compile(b"%b([ACGTN]+)(?:%b.*)?\n|.*\n" % (before, delimiter))
        for lines in body:
            if b'"' in lines.data or self._table.delimiter == " ":  # a cell may go on in the next
                yield from self.read(self.numbered(chain([lines], body)))
            elif lines.first >= self._first_line and all(cells := plain.findall(lines.data)):
                self._findings.reads += len(cells)
                yield b"\n".join([*cells, b""])
            else:
                yield from self.read(self.numbered([lines]))

    def read_list(self, body: Iterator[Lines]) -> Iterator[bytes]:
        """The scanner takes the lines of bases, and `read` the odd ones between them."""
        scanner = Scanner(letters.SCANNER_SPELLING, MAX_LENGTH)
        heading = self._table.heading
        lookalike = heading.encode("latin-1") if heading and not letters.fault(heading) else None
        for lines in body:
            data, at, number = lines.data, 0, lines.first
            if lookalike and lookalike in data:
                yield from self.read(self.numbered([lines]))
                continue
            while number < self._first_line and at < len(data):
                at, number = data.index(b"\n", at) + 1, number + 1
            texts = []
            while True:
                texts.append(scanner.scan_list(data, at))
                self._findings.reads += scanner.read_count
                if (odd := at + scanner.consumed) == len(data):
                    break
                number += data.count(b"\n", at, odd)
                at = data.index(b"\n", odd) + 1
                line = Lines(data[odd:at], number, lines.is_unterminated)
                texts += self.read(self.numbered([line]))
                number += 1
            yield b"".join(texts)

    def _sequence(self, row: Row) -> str | None:
        table, cells = self._table, row.cells
        if row.is_malformed:
            return self._stops_short(row, "a quoted cell is malformed")
        if table.column >= len(cells):
            if is_blank_or_comment("".join(cells)):
                return None
            return self._stops_short(row, f"no column {table.column + 1}, which holds sequences")
        cell = cells[table.column].strip(SPACES)
        if not cell or cell == table.heading:
            return None
        if (problem := letters.fault(cell)) and (bare := letters.unmodified(cell)) != cell:
            cell, problem = bare, None
        if not problem and table.is_list and any(more.strip(SPACES) for more in cells[1:]):
            problem = "more than one cell, in a list of sequences"
        if not problem:
            return letters.spell(cell)
        if not (is_blank_or_comment(cells[0]) and cells[0].strip(SPACES)):
            self._findings.damaged(row.line, problem)
        return None

    def _stops_short(self, row: Row, problem: str) -> str | None:
        """An unfinished row is a cut if the file ends within it, and otherwise a fault."""
        if row.line == self._unterminated_line:
            self._findings.cut_line = row.line
        else:
            self._findings.damaged(row.line, problem)
        return None
