"""The forms in which sequences are written, and the extensions that name them."""

import os
import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from setcode._types import U8
from setcode.errors import ParameterError


class Form(NamedTuple):
    """A record is its lead, with the strand's number in place of any %, then the strand.

    With a `score`, FASTQ's last two lines follow, which give every base that quality.
    """

    heading: bytes
    lead: bytes
    score: bytes = b""

    def records(self, numbers: range, last_in_pool: int, length: int) -> tuple[U8, U8]:
        """A row for each number, and a view of the room left in them for strands of this length.

        Numbers are padded, which makes the rows equally long.
        """
        lead = self.lead.replace(b"%", bytes(len(str(last_in_pool))))
        scores = b"+\n" + self.score * length + b"\n" if self.score else b""
        template = lead + bytes(length) + b"\n" + scores
        rows = np.tile(np.frombuffer(template, np.uint8), (len(numbers), 1))
        self.renumber(rows, numbers.start, last_in_pool)
        return rows, rows[:, len(lead) : len(lead) + length]

    def renumber(self, rows: U8, first: int, last_in_pool: int) -> None:
        """So that the rows of `records` can be used again."""
        if (start := self.lead.find(b"%")) < 0:
            return
        rest = np.arange(first, first + len(rows), dtype=np.min_scalar_type(first + len(rows)))
        digits = np.empty((len(rows), len(str(last_in_pool))), np.uint8)
        for column in digits.T[::-1]:
            tens = rest // 10
            column[:], rest = rest - 10 * tens + ord("0"), tens
        rows[:, start : start + digits.shape[1]] = digits

    def text(self, names: Iterable[str], sequences: list[str], score: str) -> bytes:
        """The records of sequences of any lengths, under names and with a score of their own."""
        record = self.lead.decode().replace("strand%", "{0}") + "{1}\n"
        if not self.score:
            return "".join(map(record.format, names, sequences)).encode()
        scores = map(score.__mul__, map(len, sequences))
        return "".join(map((record + "+\n{2}\n").format, names, sequences, scores)).encode()


FORMS = {
    "fasta": Form(b"", b">strand%\n"),
    "fastq": Form(b"", b"@strand%\n", b"I"),
    "csv": Form(b"name,sequence\n", b"strand%,"),
    "tsv": Form(b"name\tsequence\n", b"strand%\t"),
    "txt": Form(b"", b""),
}
COMPRESSED = (".gz", ".gzip", ".bgz", ".bgzf", ".bz2", ".xz", ".zst", ".zstd")
FORM_OF_EXTENSION = {
    **{f".{name}": name for name in FORMS},
    **dict.fromkeys((".fa", ".fna", ".fas", ".fsa"), "fasta"),
    ".fq": "fastq",
    ".tab": "tsv",
    ".xlsx": "tsv",  # which `compressing` makes a spreadsheet
}
# Plain text under one of these would mislead whoever gets the file.
_NOT_WRITTEN = re.compile(
    r"\.(u?bam|sam|cram|sra|2bit|gbk?|pod5|fast5|h5|np[yz]|parquet|json|xml|html?|pdf|docx?"
    r"|xls[bm]?|ods|zip|tar|tgz|7z|rar|lz4?|lzma|lzo|br|sz|z|bz)"
)


def extensions(path: str | os.PathLike[str]) -> tuple[str, str]:
    """In lower case: the one that names the content, and any after it that names a compression."""
    name = PurePath(os.fspath(path).lower())
    if name.suffix in COMPRESSED:
        return PurePath(name.stem).suffix, name.suffix
    return name.suffix, ""


def form_for(path: str | os.PathLike[str], default: str = "fasta") -> str:
    """The form that a path's extension names, or `default` if it names no format at all."""
    extension, _ = extensions(path)
    if _NOT_WRITTEN.fullmatch(extension) or extension in COMPRESSED:
        raise ParameterError(
            f"cannot write {os.fspath(path)}: {extension} is not a format that setcode writes "
            "there. Use .fasta, .fastq, .txt, .csv, .tsv or .xlsx, and to compress it add .gz, "
            ".bgz, .bz2, .xz or .zst"
        )
    return FORM_OF_EXTENSION.get(extension, default)
