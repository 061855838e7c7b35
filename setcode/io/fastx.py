"""FASTA and FASTQ. csrc/reads/scan.c has the grammar; this joins its pieces and words faults."""

from collections.abc import Iterator

from setcode._native.reads import Scanner
from setcode.io import letters
from setcode.io.lines import MAX_LENGTH, Lines
from setcode.io.source import Source

# In the order of sc_scan_fault.
_FAULTS = (
    "",
    "expected a record, which starts with {mark!r}, not {line}",
    "{stray}",
    "a new record starts, but the one before it has no '+' line and no quality scores",
    "the '+' line does not repeat its record's name",
    "the number of quality scores does not match the {length} bases of the read before",
    f"a sequence is longer than {MAX_LENGTH} bases",
)


def parse(blocks: Iterator[Lines], source: Source, *, mark: str) -> Iterator[list[str]]:
    """Yield the sequences that end in each block. `mark` starts a title: ">" or "@"."""
    scanner = Scanner(mark == "@", letters.SCANNER_SPELLING, MAX_LENGTH)
    unfinished = ""
    for lines in blocks:
        sequences = scanner.scan(lines.data)
        if scanner.fault:
            line = lines.split()[scanner.fault_row]
            problem = _FAULTS[scanner.fault].format(
                mark=mark,
                line=letters.excerpt(line),
                stray=letters.fault(line),
                length=scanner.length,
            )
            raise source.error(lines.first + scanner.fault_row, problem)
        sequences[0] = unfinished + sequences[0]
        unfinished = sequences.pop()
        yield sequences
    # Only the next title, or a proper end of file, shows that a FASTA record is whole.
    if mark == ">" and unfinished and (not source.cut_off or source.remnant.startswith(b">")):
        yield [unfinished]
    elif scanner.in_record:
        source.cut_off = True
