"""Tell from its first blocks what a text holds. A file's name is never asked."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeAlias

from setcode.io.findings import Findings
from setcode.io.formats import letters, sam
from setcode.io.formats.columns import MAX_TITLE_ROWS, find_table
from setcode.io.formats.fastx import Fastx
from setcode.io.formats.rows import Numbered
from setcode.io.formats.sam import Sam
from setcode.io.formats.table import Table
from setcode.io.text.lines import Block, Gap, Lines, Loss, is_blank_or_comment

TextFormat: TypeAlias = Fastx | Sam | Table

_SAMPLE_LINES = 200
_SAMPLE_BYTES = 1 << 16
_PATIENCE_BYTES = 1 << 22  # of text with no sequence in it
_RUN_OF_BASES = re.compile(letters.RUN_OF_BASES.pattern.encode())
_OTHER_FORMATS = (
    (0, b"BAM\x01", "BAM that was compressed again; unpack it once"),
    (0, b"CRAM\x03", "CRAM; convert it with `samtools fastq`"),
    (0, b"NCBI.sra", "an SRA archive; convert it with `fasterq-dump`"),
    (0, b"\x8bPOD", "raw nanopore signal (POD5); basecall it first"),
    (0, b"\x89HDF", "HDF5, such as raw nanopore signal (FAST5); basecall it first"),
    (0, b"PK\x03\x04", "a zip archive, or a spreadsheet that is damaged or not .xlsx; unpack it"),
    (0, b"\xd0\xcf\x11\xe0", "an old or encrypted spreadsheet; save it as .xlsx or CSV"),
    (257, b"ustar\0", "a tar archive; unpack it"),
    (257, b"ustar  \0", "a tar archive; unpack it"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (0, b"\x04\x22\x4d\x18", "compressed by LZ4; unpack it with `lz4 -d`"),
    (0, b"%PDF-", "a PDF document, not sequences"),
    (0, b"\x89PNG", "binary data: a picture, not sequences"),
    (0, b"ABIF", "a Sanger trace; export it as FASTA"),
    (0, b"version https://git-lfs", "a Git LFS pointer; fetch the file with `git lfs pull`"),
)
_MARKUP = re.compile(rb"\s*<(!doctype|html|\?xml)", re.IGNORECASE)


def other_format(head: bytes) -> str | None:
    """What a file is, and what to do with it, if its first bytes show that it cannot be read."""
    if _MARKUP.match(head):
        return "HTML or XML, such as a report or a failed download, not sequences"
    return next((what for at, magic, what in _OTHER_FORMATS if head.startswith(magic, at)), None)


def detect(blocks: Iterator[Block], findings: Findings) -> tuple[list[Block], TextFormat | None]:
    """The blocks that it took, and their format, which is None for a text that says nothing.

    Raises `NotSequencesError` for one that says other things.
    """
    gaps: list[Block] = []
    while head := _take_head(blocks):  # blank lines and comments may go on for any length
        if found := _format_of(head, findings):
            return gaps + head, found
        if isinstance(last := head[-1], Gap) and last.may_be_endless:
            raise findings.not_sequences(last.line, f"{last.problem}, and no sequence before it")
        gaps = (gaps + [block for block in head if isinstance(block, Gap)])[:_SAMPLE_LINES]
    return gaps, None


def _take_head(blocks: Iterator[Block]) -> list[Block]:
    """Enough blocks to tell the format by: some way past the first sequence, if one comes soon."""
    head: list[Block] = []
    size = size_after = lines_after = 0
    for block in blocks:
        head.append(block)
        if isinstance(block, Lines):
            size += len(block.data)
            found = None if size_after else _RUN_OF_BASES.search(block.data)
            if size_after or found:
                start = found.start() if found else 0
                size_after += len(block.data) - start
                lines_after += block.data.count(b"\n", start)
        elif isinstance(block, Gap):
            size += _PATIENCE_BYTES + 1 if block.may_be_endless else _SAMPLE_BYTES
        if size > _PATIENCE_BYTES or (size_after >= _SAMPLE_BYTES and lines_after >= 8):
            break
    return head


def _format_of(head: list[Block], findings: Findings) -> TextFormat | None:
    blocks = [block for block in head if isinstance(block, Lines)]
    sample = _sample(blocks)
    said = [pair for pair in sample if not is_blank_or_comment(pair[1])]
    if not sample:
        return None
    text = b"".join(block.data for block in blocks)
    if b"\0" in text and not _RUN_OF_BASES.search(text) and not text.startswith((b">", b"@")):
        raise findings.not_sequences(1, "this is binary data, not sequences")
    # Old FASTA marks a comment with ";", which in a table is an empty first cell.
    number, first = next((pair for pair in said if not pair[1].startswith(";")), sample[0])
    if sam.HEADER.match(first) or 2 * sum(bool(sam.RECORD.match(x)) for _, x in said) > len(said):
        return Sam()
    mark = first.lstrip()[:1]
    fastq, fasta = (_bases_read(Fastx(each), blocks) for each in "@>")
    starts_as_fasta = mark == ">" and len(said) > 1 and not letters.fault(said[1][1])
    if fastq > fasta and not starts_as_fasta:
        return Fastx("@")
    is_mostly_fasta = 2 * fasta > sum(map(len, _RUN_OF_BASES.findall(text)))
    if fasta and (mark == ">" or (is_mostly_fasta and not _has_stray_titles(text))):
        return Fastx(">")
    # Rows such as ">name,ACGT" start as FASTA does, but then every line bears the mark.
    is_marked = mark in (">", "@")
    is_all_marked = len(said) > 1 and all(line.startswith(mark) for _, line in said)
    if (is_all_marked or not is_marked) and (table := find_table(sample, findings)):
        return table
    if is_marked:
        return Fastx(mark)
    if not said or any(isinstance(block, Gap) and block.loss is not Loss.NOTHING for block in head):
        return None  # cut before its first sequence
    problem = (
        f"expected FASTA, FASTQ, SAM, sequences or a table of them, not {letters.excerpt(first)}"
    )
    raise findings.not_sequences(number, problem)


def _has_stray_titles(text: bytes) -> bool:
    """Whether this is a list with stray ">" lines, and not FASTA that lost its first title.

    FASTA would join the list's sequences. The reading that leaves less to explain wins.
    """
    parts = text.split(b"\n>")
    records = [
        [len(line) for line in part.split(b"\n")[bool(at) :] if line.isalpha()]
        for at, part in enumerate(parts)
    ]
    joined = Counter(width for widths in records for width in widths[:-1])
    if not joined or not _RUN_OF_BASES.search(parts[0]):
        return False
    ((wrap, wrapped),) = joined.most_common(1)
    oddities = 1 + joined.total() - wrapped
    # A wrapped record ends in a shorter line, unless all are of one length that fills its lines.
    whole = list(map(len, records[1:-1]))
    if len(whole) < 2 or min(whole) < max(map(len, records)):
        oddities += sum(len(widths) > 1 and widths[-1] == wrap for widths in records)
    return len(records) - 1 <= oddities


def _bases_read(format_: Fastx, blocks: list[Lines]) -> int:
    """A record that goes on beyond the blocks counts as far as it goes, if it is FASTA."""
    findings = Findings("")
    return sum(map(len, format_.parse(iter(blocks), findings))) - findings.reads


def _sample(blocks: list[Lines]) -> list[Numbered]:
    """The first lines that say something, and those about the first sequence if it comes later.

    A line such as "#1,ACGT" or "#name,sequence" may be a row, so it is kept.
    """
    numbered = chain.from_iterable(block.numbered() for block in blocks)
    lines = (
        pair for pair in numbered if not is_blank_or_comment(pair[1]) or re.match(r"#\S", pair[1])
    )
    sample = list(islice(lines, _SAMPLE_LINES))
    if any(letters.RUN_OF_BASES.search(line) for _, line in sample):
        return sample
    before = sample[-1:]
    for pair in lines:
        if letters.RUN_OF_BASES.search(pair[1]):
            titles = sample[: MAX_TITLE_ROWS + 1]
            return [*titles, *before, pair, *islice(lines, _SAMPLE_LINES)]
        before = [pair]
    return sample
