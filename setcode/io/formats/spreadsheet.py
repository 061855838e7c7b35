"""An .xlsx workbook, through openpyxl. Each sheet is a table of its own."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, Any

from setcode._extras import require
from setcode.io.findings import Findings
from setcode.io.formats._quiet import no_warnings
from setcode.io.formats.columns import find_table
from setcode.io.formats.letters import RUN_OF_BASES
from setcode.io.text.lines import Lines

_BLOCK_ROWS = 1000
_ONE_LINE = str.maketrans('\t\r\n\xa0"', "    '")


def is_workbook(file: IO[bytes]) -> bool:
    import zipfile  # slow to load, and seldom needed

    try:
        with zipfile.ZipFile(file) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def read_workbook(file: IO[bytes], findings: Findings) -> Iterator[bytes]:
    """The sequences of every sheet that has any."""
    openpyxl, findings.unit = require("openpyxl"), "row"
    try:
        with no_warnings():  # of styles and extensions that it drops
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    except Exception as error:  # damage surfaces as any error of zip, XML or openpyxl
        raise findings.not_sequences(1, f"this spreadsheet is damaged ({error!r:.80})") from error
    has_table = False
    for sheet in book.worksheets:
        blocks = _blocks(sheet, findings)
        first = next(blocks, Lines(b"", 1))
        sample = [(number, line) for number, line in first.numbered() if line.strip()]
        # Beside other sheets, one of notes is not taken for its cells such as "A".
        is_notes = len(book.worksheets) > 1 and not RUN_OF_BASES.search(
            first.data.decode("latin-1").replace(" ", "")
        )
        if not is_notes and (table := find_table(sample, findings, delimiters="\t")):
            has_table = True
            yield from table.parse(chain([first], blocks), findings)
    if not has_table:
        raise findings.not_sequences(1, "this spreadsheet has no column of sequences")


def _blocks(sheet: Any, findings: Findings) -> Iterator[Lines]:
    """The rows as lines, with tabs between their cells."""
    sheet.reset_dimensions()  # some programs state a wrong size, which would hide rows
    rows, number = sheet.iter_rows(values_only=True), 1
    while True:
        lines, problem = [], None
        try:
            with no_warnings():
                for row in islice(rows, _BLOCK_ROWS):
                    cells = ("" if cell is None else str(cell).translate(_ONE_LINE) for cell in row)
                    lines.append("\t".join(cells) + "\n")
        except Exception as error:
            problem = f"the rest of the sheet {sheet.title!a} is damaged ({error!r:.80})"
        yield Lines("".join(lines).encode(), number)
        number += len(lines)
        if problem:
            findings.damaged(number, problem)
        if len(lines) < _BLOCK_ROWS:
            return
