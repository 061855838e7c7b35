"""SAM, and what its flags mean for BAM too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from setcode.io.findings import Findings
from setcode.io.formats import letters
from setcode.io.formats.fastx import Naming, from_fasta
from setcode.io.text.lines import Block, is_blank_or_comment

HEADER = re.compile(r"@(HD|SQ|RG|PG|CO)\t")
# Eleven fields. The groups are the name, the flags, the bases and the scores.
RECORD = re.compile(
    r"([^\t]+)\t([0-9]{1,5})\t[^\t]+\t[0-9]+\t[0-9]+\t[^\t]+\t[^\t]+\t[0-9]+\t-?[0-9]+"
    r"\t([^\t]+)\t([^\t]+)"
)

_REVERSED, _FIRST, _LAST, _SECONDARY, _SUPPLEMENTARY = 0x10, 0x40, 0x80, 0x100, 0x800
_MARKS = {_FIRST: "/1", _LAST: "/2"}


def as_fasta(name: str, flags: int, bases: str | None) -> str:
    """The read as it was sequenced, or "" for a record that repeats another or has no bases."""
    if not bases or flags & (_SECONDARY | _SUPPLEMENTARY):
        return ""
    bases = bases.replace("=", "N")  # which stands for the base of a reference
    if flags & _REVERSED:
        bases = letters.reverse_complement(letters.spell(bases))
    if mark := _MARKS.get(flags & (_FIRST | _LAST), ""):
        name = name.removesuffix(mark)
    return f">{name}{mark}\n{bases}\n"


@dataclass(frozen=True)
class Sam:
    has_names = can_split = True

    def parse(
        self,
        blocks: Iterator[Block],
        findings: Findings,
        naming: Naming | None = None,
        *,
        is_first: bool = True,
    ) -> Iterator[bytes]:
        for lines in findings.whole_lines(blocks):
            records = []
            for number, line in lines.numbered():
                record = RECORD.match(line)
                if not record and (HEADER.match(line) or is_blank_or_comment(line)):
                    continue
                if not (problem := _fault(record, line)) and record:
                    if record[3] != "*" and (
                        fasta := as_fasta(record[1], int(record[2]), record[3])
                    ):
                        records.append(fasta)
                elif lines.is_unterminated:
                    findings.cut_line = number
                else:
                    findings.damaged(number, problem or "")
            findings.reads += len(records)
            yield from_fasta(records, naming)

    def first_name(self, text: bytes) -> bytes:
        record = re.search(rb"^([^@\s]\S*)\t", text, re.MULTILINE)
        return record[1] if record else b""


def _fault(record: re.Match[str] | None, line: str) -> str | None:
    if not record:
        return f"expected the 11 fields of SAM, not {letters.excerpt(line)}"
    bases, scores = record[3], record[4]
    if scores != "*" and len(scores) != len(bases):
        return f"the number of quality scores does not match the {len(bases)} bases of the read"
    return None if bases == "*" else letters.fault(bases.replace("=", "N"))
