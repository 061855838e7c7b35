"""What reading a file finds besides its reads, and the one warning that tells of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from setcode.errors import ParameterError
from setcode.io.errors import NotSequencesError
from setcode.io.text.lines import Block, Gap, Lines, Loss, Seam


@dataclass
class Findings:
    """Of a file, or of a piece of it, whose lines are then numbered from the piece's start."""

    name: str
    is_strict: bool = False
    """Damage raises `ParameterError`."""
    unit: str = "line"
    reads: int = 0
    lines: int = 0
    """Of a piece that is not the last."""
    faults: int = 0
    first_line: int = 0
    first_problem: str = ""
    cut_line: int = 0
    remark: str = ""
    refusal: str = ""
    """Why nothing of the file could be read."""

    def damaged(self, line: int, problem: str, count: int = 1) -> None:
        if self.is_strict:
            raise ParameterError(self._at(line, problem))
        if not self.faults:
            self.first_line, self.first_problem = line, problem
        self.faults += count

    def not_sequences(self, line: int, problem: str) -> NotSequencesError:
        return NotSequencesError(self._at(line, problem))

    def note(self, gap: Gap) -> None:
        if gap.loss is Loss.DAMAGED:
            self.damaged(gap.line, gap.problem)
        elif gap.loss is Loss.CUT_OFF:
            self.cut_line = gap.line
        else:
            self.remark = gap.problem

    def whole_lines(self, blocks: Iterator[Block]) -> Iterator[Lines]:
        """A piece's lines, for a format in which each stands alone. It notes the gaps."""
        is_partial = False
        for block in blocks:
            if isinstance(block, Seam):
                self.lines = block.lines
                return
            if isinstance(block, Gap):
                self.note(block)
                is_partial = block.loss is not Loss.NOTHING
            elif is_partial:
                yield Lines(block.data.partition(b"\n")[2], block.first + 1)
                is_partial = False
            else:
                yield block

    def extend(self, later: "Findings") -> None:
        """Add those of the next piece of the same file."""
        if later.faults:
            self.damaged(self.lines + later.first_line, later.first_problem, later.faults)
        if later.cut_line:
            self.cut_line = self.lines + later.cut_line
        self.unit = later.unit
        self.reads += later.reads
        self.lines += later.lines
        self.remark, self.refusal = self.remark or later.remark, self.refusal or later.refusal

    def warning(self) -> str | None:
        cut = f"is cut off at {self.unit} {self.cut_line}"
        if self.faults:
            places = f"{self.faults:,} damaged place{'s' * (self.faults > 1)}"
            text = self._at(self.first_line, self.first_problem)
            text += f"; skipped {places}, and kept {self.reads:,} read{'s' * (self.reads != 1)}"
            return f"{text}; the file also {cut}" if self.cut_line else text
        if self.cut_line:
            return f"{self.name} {cut}; using the whole reads before that point"
        return f"{self.name}: {self.remark}" if self.remark else self.refusal or None

    def why_no_reads(self) -> str:
        if self.faults:
            return f"{self._at(self.first_line, self.first_problem)}; no record in it is whole"
        if self.cut_line:
            return f"{self.name} is cut off at {self.unit} {self.cut_line}, before its first read"
        return self.refusal or f"{self.name} is empty, or has only headers and comments"

    def _at(self, line: int, problem: str) -> str:
        return f"{self.name}, {self.unit} {line}: {problem}"
