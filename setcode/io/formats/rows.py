"""Lines to rows of cells, where a quotation mark may open a cell or may be a quality score."""

import csv
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from setcode.io.formats.letters import RUN_OF_BASES
from setcode.io.text.lines import is_blank_or_comment

Numbered: TypeAlias = tuple[int, str]

_MAX_LINES = 30  # of one row


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_malformed: bool = False


def split_rows(numbered: Iterable[Numbered], delimiter: str) -> Iterator[Row]:
    """Only rows with quotes go through `csv`: it is slower, and its limit on a cell is global."""
    remaining = iter(numbered)
    ahead: deque[Numbered] = deque()
    while taken := ahead.popleft() if ahead else next(remaining, None):
        number, line = taken
        cells = line.split(None if delimiter == " " else delimiter)
        if '"' not in line:
            yield Row(number, cells)
        elif quoted := _quoted(line, ahead, remaining, delimiter):
            yield Row(number, quoted)
        else:
            is_literal = delimiter not in ",;" or RUN_OF_BASES.search(line.partition('"')[0])
            yield Row(number, cells, not (is_literal or is_blank_or_comment(line)))


def _quoted(
    line: str, ahead: deque[Numbered], remaining: Iterator[Numbered], delimiter: str
) -> list[str] | None:
    """A cell may go on over the lines ahead, but not so as to join two lines with sequences."""
    joined = 0

    def lines() -> Iterator[str]:
        nonlocal joined
        yield line.rstrip(" ")
        has_sequence = bool(RUN_OF_BASES.search(line))
        while joined < _MAX_LINES and not is_blank_or_comment(line):
            if joined == len(ahead):
                if (taken := next(remaining, None)) is None:
                    return
                ahead.append(taken)
            more = ahead[joined][1]
            # A sequence that is wrapped within its cell has lines with no delimiter before it.
            if (found := RUN_OF_BASES.search(more)) and delimiter in more[: found.start()]:
                if has_sequence:
                    return
                has_sequence = True
            elif found and has_sequence and delimiter in more and f'"{delimiter}' not in more:
                return
            joined += 1
            yield more

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    for _ in range(joined):
        ahead.popleft()
    return cells
