"""The forms of a pool file: FASTA, a table, or one sequence a line."""

import os
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from setcode._types import U8
from setcode.pool.writing import COMPRESSED


class Form(NamedTuple):
    """A record is its lead, with the strand's number in place of any %, then the strand."""

    heading: bytes
    lead: bytes

    def records(self, strands: U8, first: int, last_in_pool: int) -> U8:
        """One row for each, numbered from `first`. Padded numbers make rows equally long."""
        before, mark, after = self.lead.partition(b"%")
        digits = len(str(last_in_pool)) if mark else 0
        template = before + bytes(digits) + after + bytes(strands.shape[1]) + b"\n"
        rows = np.tile(np.frombuffer(template, np.uint8), (len(strands), 1))
        rows[:, -1 - strands.shape[1] : -1] = strands
        numbers = np.arange(first, first + len(strands))
        for place in reversed(range(len(before), len(before) + digits)):
            numbers, digit = np.divmod(numbers, 10)
            rows[:, place] = digit + ord("0")
        return rows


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
