"""Cut a run into pieces, and put together what reading them found."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from setcode._checks import integer
from setcode.io.errors import EmptyRunError, NotSequencesError
from setcode.io.findings import Findings
from setcode.io.formats.fastx import Naming
from setcode.io.run import mates, partners
from setcode.io.run.files import File, Inputs, gather
from setcode.io.run.partners import Pairing
from setcode.io.run.pieces import FilePiece, MatePiece, Outcome, Piece, PipePiece, Section, Span
from setcode.io.scratch import Scratch
from setcode.io.text.source import OnRead

_SPILL_MEMORY_BYTES = 1 << 24
_WHOLE_FILES = 1 << 62
_MOST_NAMED = 3  # files in one message


@dataclass(frozen=True)
class RunPlan:
    """Read every piece, `report` on their outcomes, and then read the `mate_pieces`."""

    inputs: Inputs
    groups: list[tuple[tuple[File, ...], Pairing]]
    piece_bytes: int
    """`dataclasses.replace` changes it without reading any file again."""

    @property
    def size(self) -> int | None:
        """The bytes on disk, unless there are pipes."""
        return None if self.inputs.pipes else sum(file.size for file in self.inputs.files)

    @cached_property
    def pieces(self) -> list[Piece]:
        """Large files are split, and small ones are put together."""
        pieces: list[Piece] = []
        if pipes := tuple(self.inputs.pipes):  # first, since their writers wait
            pieces.append(PipePiece(pipes, 2 * len(self.groups), not self.groups))
        small: list[Section] = []
        size = 0
        for number, (files, pairing) in enumerate(self.groups):
            sections = _split(files, pairing, 2 * number, self.piece_bytes)
            if small and (len(sections) > 1 or size + sections[0].size > self.piece_bytes):
                pieces.append(FilePiece(tuple(small)))
                small, size = [], 0
            if len(sections) > 1:
                pieces += (FilePiece((section,)) for section in sections)
            else:
                small, size = small + sections, size + sections[0].size
        return [*pieces, FilePiece(tuple(small))] if small else pieces

    def report(self, outcomes: Sequence[Outcome]) -> None:
        """Warn once for each damaged file, given the outcomes in the order of the pieces.

        If there was no read at all, raise a `ParameterError` that says what the files hold.
        """
        files: dict[int, Findings] = {}
        for outcome in outcomes:
            for number, findings in outcome.findings.items():
                files.setdefault(number, Findings(findings.name)).extend(findings)
        found = [files[number] for number in sorted(files)]
        if any(findings.reads for findings in found):
            for warning in filter(None, [*self.inputs.refusals, *map(Findings.warning, found)]):
                warnings.warn(warning, stacklevel=2)
            return
        reasons = [*self.inputs.refusals, *map(Findings.why_no_reads, found)] or [
            "no file was given"
        ]
        message = "; ".join(reasons[:_MOST_NAMED])
        if len(reasons) > _MOST_NAMED:
            message += f"; and {len(reasons) - _MOST_NAMED:,} more files hold no read"
        is_bad = self.inputs.refusals or any(
            findings.faults or findings.refusal for findings in found
        )
        raise NotSequencesError(message) if is_bad else EmptyRunError(message)

    def mate_pieces(self, outcomes: Sequence[Outcome]) -> list[Piece]:
        """The pieces, at most 256, that hold the reads which were spilled, as pairs and orphans."""
        spills = [outcome.spill for outcome in outcomes if outcome.spill]
        return [MatePiece(tuple(part)) for part in mates.partitions(spills, self.piece_bytes)]

    def texts(self, on_read: OnRead = None) -> Iterator[bytes]:
        """Do all of that in this process."""
        with Scratch(_SPILL_MEMORY_BYTES) as spill:
            outcomes = []
            for piece in self.pieces:
                yield from (reading := piece.read(spill, on_read))
                outcomes.append(reading.outcome)
            self.report(outcomes)
            for piece in replace(self, piece_bytes=mates.WINDOW_BYTES).mate_pieces(outcomes):
                yield from piece.read()


def plan_run(paths: Iterable[str | os.PathLike[str]], piece_bytes: int = _WHOLE_FILES) -> RunPlan:
    """Pieces of about `piece_bytes` on disk. It reads little of a file, and nothing of a pipe.

    Plain and BGZF files and BAM are split. Any other file is one piece, and so are all the pipes.
    """
    piece_bytes = integer("piece_bytes", piece_bytes, 1)
    inputs = gather(paths)
    return RunPlan(inputs, partners.arrange(inputs.files, bool(inputs.pipes)), piece_bytes)


def run_texts(paths: Iterable[str | os.PathLike[str]], on_read: OnRead = None) -> Iterator[bytes]:
    """All the reads of a run, with mates paired. Damage is skipped, with a warning for each file.

    Parameters
    ----------
    paths : iterable of str or path
        Files, folders and pipes; "-" is standard input.
    on_read : callable, optional
        Told the number of bytes each time that more are taken from the input.

    Yields
    ------
    bytes
        About 4 MB of lines, each a read, or two mates with a tab between them.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as run:
    ...     _ = pathlib.Path(run, "reads.fasta").write_text(">a\\nacgt\\n")
    ...     list(run_texts([run]))
    [b'ACGT\\n']
    """
    return plan_run(paths).texts(on_read)


def _split(files: Sequence[File], pairing: Pairing, number: int, size: int) -> list[Section]:
    """Partners are cut at the same fractions, so that mates in step mostly share a piece."""
    can_split = pairing is not Pairing.BY_POSITION and all(file.survey.splittable for file in files)
    count = -(-sum(file.size for file in files) // size) if can_split else 1
    count = max(1, min(count, *(file.size // _least_bytes(file) for file in files)))

    def span(index: int, side: int, file: File) -> Span:
        start, stop = (file.size * edge // count for edge in (index, index + 1))
        naming = Naming((number + side) % (1 << 16), file.survey.any_suffix)
        return Span(
            number + side,
            file.name,
            file.path,
            start,
            stop,
            file.survey.splittable if count > 1 else None,
            naming if pairing is Pairing.BY_NAME else None,
        )

    return [
        Section(tuple(span(index, *each) for each in enumerate(files)), pairing)
        for index in range(count)
    ]


def _least_bytes(file: File) -> int:
    return file.survey.splittable.least_bytes if file.survey.splittable else 1
