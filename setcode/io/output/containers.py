"""What an output's extension wraps its text in: a compression, or a spreadsheet."""

import bz2
import gzip
import lzma
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import IO, Any

from setcode._extras import require
from setcode.io.forms import extensions
from setcode.io.scratch import Scratch, writing_scratch
from setcode.io.streams import Writable
from setcode.io.text import bgzf

_SHEET_ROWS = 1 << 20  # the most that Excel opens


@contextmanager
def compressing(file: IO[bytes], path: str | os.PathLike[str]) -> Iterator[Writable]:
    """`file` behind what the extension of `path` names, if anything; it stays open.

    A spreadsheet takes the text of its form, which is "tsv".
    """
    content, compression = extensions(path)
    with ExitStack() as layers:
        output = layers.enter_context(_compressor(file, compression))
        yield layers.enter_context(_spreadsheet(output)) if content == ".xlsx" else output


def _compressor(file: IO[bytes], extension: str) -> AbstractContextManager[Writable]:
    # The fastest levels: on random bases the others gain little for many times the work.
    match extension:
        case ".gz" | ".gzip":
            return gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0)
        case ".bgz" | ".bgzf":
            return bgzf.Writer(file)
        case ".bz2":
            return bz2.BZ2File(file, "wb")
        case ".xz":
            return lzma.LZMAFile(file, "wb", preset=0)
        case ".zst" | ".zstd":
            compressor = require("zstandard").ZstdCompressor(level=1, write_checksum=True)
            writer: IO[bytes] = compressor.stream_writer(file, closefd=False)
            return writer
    return nullcontext(file)


@contextmanager
def _spreadsheet(file: Writable) -> Iterator[Writable]:
    """Takes a heading and rows, with tabs between cells. Further sheets take what one cannot."""
    openpyxl = require("openpyxl")

    def as_text(line: bytes) -> Iterator[Any]:
        for value in line.decode().rstrip("\n").split("\t"):
            cell = openpyxl.cell.WriteOnlyCell(sheet, value)
            cell.data_type, cell.number_format = "s", "@"  # never a formula, a date or a number
            yield cell

    with Scratch() as rows:
        yield rows
        rows.seek(0)
        book, heading = openpyxl.Workbook(write_only=True), rows.readline()
        with writing_scratch():  # openpyxl keeps each sheet in a temporary file
            for number, row in enumerate(rows):
                if number % (_SHEET_ROWS - 1) == 0:
                    sheet = book.create_sheet(f"Sequences {len(book.sheetnames) + 1}")
                    sheet.append(as_text(heading))
                sheet.append(as_text(row))
        book.save(file)
