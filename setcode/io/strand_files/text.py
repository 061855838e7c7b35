"""Strands as text: one a line, or FASTA. Unlike reads, they may be binary, or empty."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import IO

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.symbols import gather_ranges, row_starts
from setcode._native.text import RowView
from setcode._parallel import slices
from setcode.errors import ParameterError
from setcode.io import read_sequences
from setcode.io.findings import Findings
from setcode.io.reader import text_blocks
from setcode.io.text.lines import Lines
from setcode.words import FOREIGN, LETTERS, PackedRows, alphabet_of, read_rows, row_reader

_PIECE_BYTES = 1 << 18
_EMPTY = b"*"
"""An empty strand on a line of its own, as in SAM. A blank line says nothing."""

_ALPHABET_NOTE = re.compile(rb"# q=([24])\n")
_NO_STRAND = re.compile(rb"^[ \t]*[#;>].*", re.MULTILINE)
_SPACES = b" \t\f\v\xa0"
_AS_DNA = bytes.maketrans(b"Uu", b"TT")
# The symbols, and the letters that stand for one that is unknown: for DNA, those of IUPAC.
_ALLOWED = {2: b"01Nn", 4: b"ACGTNRYSWKMBDHVX.-" + b"acgtnryswkmbdhvx"}


def pieces(rows: PackedRows, view: RowView, name: str, *, fasta: bool) -> Iterator[bytes]:
    """The file's content. Strands that text cannot hold are refused at once."""
    if rows.q not in LETTERS:
        raise ParameterError(f"cannot save {name}: text holds q=2 or q=4, not q={rows.q}; use .npz")
    entries = _wide_entries(rows)
    inside = (entries >= 0) & (entries < rows.q)
    if len(lost := entries[~inside & (entries != FOREIGN)]):
        raise ParameterError(
            f"cannot save {name}: the entry {lost[0]} is outside the alphabet, and text would turn "
            "it into N; use .npz, or Strands(list(strands), q) if N will do"
        )
    count, symbols = len(rows.lengths), int(rows.lengths.sum())
    has_letter = symbols > len(entries) or inside.any()
    title = b">strand%s\n" % (b"0" * len(str(count))) if fasta else b""
    batches = slices(count, _PIECE_BYTES * count // (symbols + count * (len(title) + 1) + 1))
    lines = (view.lines(b.start, b.stop, title, b"" if fasta else _EMPTY) for b in batches)
    return chain([] if has_letter else [b"# q=%d\n" % rows.q], lines)


def _wide_entries(rows: PackedRows) -> np.ndarray[tuple[int, ...], np.dtype[np.int16]]:
    if not len(places := np.flatnonzero(rows.wide)):
        return np.empty(0, np.int16)
    starts = row_starts(rows.lengths, rows.wide, ceil_log2(rows.q))
    packed = gather_ranges(rows.packed, starts[places], starts[places + 1] - starts[places])
    return PackedRows(packed, rows.lengths[places], rows.wide[places], rows.q).words().symbols


def read(file: IO[bytes], name: str) -> PackedRows:
    """Lines or FASTA. DNA in any other form goes to the reader of sequencing files."""
    q, fasta = _survey(file, name)
    file.seek(0)
    parser = _Parser(q, fasta)
    blocks, remnant = _lines(file, name), b""
    for lines in blocks:
        remnant = lines.data if lines.is_unterminated else b""
        if (stray := parser.feed(lines.data)) is None:
            continue
        if fasta or q == 2:
            number = lines.first + lines.data.count(b"\n", 0, stray)
            raise ParameterError(f"{name}, line {number}: {_not_a_strand(lines.data, stray, q)}")
        all(blocks)
        file.seek(0)
        return read_table(file, name)
    rows = parser.finish()
    if remnant.strip() and _ends_short(rows, remnant):
        raise ParameterError(
            f"{name} seems cut off: its last strand is shorter than all the others, and has no "
            "line ending. If the file is whole, add one"
        )
    return rows


def read_table(file: IO[bytes], name: str) -> PackedRows:
    """DNA from FASTQ, or from a table or a list with a heading."""
    rows = read_rows(read_sequences(file), 4)
    if not len(rows.lengths):
        raise _no_strands(name)
    return rows


def _survey(file: IO[bytes], name: str) -> tuple[int, bool]:
    """The alphabet, by the first block that tells, and whether the file is FASTA."""
    first = b""
    for lines in _lines(file, name):
        if not first and (mark := re.search(rb"^[ \t]*([^#;\s])", lines.data, re.MULTILINE)):
            first = mark[1]
        if lines.first == 1 and (note := _ALPHABET_NOTE.match(lines.data)):
            return int(note[1]), first == b">"
        if q := alphabet_of(text := _NO_STRAND.sub(b"", lines.data)):
            # The numbers in a table may outnumber its bases.
            return 4 if re.search(rb"[ACGTacgt]{8}", text) else q, first == b">"
    if first in (b"", b">"):
        raise _no_strands(name)
    return 4, False


class _Parser:
    """Takes blocks of whole lines."""

    def __init__(self, q: int, fasta: bool) -> None:
        self._q, self._fasta, self._reader = q, fasta, row_reader(q)
        self._record: list[bytes] | None = None

    def feed(self, data: bytes) -> int | None:
        """Where the first line that is no strand starts, if there is one."""
        at = 0
        while (at := self._take_clean_lines(data, at)) < len(data):
            end = data.index(b"\n", at)
            if not self._take_line(data[at:end].translate(_AS_DNA, _SPACES)):
                return at
            at = end + 1
        return None

    def finish(self) -> PackedRows:
        self._end_record()
        return PackedRows(*self._reader.finish(), self._q)

    def _take_clean_lines(self, data: bytes, at: int) -> int:
        if not self._fasta:
            return self._reader.add_lines(data, at)
        if not data.startswith(b">", at):
            return at
        self._end_record()
        return self._reader.add_records(data, at)

    def _take_line(self, line: bytes) -> bool:
        if not line or line[0] in b"#;":
            return True
        if self._fasta and line.startswith(b">"):
            self._end_record()
            self._record = []
        elif line == _EMPTY and not self._fasta:
            self._reader.add([b""])
        elif line.translate(None, _ALLOWED[self._q]) or self._is_heading(line):
            return False
        elif self._record is None:
            self._reader.add([line])
        else:
            self._record.append(line)
        return True

    def _is_heading(self, line: bytes) -> bool:
        """Words such as "strand" and "DNA" are all IUPAC letters."""
        is_first = self._q == 4 and not self._fasta and not len(self._reader)
        return is_first and bool(line.translate(None, b"ACGTNacgtn"))

    def _end_record(self) -> None:
        if self._record is not None:
            self._reader.add([b"".join(self._record)])
            self._record = None


def _ends_short(rows: PackedRows, last_line: bytes) -> bool:
    if last_line.lstrip().startswith((b">", b"#")):
        return last_line.lstrip().startswith(b">")
    others = rows.lengths[:-1]
    return len(others) > 1 and bool(others.min() == others.max() > rows.lengths[-1])


def _not_a_strand(data: bytes, at: int, q: int) -> str:
    line = data[at : data.index(b"\n", at)]
    stray = line.translate(_AS_DNA, _SPACES).translate(None, _ALLOWED[q])[:1]
    return (
        f"{stray.decode('latin-1')!a} is not one of {LETTERS[q]} or N, "
        f"in {line[:40].decode('latin-1')!a}"
    )


def _lines(file: IO[bytes], name: str) -> Iterator[Lines]:
    """A file that is damaged or cut off is refused."""
    findings = Findings(name, is_strict=True)
    yield from findings.whole_lines(text_blocks(file, findings))
    if findings.cut_line:
        raise ParameterError(f"{name} is cut off at line {findings.cut_line}; copy it again")


def _no_strands(name: str) -> ParameterError:
    return ParameterError(
        f'{name} holds no strands. If none are meant, start it with the line "# q=2" or "# q=4"'
    )
