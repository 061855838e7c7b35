"""Find the delimiter of a table, and the column that holds its sequences, from its first lines."""

import re
from collections import Counter

from setcode.io.findings import Findings
from setcode.io.formats import letters
from setcode.io.formats.rows import Numbered, Row, split_rows
from setcode.io.formats.table import Table
from setcode.io.text.lines import SPACES, is_blank_or_comment

MAX_TITLE_ROWS = 20

_DELIMITERS = ",\t;| "  # a tie goes to the first
_HEADING = re.compile(r"\W*(dna|oligo|read|strand)?[ _-]?(seq|sequence)s?(\W.*)?", re.IGNORECASE)
_BASES = str.maketrans("", "", "ACGTUNacgtun")


def find_table(
    sample: list[Numbered], findings: Findings, delimiters: str = _DELIMITERS
) -> Table | None:
    """The table in these lines, if they have sequences in them."""
    text = "".join(line for _, line in sample)
    tables = {
        delimiter: _stripped_rows(sample, delimiter)
        for delimiter in delimiters
        if delimiter in text or delimiter == delimiters[0]
    }
    for shortest in (letters.SEQUENCE_LENGTH, 1):
        counts = {delimiter: _bases_by_column(tables[delimiter], shortest) for delimiter in tables}
        delimiter = max(tables, key=lambda each: max(counts[each].values(), default=0))
        if counts[delimiter]:
            break
    else:
        return None
    rows = tables[delimiter]
    column = _choose_column(rows, counts[delimiter], findings)
    cells = [row.cells[column] if column < len(row.cells) else "" for row in rows]
    filled = [i for i, cell in enumerate(cells) if _is_sequence(cell)]
    start = filled[0]
    if shortest == 1 and 2 * len(filled) <= len(list(filter(None, cells[start:]))):
        return None  # words such as "a" and "cat", among others
    titles = [row for row in rows[:start] if not is_blank_or_comment("".join(row.cells))]
    faults = [(row.line, problem) for row in titles if (problem := _fault_as_title(row))]
    if len(titles) > MAX_TITLE_ROWS and not faults:
        faults = [(titles[0].line, f"no sequence in the first {MAX_TITLE_ROWS} rows")]
    heading = cells[start - 1] if start else ""
    is_list = delimiter == _DELIMITERS[0] and all(len(rows[i].cells) == 1 for i in filled)
    return Table(delimiter, column, rows[start].line, heading, is_list, tuple(faults))


def _choose_column(rows: list[Row], bases: Counter[int], findings: Findings) -> int:
    """The column headed "sequence"; failing that, the one with by far the most bases."""
    for row in rows[:MAX_TITLE_ROWS]:
        headed = [i for i, cell in enumerate(row.cells) if i in bases and _HEADING.fullmatch(cell)]
        if len(headed) == 1:
            return headed[0]
    full = sorted(column for column in bases if 2 * bases[column] > max(bases.values()))
    full = [column for column in full if not _could_be_scores(_text_of(rows, column))] or full
    if len(full) > 1:
        left, right = full[0] + 1, full[1] + 1
        problem = f"columns {left} and {right} both hold sequences; head one of them 'sequence'"
        raise findings.not_sequences(rows[0].line, problem)
    return full[0]


def _text_of(rows: list[Row], column: int) -> str:
    return "".join("".join(row.cells[column : column + 1]) for row in rows)


def _could_be_scores(text: str) -> bool:
    """Quality scores such as A, C and G are letters of bases too, but T is beyond their range."""
    return text.isupper() and 50 * (text.count("T") + text.count("U")) < len(text)


def _ends_in_scores(cell: str) -> bool:
    """A read and its scores, parted by white space, would pass for one sequence in groups."""
    read, scores = ["", "", *cell.split()][-2:]
    is_alike = len(read) == len(scores) >= letters.SEQUENCE_LENGTH
    return is_alike and _could_be_scores(scores) and not _could_be_scores(read)


def _fault_as_title(row: Row) -> str | None:
    """Keep a faulty first sequence, or a stray piece of FASTQ, from passing for a title."""
    for cell in row.cells:
        count = _count_bases(cell)
        if count >= letters.SEQUENCE_LENGTH and 4 * count > 3 * len(cell):
            return letters.fault(cell) or "a sequence in the wrong column"
    if row.cells and row.cells[0].startswith((">", "@")):
        return "a FASTA or FASTQ title, but the file does not start with one"
    return None


def _count_bases(cell: str) -> int:
    return len(cell) - len(cell.translate(_BASES))


def _is_sequence(cell: str) -> bool:
    if len(cell) < letters.SEQUENCE_LENGTH:
        return 0 < len(cell) == _count_bases(cell)
    return 4 * _count_bases(cell) > len(cell) and letters.fault(cell) is None


def _bases_by_column(rows: list[Row], shortest: int) -> Counter[int]:
    bases: Counter[int] = Counter()
    for row in rows:
        for column, cell in enumerate(row.cells):
            if len(cell) >= shortest and _is_sequence(cell) and not _ends_in_scores(cell):
                bases[column] += len(cell)
    return bases


def _stripped_rows(sample: list[Numbered], delimiter: str) -> list[Row]:
    return [
        Row(row.line, [letters.unmodified(cell.strip(SPACES)) for cell in row.cells])
        for row in split_rows(sample, delimiter)
    ]
