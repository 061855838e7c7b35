"""The parts of a run that are read one by one, in any order and in any process."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field

from setcode._native.reads import named_to_text
from setcode.io.errors import NotSequencesError
from setcode.io.findings import Findings
from setcode.io.formats.fastx import Naming
from setcode.io.reader import Splittable, open_file, open_reader
from setcode.io.run import mates, pipes
from setcode.io.run.mates import Extent, Spill, SpillTo
from setcode.io.run.partners import Pairing
from setcode.io.run.survey import Survey, survey
from setcode.io.streams import standard_input
from setcode.io.text.source import OnRead

TEXT_BYTES = 1 << 22

# So much of a pipe waits for mates that its start does not show, as after `cat R1 R2`.
_PATIENCE_BYTES = 1 << 29


@dataclass
class Outcome:
    """What reading a piece found, besides its texts."""

    findings: dict[int, Findings] = field(default_factory=dict)
    """By the number of the input."""
    spill: Spill | None = None

    @property
    def reads(self) -> int:
        return sum(findings.reads for findings in self.findings.values())


@dataclass
class Reading:
    """Iterate over it once for the texts. `outcome` is complete after the last."""

    texts: Iterator[bytes]
    outcome: Outcome

    def __iter__(self) -> Iterator[bytes]:
        return self.texts


class Piece(ABC):
    """A part of a run. Any process can read it, any number of times, unless it `is_local`."""

    @property
    def is_local(self) -> bool:
        return False

    @property
    @abstractmethod
    def paths(self) -> tuple[str, ...]:
        """The files that it reads."""

    @property
    @abstractmethod
    def size(self) -> int:
        """Its bytes on disk, or 0 if they are not known."""

    def read(self, spill: SpillTo | None = None, on_read: OnRead = None) -> Reading:
        """Its texts. Reads whose mates lie elsewhere are written to `spill`, or else come alone.

        `spill` is an open file, or the start of a path for a new one. `on_read` is told each time
        that more bytes are taken from the input.
        """
        outcome = Outcome()
        return Reading(_regrouped(self._texts(outcome, spill, on_read)), outcome)

    @abstractmethod
    def _texts(self, outcome: Outcome, spill: SpillTo | None, on_read: OnRead) -> Iterator[bytes]:
        """Of any size."""


@dataclass(frozen=True)
class Span:
    """A range of a file's bytes, which is all of them unless it is `splittable`."""

    number: int
    name: str
    path: str
    start: int
    stop: int
    splittable: Splittable | None
    naming: Naming | None

    def read(self, outcome: Outcome, on_read: OnRead) -> Iterator[bytes]:
        findings = outcome.findings[self.number] = Findings(self.name)
        with open_file(self.path, self.name) as file:
            if self.splittable:
                start, stop = self.start, self.stop
                yield from self.splittable.read(file, start, stop, findings, self.naming, on_read)
            else:
                with open_reader(file, findings, on_read, is_own=True) as reader:
                    yield from reader.read(self.naming)


@dataclass(frozen=True)
class Section:
    """A span of one file, or of two that hold each other's mates."""

    spans: tuple[Span, ...]
    pairing: Pairing

    @property
    def size(self) -> int:
        return sum(span.stop - span.start for span in self.spans)

    def read(self, outcome: Outcome, on_read: OnRead) -> Iterator[bytes]:
        """Named reads if they are to be paired by name, or else texts."""
        if self.pairing is Pairing.BY_POSITION:
            return mates.pair_in_order(*(span.read(outcome, on_read) for span in self.spans))
        return self._side_by_side(outcome, on_read)

    def _side_by_side(self, outcome: Outcome, on_read: OnRead) -> Iterator[bytes]:
        """Always from the span that is least far through, which keeps filtered files in step."""
        done = dict.fromkeys(range(len(self.spans)), 0.0)

        def read(index: int, span: Span) -> Iterator[bytes]:
            def advance(size: int) -> None:
                done[index] += size / max(span.stop - span.start, 1)
                if on_read:
                    on_read(size)

            return span.read(outcome, advance)

        streams = [read(*each) for each in enumerate(self.spans)]
        while done:
            behind = min(done, key=done.__getitem__)
            if (batch := next(streams[behind], None)) is None:
                del done[behind]
            else:
                yield batch


