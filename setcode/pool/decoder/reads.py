"""The reads as tasks: pieces of files for workers that can open them, and else texts."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Protocol, TypeVar

from setcode._parallel import checkpoint
from setcode.errors import DecodeError
from setcode.io import EmptyRunError, Outcome, Piece, plan_run
from setcode.io.run.partners import Pairing
from setcode.io.run.pieces import PipePiece, Reading
from setcode.pool.decoder.storage import PrivateStorage, SharedStorage, Storage
from setcode.pool.tasks import Progress, check_shared, count_workers, is_in_process, run_in_order

Result = TypeVar("Result", covariant=True)

# Enough to even out the load. Each costs a cluster's caller milliseconds.
TASKS_PER_WORKER = 8
LEAST_PIECE_BYTES = 1 << 22
_MOST_PIECE_BYTES = 1 << 28
_MOST_PIECES = 1 << 12
_MOST_PRIVATE_PIECES = 1 << 7  # each may keep a file open


class Job(Protocol[Result]):
    def __call__(self, texts: Iterable[bytes], storage: Storage | None, /) -> Result:
        """It is given a storage if it has a whole piece, and none if it has one text."""


@dataclass(frozen=True)
class Workers:
    """Who does the work, and where it is kept."""

    executor: Executor | None
    private: PrivateStorage
    shared: SharedStorage | None = None
    in_place: str | None = None
    """With shared storage, the file that workers write the blocks in."""

    @property
    def storage(self) -> Storage:
        return self.shared or self.private

    @property
    def can_open_files(self) -> bool:
        return self.shared is not None or is_in_process(self.executor)

    def count_tasks(self) -> int:
        """How many tasks to cut a stage into."""
        return TASKS_PER_WORKER * count_workers(self.executor)


class _Stream:
    """Texts that can be read only once. Those that an early pass takes are kept for the next."""

    def __init__(self, texts: Iterable[bytes], storage: PrivateStorage) -> None:
        self._texts, self._storage = iter(texts), storage
        self._kept: list[tuple[int, int]] = []

    def read(self, keep: bool) -> Iterator[bytes]:
        yield from self._storage.read(self._kept[:])
        for text in self._texts:
            if keep:
                self._kept.append((self._storage.append([text]), len(text)))
            yield text


class Reads:
    """Texts of reads, which the caller makes."""

    def __init__(self, texts: Iterable[bytes], workers: Workers) -> None:
        self.workers = workers
        self._stream = _Stream(texts, workers.private)

    def map(self, job: Job[Result], *, last: bool) -> Generator[Result, None, None]:
        """The job's result for each text or piece, in order. After the `last` pass comes no other.

        An earlier pass may be left at any point, so few of its tasks are in flight.
        """
        tasks = (([text], None) for text in self._stream.read(keep=not last))
        return run_in_order(job, tasks, self.workers.executor, per_worker=1 + last)

    def glance(self, job: Job[Result]) -> Generator[Result, None, None]:
        """An early pass in which no read waits for a distant mate; empty if none would."""
        yield from ()

    def report(self) -> None:
        """After a whole pass, warn of what was wrong with the input, or raise if it has no read."""


class FileReads(Reads):
    """The reads of a sequencing run."""

    def __init__(
        self, paths: Sequence[str | os.PathLike[str]], workers: Workers, progress: Progress
    ) -> None:
        self.workers, self._progress = workers, progress
        plan = plan_run(paths)
        size = plan.size or 0
        most = _MOST_PIECES if workers.shared else _MOST_PRIVATE_PIECES
        piece_bytes = min(size // workers.count_tasks(), _MOST_PIECE_BYTES)
        self._piece_bytes = max(piece_bytes, size // most, LEAST_PIECE_BYTES)
        self._plan = replace(plan, piece_bytes=self._piece_bytes)
        if workers.shared:
            files = (piece.paths for piece in self._plan.pieces if not piece.is_local)
            ours = filter(None, [workers.shared.folder, workers.in_place])
            check_shared(workers.executor, [*chain.from_iterable(files), *ours])
        self._pipes: tuple[_Stream, Reading] | None = None
        self._outcomes: list[Outcome] = []
        self._sizes: list[int] = []  # appended to by any thread
        self._stage, self._done, self._total = "", 0, self._plan.size
        self._is_reported = False

    def map(self, job: Job[Result], *, last: bool) -> Generator[Result, None, None]:
        self._stage = "reading" if last else "finding the pool"
        self._outcomes = yield from self._map(job, self._plan.pieces, self._plan.size, last)
        is_whole = len(self._outcomes) == len(self._plan.pieces)
        if is_whole and (mates := self._plan.mate_pieces(self._outcomes)):
            self._stage = "pairing"
            yield from self._map(job, mates, sum(piece.size for piece in mates), last)

    def glance(self, job: Job[Result]) -> Generator[Result, None, None]:
        if any(pairing is Pairing.BY_NAME for _, pairing in self._plan.groups):
            self._stage = "finding the pool"
            files = [piece for piece in self._plan.pieces if not piece.is_local]
            yield from self._map(job, files, self._plan.size, last=False, spill=False)

    def report(self) -> None:
        if not self._is_reported and len(self._outcomes) == len(self._plan.pieces):
            self._is_reported = True
            try:
                self._plan.report(self._outcomes)
            except EmptyRunError as error:
                raise DecodeError(f"no pool was found in 0 reads: {error}") from None

    def _map(
        self,
        job: Job[Result],
        pieces: Sequence[Piece],
        total: int | None,
        last: bool,
        spill: bool = True,
    ) -> Generator[Result, None, list[Outcome]]:
        """Returns the outcome of each piece that was read to its end."""
        workers, outcomes = self.workers, dict[int, Outcome]()
        self._sizes, self._done, self._total = [], 0, total
        count = self._sizes.append if is_in_process(workers.executor) else None

        def tasks() -> Iterator[tuple[Any, ...]]:
            for number, piece in enumerate(pieces):
                if self._is_for_a_worker(piece, total):
                    yield _on_piece, job, number, piece, workers.storage, spill, count
                    continue
                texts, reading = self._read_here(piece, last, spill)
                for text in texts:
                    self._tick()
                    yield _on_text, job, text
                outcomes[number] = reading.outcome

        results = run_in_order(
            _call, tasks(), workers.executor, per_worker=1 + last, tick=self._tick
        )
        for result, number, outcome in results:
            if outcome is not None:
                outcomes[number] = outcome
                self._done += 0 if count else pieces[number].size
            self._tick()
            yield result
        return [outcomes[number] for number in sorted(outcomes)]

    def _is_for_a_worker(self, piece: Piece, total: int | None) -> bool:
        """A large file that cannot be cut keeps more threads busy if the caller deals it out."""
        workers = self.workers
        if piece.is_local or not workers.can_open_files or workers.executor is None:
            return False
        share = max((total or 0) // count_workers(workers.executor), 2 * self._piece_bytes)
        return workers.shared is not None or piece.size <= share

    def _read_here(self, piece: Piece, last: bool, spill: bool) -> tuple[Iterator[bytes], Reading]:
        def start() -> Reading:
            return piece.read(self.workers.storage.new_spill() if spill else None, self._count)

        if not isinstance(piece, PipePiece):
            return iter(reading := start()), reading
        if self._pipes is None:
            self._pipes = _Stream(reading := start(), self.workers.private), reading
        return self._pipes[0].read(keep=not last), self._pipes[1]

    def _count(self, size: int) -> None:
        self._sizes.append(size)

    def _tick(self) -> None:
        while self._sizes:
            self._done += self._sizes.pop()
        done = self._done if self._total is None else min(self._done, self._total)
        self._progress(self._stage, done, self._total)


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def _on_text(job: Job[Result], text: bytes) -> tuple[Result, int, None]:
    return job([text], None), 0, None


def _on_piece(
    job: Job[Result],
    number: int,
    piece: Piece,
    storage: Storage,
    spill: bool,
    count: Callable[[int], None] | None,
) -> tuple[Result, int, Outcome | None]:
    """The outcome is None if the job left some of the piece unread."""
    reading, outcome = piece.read(storage.new_spill() if spill else None, count), None

    def texts() -> Iterator[bytes]:
        nonlocal outcome
        for text in reading:
            checkpoint()
            storage.check_wanted()
            yield text
        outcome = reading.outcome

    return job(texts(), storage), number, outcome
