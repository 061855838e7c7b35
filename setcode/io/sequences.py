"""Read sequences from files as people bring them.

The content decides everything, never the file's name. `source` undoes compression, text encoding
and line endings; `fastx` and `table` parse the blocks of lines that it hands them.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from setcode.io import fastx, table
from setcode.io.lines import Lines, is_blank_or_comment
from setcode.io.source import OnRead, Readable, Source, open_source

_Parser = Callable[[Iterator[Lines], Source], Iterator[list[str]]]
_SAMPLE_LINES = 200
_SAMPLE_BYTES = 1 << 18


def read_sequences(path: Readable) -> Iterator[str]:
    """Yield each sequence in a file, in upper case and with U as T.

    The file may be FASTA, FASTQ, one sequence a line, or a table with a column of sequences, and
    may be compressed by gzip, bzip2 or xz. "-" is standard input, and an open binary file will do
    for a path. Memory use does not grow with the file.

    A file that was cut off yields its whole reads and then issues a `UserWarning`. Any other
    fault raises `ParameterError`, with the file and the line, when iteration reaches it.
    """
    return chain.from_iterable(read_batches(path))


def read_batches(path: Readable, on_read: OnRead = None) -> Iterator[list[str]]:
    """Yield what `read_sequences` does in non-empty lists, each from about 256 KiB of text.

    `on_read` is told the size of each piece that is taken from the file, before decompression.
    """
    with open_source(path, on_read) as source:
        blocks = source.blocks()
        sample, seen = _sample(blocks)
        if sample:
            parse = _parser_for(sample, source)
            yield from filter(None, parse(chain(seen, blocks), source))
    if source.cut_off:
        warnings.warn(
            f"{source.name} is cut off at line {max(source.line_count, 1)}; "
            "using the whole reads before that point",
            stacklevel=2,
        )


def _sample(blocks: Iterator[Lines]) -> tuple[list[tuple[int, str]], list[Lines]]:
    """The first numbered lines that say something, and the blocks that they came from."""
    sample: list[tuple[int, str]] = []
    seen: list[Lines] = []
    size = 0
    for lines in blocks:
        for number, line in lines.numbered():
            if not is_blank_or_comment(line):
                sample.append((number, line))
                size += len(line)
                if len(sample) == _SAMPLE_LINES:
                    return sample, [*seen, lines]
        if sample:
            seen.append(lines)
        if (size > _SAMPLE_BYTES and len(sample) > 1) or len(seen) == _SAMPLE_LINES:
            break
    return sample, seen


def _parser_for(sample: list[tuple[int, str]], source: Source) -> _Parser:
    # Old FASTA marks a comment with ";", which in a table is an empty first cell.
    number, first = next((pair for pair in sample if not pair[1].startswith(";")), sample[0])
    if first.startswith(("@HD\t", "@SQ\t")):
        raise source.error(number, "this is SAM; convert it with `samtools fastq`")
    mark = first.lstrip()[:1]
    # Rows such as ">name,ACGT" start as FASTA does, but then every line bears the mark.
    if mark in (">", "@") and (
        len(sample) == 1
        or not all(line.startswith(mark) for _, line in sample)
        or not table.has_sequences(sample)
    ):
        return partial(fastx.parse, mark=mark)
    if source.cut_off and not table.has_sequences(sample):
        return lambda _blocks, _source: iter(())  # cut before its first sequence
    return table.find_layout(sample, source).parse