@dataclass(frozen=True)
class FilePiece(Piece):
    """Sections of different files."""

    sections: tuple[Section, ...]

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(span.path for section in self.sections for span in section.spans)

    @property
    def size(self) -> int:
        return sum(section.size for section in self.sections)

    def _texts(self, outcome: Outcome, spill: SpillTo | None, on_read: OnRead) -> Iterator[bytes]:
        batches = (
            (batch, section.pairing is Pairing.BY_NAME)
            for section in self.sections
            for batch in section.read(outcome, on_read)
        )
        return _paired(batches, outcome, spill)


@dataclass(frozen=True)
class PipePiece(Piece):
    """All the inputs that can be read only once, and only by the process that was given them."""

    names: tuple[str, ...]
    first_number: int
    is_whole_run: bool

    @property
    def is_local(self) -> bool:
        return True

    @property
    def paths(self) -> tuple[str, ...]:
        return self.names

    @property
    def size(self) -> int:
        return 0

    def _texts(self, outcome: Outcome, spill: SpillTo | None, on_read: OnRead) -> Iterator[bytes]:
        stop = threading.Event()
        sizes: list[int] = []  # so that `on_read` is called by this thread alone
        streams = [self._read(index, outcome, stop, sizes) for index in range(len(self.names))]

        def batches() -> Iterator[tuple[bytes, bool]]:
            for batch in pipes.merged(streams, stop):
                size = sum(sizes.pop() for _ in range(len(sizes)))
                if on_read and size:
                    on_read(size)
                yield batch

        return _paired(batches(), outcome, spill)

    def _read(
        self, index: int, outcome: Outcome, stop: threading.Event, sizes: list[int]
    ) -> Generator[tuple[bytes, bool], None, None]:
        name = self.names[index]
        findings = Findings("standard input" if name == "-" else name)
        outcome.findings[self.first_number + index] = findings
        is_plain = self.names == ("-",)  # which need not have a descriptor
        try:
            with (
                nullcontext(standard_input()) if is_plain else pipes.open_pipe(name, stop) as file,
                open_reader(file, findings, sizes.append) as reader,
            ):
                found = survey(reader) if reader.has_names else None
                if not found or not (patience := self._patience(found)):
                    yield from ((text, False) for text in reader.read())
                    return
                source = self.first_number + index % 2
                for named in reader.read(Naming(source % (1 << 16), found.any_suffix)):
                    patience -= len(named)
                    yield (named, True) if patience > 0 else (named_to_text(named), False)
        except NotSequencesError as error:
            findings.refusal = str(error)

    def _patience(self, found: Survey) -> float:
        """How many bytes of a pipe's reads are to wait for mates."""
        if not found.can_pair:
            return 0
        if len(self.names) > 1 or not self.is_whole_run or found.holds_mates:
            return float("inf")
        return _PATIENCE_BYTES if found.sides or found.may_be_first_half else 0


@dataclass(frozen=True)
class MatePiece(Piece):
    """The reads of some names that the pieces of a run have spilled."""

    extents: tuple[Extent, ...]

    @property
    def is_local(self) -> bool:
        return not all(isinstance(extent.file, str) for extent in self.extents)

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple({extent.file: 0 for extent in self.extents if isinstance(extent.file, str)})

    @property
    def size(self) -> int:
        return mates.size_of(self.extents)

    def _texts(self, outcome: Outcome, spill: SpillTo | None, on_read: OnRead) -> Iterator[bytes]:
        return mates.pair_partition(self.extents)


def _paired(
    batches: Iterable[tuple[bytes, bool]], outcome: Outcome, spill: SpillTo | None
) -> Iterator[bytes]:
    """Each batch comes with whether its reads are named; those that are not pass straight on."""
    writer = None if spill is None else mates.SpillWriter(spill)

    def overflow(named: bytes) -> bytes:
        if writer is None:
            return named_to_text(named)
        writer.add(named)
        return b""

    window = mates.Window(overflow)
    for batch, is_named in batches:
        yield from window.add(batch) if is_named else (batch,)
    yield from window.pair()
    outcome.spill = writer.finish() if writer else None


def _regrouped(texts: Iterable[bytes]) -> Iterator[bytes]:
    """The same lines, in texts that end with the first line to reach `TEXT_BYTES`."""
    held: list[memoryview] = []
    size = 0
    for text in filter(None, texts):
        start = 0
        while size + len(text) - start >= TEXT_BYTES:
            end = text.index(b"\n", start + TEXT_BYTES - size - 1) + 1
            yield b"".join((*held, memoryview(text)[start:end]))
            held, size, start = [], 0, end
        held.append(memoryview(text)[start:])
        size += len(text) - start
    if size:
        yield b"".join(held)
