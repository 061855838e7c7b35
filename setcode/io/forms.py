"""The forms of a pool file: FASTA, a table, or one sequence a line."""

import os
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from setcode._types import U8
from setcode.io.output import COMPRESSED


class Form(NamedTuple):
    """A record is its lead, with the strand's number in place of any %, then the strand."""

    heading: bytes
    lead: bytes

    def records(self, numbers: range, last_in_pool: int, length: int) -> tuple[U8, U8]:
        """A row for each number, and a view of the room left in them for strands of this length.

        Numbers are padded, which makes the rows equally long.
        """
        before, mark, after = self.lead.partition(b"%")
        digits = len(str(last_in_pool)) if mark else 0
        template = before + bytes(digits) + after + bytes(length) + b"\n"
        rows = np.tile(np.frombuffer(template, np.uint8), (len(numbers), 1))
        rest = np.arange(numbers.start, numbers.stop)
        for place in reversed(range(len(before), len(before) + digits)):
            rest, digit = np.divmod(rest, 10)
            rows[:, place] = digit + ord("0")
        return rows, rows[:, -1 - length : -1]


FORMS = {
    "fasta": Form(b"", b">strand%\n"),
    "csv": Form(b"name,sequence\n", b"strand%,"),
    "tsv": Form(b"name\tsequence\n", b"strand%\t"),
    "txt": Form(b"", b""),
}


def form_for(path: str | os.PathLike[str]) -> str:
    """The form that an extension names, under any that names a compression; or else FASTA."""
    name = PurePath(os.fspath(path).lower())
    suffix = PurePath(name.stem).suffix if name.suffix in COMPRESSED else name.suffix
    return suffix[1:] if suffix[1:] in FORMS else "fasta"
