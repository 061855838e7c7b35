"""The sequences of one file, as strings."""

import os
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from io import TextIOBase
from itertools import chain
from typing import IO, TypeAlias

from setcode._native.reads import ascii_lines
from setcode.errors import ParameterError
from setcode.io.findings import Findings
from setcode.io.reader import open_file, open_reader
from setcode.io.streams import standard_input
from setcode.io.text.source import OnRead

Readable: TypeAlias = str | os.PathLike[str] | IO[bytes]


def read_sequences(path: Readable, *, skip_damage: bool = False) -> Iterator[str]:
    """Yield each sequence in a file, in upper case and with U as T.

    The content decides the format: FASTA, FASTQ, SAM, BAM, one sequence a line, or a table or an
    .xlsx sheet with a column of sequences, compressed by gzip, bzip2, xz or Zstandard, or not.
    Memory use does not grow with the file. A file that was cut off yields its whole reads, and then
    issues a `UserWarning`.

    Parameters
    ----------
    path : str, path or binary file
        "-" is standard input. An open file is read from where it stands, and left open.
    skip_damage : bool
        Go on past broken records and corrupt data, and warn once at the end, as `setcode decode`
        does. Otherwise they raise `ParameterError`, with the line, when iteration reaches them.

    Yields
    ------
    str
        The sequences, in the order of the file.

    Examples
    --------
    >>> import io
    >>> list(read_sequences(io.BytesIO(b">a\\nacgu\\n>b\\nGATT\\nACA\\n")))
    ['ACGT', 'GATTACA']
    """
    return chain.from_iterable(read_batches(path, skip_damage=skip_damage))


def read_batches(
    path: Readable, on_read: OnRead = None, *, skip_damage: bool = False
) -> Iterator[list[str]]:
    """Yield what `read_sequences` does in non-empty lists, each from about 256 KiB of text.

    `on_read` is told the size of each piece that is taken from the file, before decompression.
    """
    name, opened, is_own = _open(path)
    findings = Findings(name, is_strict=not skip_damage)
    with opened as file, open_reader(file, findings, on_read, is_own=is_own) as reader:
        for text in filter(None, reader.read()):
            yield ascii_lines(text)
    if warning := findings.warning():
        warnings.warn(warning, stacklevel=2)


def _open(path: Readable) -> tuple[str, AbstractContextManager[IO[bytes]], bool]:
    """The input's name, its file, and whether that was opened here."""
    if not isinstance(path, str | os.PathLike):
        if isinstance(path, TextIOBase) or not hasattr(path, "read"):
            raise ParameterError(
                f"path must be a path or a file opened with 'rb', not {type(path).__name__}"
            )
        return str(getattr(path, "name", "") or "the file"), nullcontext(path), False
    if (name := os.fspath(path)) == "-":
        return "standard input", nullcontext(standard_input()), False
    return name, open_file(name, name), True
