"""A file to strands, a block at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import chain
from numbers import Real
from typing import NamedTuple

import numpy as np

from setcode._checks import choice, integer, shown
from setcode._native.pool import composition, strings
from setcode._types import U8
from setcode.errors import ParameterError
from setcode.io.forms import FORMS, Form
from setcode.io.output import Writable, check_writable, write_all
from setcode.pool.encoder.input_data import Data, InputData
from setcode.pool.encoder.planning import MAX_LOSS, Plan, plan_for_loss, plan_for_strands
from setcode.pool.format import descriptor
from setcode.pool.format.block import Block, encode_block
from setcode.pool.format.layout import MAX_FILE_BYTES, MAX_LENGTH, MIN_LENGTH, divide_up
from setcode.pool.primers import Primers, check_primers, reverse_complement
from setcode.pool.tasks import Progress, check_executor, ignore_progress, run_in_order

DEFAULT_LENGTH = 150
DEFAULT_LOSS = 0.15


def encode(
    data: Data,
    *,
    length: int = DEFAULT_LENGTH,
    loss: float = DEFAULT_LOSS,
    strands: int | None = None,
    primers: Sequence[str] | None = None,
    executor: Executor | None = None,
) -> Iterator[str]:
    """Yield the strands of a pool that holds `data`: bytes, or the rest of a binary file.

    Strands have `length` nucleotides, from 60 to 1,000, between `primers` (forward, reverse) if
    given. If each vanishes with probability `loss`, decoding fails less than once in 10^6.
    `strands` instead fixes their number and spends all that is spare on protection. The pool is the
    same whichever `executor` runs the blocks. A file must stay open until the last strand.

    >>> strands = list(encode(b"GATTACA", length=60))
    >>> len(strands), len(strands[0])
    (30, 60)
    """
    check_executor(executor)
    encoder = _Encoder(data, length, loss, strands, primers, ignore_progress)
    blocks = run_in_order(_write_block, ((job,) for job in encoder.jobs()), executor)
    return chain.from_iterable(map(strings, blocks))


@dataclass(frozen=True)
class Summary:
    """The result of `encode_to`. Length, density, GC and runs all count the primers."""

    size: int
    """Bytes in the file."""
    strands: int
    length: int
    blocks: int
    loss: float
    """Losing each strand with this probability loses the file less than once in 10^6."""
    least_gc: float
    most_gc: float
    longest_run: int

    @property
    def bits_per_nucleotide(self) -> float:
        return 8 * self.size / (self.strands * self.length)


def encode_to(
    data: Data,
    file: Writable,
    *,
    form: str = "fasta",
    length: int = DEFAULT_LENGTH,
    loss: float = DEFAULT_LOSS,
    strands: int | None = None,
    primers: Sequence[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Like `encode`, but write the pool to a binary file as "fasta", "csv", "tsv" or "txt".

    `progress(stage, done, total)` is called as bytes of the data are read and encoded.
    """
    check_executor(executor)
    check_writable(file)
    chosen, progress = FORMS[choice("form", form, FORMS)], progress or ignore_progress
    encoder = _Encoder(data, length, loss, strands, primers, progress)
    plan, layout = encoder.plan, encoder.plan.layout
    length = layout.length + sum(map(len, encoder.primers))
    least_gc, most_gc, longest_run = 1.0, 0.0, 0

    write_all(file, chosen.heading)
    blocks = run_in_order(_write_records, ((job, chosen) for job in encoder.jobs()), executor)
    for number, (records, (least, most, run)) in enumerate(blocks):
        write_all(file, records.reshape(-1).data)
        least_gc, most_gc = min(least_gc, least / length), max(most_gc, most / length)
        longest_run = max(longest_run, run)
        progress("encoding", layout.byte_range(0, number + 1).stop, layout.size)
    return Summary(
        layout.size, plan.strands, length, layout.blocks, plan.loss, least_gc, most_gc, longest_run
    )


class _Job(NamedTuple):
    """All that a worker needs for one block."""

    plan: Plan
    primers: Primers
    file_digest: bytes
    number: int
    data: bytes

    def descriptor_strands(self) -> range:
        """They are spread evenly, so that any large part of a pool file holds some."""
        count, blocks = self.plan.descriptor_strands, self.plan.layout.blocks
        return range(*(divide_up(edge * count, blocks) for edge in (self.number, self.number + 1)))

    def shape(self) -> tuple[int, int]:
        """The number of its strands, descriptor strands included, and their length with primers."""
        layout, primers = self.plan.layout, sum(map(len, self.primers))
        return layout.block_strands + len(self.descriptor_strands()), layout.length + primers


class _Encoder:
    """Reads the data once to plan and key its pool, and again as its jobs are taken."""

    def __init__(
        self,
        data: Data,
        length: int,
        loss: float,
        strands: int | None,
        primers: Sequence[str] | None,
        progress: Progress,
    ) -> None:
        length = integer("length", length, MIN_LENGTH, MAX_LENGTH)
        if isinstance(loss, bool) or not isinstance(loss, Real) or not 0 <= loss <= MAX_LOSS:
            raise ParameterError(f"loss={shown(loss)} must be a fraction from 0 to {MAX_LOSS}")
        if strands is not None:
            strands = integer("strands", strands, 1, 8 * MAX_FILE_BYTES)
        self.primers: Primers = Primers() if primers is None else check_primers(primers)
        self._source: InputData = InputData(data, progress)
        size, key = self._source.size, int.from_bytes(self._source.digest[:4])
        if strands is None:
            plan = plan_for_loss(size, length, float(loss))
        else:
            plan = plan_for_strands(size, length, strands)
        self.plan: Plan = replace(plan, layout=replace(plan.layout, key=key))

    def jobs(self) -> Iterator[_Job]:
        for number, piece in enumerate(self._source.pieces(self.plan.layout.block_bytes)):
            yield _Job(self.plan, self.primers, self._source.digest, number, piece)


def _write_block(job: _Job, letters: U8 | None = None) -> U8:
    """The letters of a block's strands and of its share of the descriptor's, with primers."""
    layout, count = job.plan.layout, job.plan.descriptor_strands
    letters = np.empty(job.shape(), np.uint8) if letters is None else letters
    start = len(job.primers.forward)
    head, payloads, tail = np.split(letters, [start, start + layout.length], axis=1)
    head[:] = np.frombuffer(job.primers.forward, np.uint8)
    tail[:] = np.frombuffer(reverse_complement(job.primers.reverse), np.uint8)

    rows, ours = (
        encode_block(layout, job.number, Block(job.data, job.file_digest)),
        job.descriptor_strands(),
    )
    places = [(i * layout.blocks - job.number * count) * len(rows) // count for i in ours]
    if ours:
        rows = np.insert(rows, places, 0, axis=0)  # to keep their places
    layout.strand_format().write(job.number, rows, payloads)
    if ours:
        descriptors = descriptor.write_strands(layout, ours.stop)[ours.start :]
        payloads[places + np.arange(len(ours))] = descriptors
    return letters


def _write_records(job: _Job, form: Form) -> tuple[U8, tuple[int, int, int]]:
    count, length = job.shape()
    first = 1 + job.number * job.plan.layout.block_strands + job.descriptor_strands().start
    records, letters = form.records(range(first, first + count), job.plan.strands, length)
    return records, composition(_write_block(job, letters))
