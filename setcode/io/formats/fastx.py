"""FASTA and FASTQ. csrc/reads/scan.c has the grammar; this feeds it and words its faults."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from setcode._native.reads import Scanner, count_line_feeds
from setcode.io.findings import Findings
from setcode.io.formats import letters
from setcode.io.text.lines import MAX_LENGTH, Block, Lines, Loss, Seam

_MORE, _END, _GAP = range(3)  # sc_scan_ending
_NO_SEAM = sys.maxsize
# In the order of sc_scan_fault.
_FAULTS = (
    "",
    "expected a record, which starts with {mark!r}, not {line}",
    "{stray}",
    "a new record starts, but the one before it has no '+' line and no quality scores",
    "a record has quality scores, but no bases",
    "the number of quality scores does not match the {length} bases of the read before",
    f"a sequence is longer than {MAX_LENGTH} bases",
)


class Naming(NamedTuple):
    """Asks a format for named reads, as csrc/reads/named.h packs them, in place of lines."""

    source: int
    any_suffix: bool


@dataclass(frozen=True)
class Fastx:
    mark: str
    """What starts a title: ">" or "@"."""

    has_names = can_split = True

    def parse(
        self,
        blocks: Iterator[Block],
        findings: Findings,
        naming: Naming | None = None,
        *,
        is_first: bool = True,
    ) -> Iterator[bytes]:
        scan = _Scan(self.mark, findings, naming, is_first)
        for block in blocks:
            if isinstance(block, Lines):
                yield from scan.add(block)
            elif isinstance(block, Seam):
                findings.lines = block.lines
                scan.mark_seam()
            else:
                if block.loss is not Loss.NOTHING:
                    # The start of a title is enough to show that the FASTA record before is whole.
                    is_title = self.mark == ">" and block.remnant.startswith(b">")
                    yield from scan.run(_GAP, b">\n" if is_title else b"")
                if not scan.is_past_seam:
                    findings.note(block)
            if scan.is_done:
                return
        yield from scan.run(_END)

    def first_name(self, text: bytes) -> bytes:
        title = re.search(rb"^[ \t]*%b(\S*)" % self.mark.encode(), text, re.MULTILINE)
        return title[1] if title else b""


def from_fasta(records: list[str], naming: Naming | None) -> bytes:
    """The reads of whole, valid FASTA records, for formats that name their reads in other ways."""
    scanner = Scanner(letters.SCANNER_SPELLING, MAX_LENGTH, naming=naming)
    return scanner.scan("".join(records).encode("latin-1", "replace"), _END, _NO_SEAM)


class _Scan:
    """Holds the lines of the record that the scanner has not seen the end of."""

    def __init__(self, mark: str, findings: Findings, naming: Naming | None, is_first: bool):
        self._mark, self._findings = mark, findings
        self._scanner = Scanner(
            letters.SCANNER_SPELLING,
            MAX_LENGTH,
            is_fastq=mark == "@",
            stops_at_fault=findings.is_strict,
            is_seeking=not is_first,
            naming=naming,
        )
        self._held: list[bytes] = []
        self._size = self._scanned_size = 0
        self._last = Lines(b"", 1)
        self._seam = _NO_SEAM
        self.is_past_seam = self.is_done = False

    def mark_seam(self) -> None:
        self._seam, self.is_past_seam = self._size, True

    def add(self, lines: Lines) -> Iterator[bytes]:
        self._held.append(lines.data)
        self._size, self._last = self._size + len(lines.data), lines
        if self._size >= 2 * self._scanned_size:  # a long record is not scanned again and again
            yield from self.run(_MORE)

    def run(self, ending: int, more: bytes = b"") -> Iterator[bytes]:
        scanner, text = self._scanner, b"".join(filter(None, (*self._held, more)))
        yield scanner.scan(text, ending, self._seam)
        self._findings.reads += scanner.read_count
        count, kind, at, length = scanner.faults
        if count:
            line = text[at : text.find(b"\n", at)].decode("latin-1")
            problem = _FAULTS[kind].format(
                mark=self._mark,
                line=letters.excerpt(line),
                stray=letters.fault(line),
                length=length,
            )
            later = count_line_feeds(text[at : self._size])
            self._findings.damaged(self._last_line() + 1 - later, problem, count)
        if scanner.is_cut_off and ending == _END:
            self._findings.cut_line = self._last_line()
        self._held, self.is_done = [text[scanner.consumed :]], scanner.is_done
        self._size = self._scanned_size = len(self._held[0])
        if self.is_past_seam:
            self._seam = max(0, self._seam - scanner.consumed)

    def _last_line(self) -> int:
        return self._last.first + count_line_feeds(self._last.data) - 1
