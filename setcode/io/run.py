"""A sequencing run as texts, which are bytes with one read, or one pair of mates, a line."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from setcode.errors import ParameterError
from setcode.io.sequences import read_batches
from setcode.io.source import OnRead

TEXT_BYTES = 1 << 22


@dataclass
class Outcome:
    """What reading a piece found, besides its texts."""

    reads: int = 0


@dataclass
class Reading:
    """Iterate over it once for the texts. `outcome` is complete after the last."""

    texts: Iterator[bytes]
    outcome: Outcome

    def __iter__(self) -> Iterator[bytes]:
        return self.texts


@dataclass(frozen=True)
class Piece:
    """A part of a run. Any process can read it, any number of times, unless it `is_local`."""

    paths: tuple[str, ...]
    size: int
    is_local: bool

    def read(self, spill: str | os.PathLike[str] | None = None, on_read: OnRead = None) -> Reading:
        outcome = Outcome()
        return Reading(self._texts(outcome, on_read), outcome)

    def _texts(self, outcome: Outcome, on_read: OnRead) -> Iterator[bytes]:
        held, size = [], 0
        for batch in read_batches(self.paths[0], on_read):
            outcome.reads += len(batch)
            held.append("\n".join([*batch, ""]).encode())
            size += len(held[-1])
            if size >= TEXT_BYTES:
                yield b"".join(held)
                held, size = [], 0
        if held:
            yield b"".join(held)


@dataclass(frozen=True)
class RunPlan:
    """The pieces of a run, and their bytes on disk if that is known."""

    pieces: list[Piece]
    size: int | None

    def report(self, outcomes: Sequence[Outcome]) -> None:
        """Raise if the pieces held no read."""
        if not any(outcome.reads for outcome in outcomes):
            raise ParameterError("no read was found")

    def mate_pieces(self, outcomes: Sequence[Outcome]) -> list[Piece]:
        """The pieces that hold the reads which were spilled: none, as no read is."""
        return []


def plan_run(paths: Iterable[str | os.PathLike[str]], piece_bytes: int) -> RunPlan:
    """A piece for each file."""
    pieces = [
        Piece((os.path.abspath(path),), os.path.getsize(path), False)
        if path != "-" and os.path.isfile(path)
        else Piece((path,), 0, True)
        for path in [os.fspath(path) for path in paths]
    ]
    is_sized = not any(piece.is_local for piece in pieces)
    return RunPlan(pieces, sum(piece.size for piece in pieces) if is_sized else None)


def run_texts(paths: Iterable[str | os.PathLike[str]], on_read: OnRead = None) -> Iterator[bytes]:
    """All the reads of a run."""
    plan = plan_run(paths, TEXT_BYTES)
    readings = [piece.read(None, on_read) for piece in plan.pieces]
    for reading in readings:
        yield from reading
    plan.report([reading.outcome for reading in readings])
