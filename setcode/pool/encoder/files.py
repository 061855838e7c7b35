"""From a named file to named outputs: who reads, who writes, and how the work is cut."""

from __future__ import annotations

import os
import stat
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import islice
from typing import IO, NamedTuple

from setcode.io.errors import attempt
from setcode.io.forms import FORMS, Form, form_for
from setcode.io.output import (
    atomic_output,
    atomic_parts,
    atomic_path,
    check_parts,
    compressing,
    refuse_inputs,
)
from setcode.io.scratch import Scratch
from setcode.io.streams import descriptor_named, standard_input
from setcode.pool.encoder import outputs
from setcode.pool.encoder.input_data import InputData
from setcode.pool.encoder.pipeline import Encoder
from setcode.pool.encoder.request import Request
from setcode.pool.encoder.summary import Summary
from setcode.pool.format.layout import divide_up
from setcode.pool.tasks import Progress, check_shared, count_workers, is_in_process

_TASKS_A_WORKER = 8
_MOST_BLOCKS_A_TASK = 256
_MOST_BLOCKS_A_THREAD = 16
# Parts depend on the pool alone: 16 blocks each, unless that makes them too few or too many.
_BLOCKS_A_PART = 16
_FEWEST_PARTS, _MOST_PARTS = 16, 10_000


class Job(NamedTuple):
    request: Request
    path: str
    output: str
    executor: Executor | None
    shared_files: bool
    force: bool
    progress: Progress

    @property
    def workers_see_files(self) -> bool:
        return self.shared_files or is_in_process(self.executor)

    def run(self) -> Summary:
        refuse_inputs(self.output, [self.path], "the file to encode")
        form = FORMS[form_for(self.output)]
        with _open(self.path) as file:
            path = os.path.realpath(self.path) if self._workers_can_read(file) else None
            if self.shared_files and path:
                check_shared(self.executor, [path])

            def start() -> Encoder:
                data = InputData(file, self.progress, path)
                return Encoder(self.request, data, self.executor, self.progress)

            if "*" in os.path.basename(self.output):
                return self._write_parts(start, form)
            if self.workers_see_files and not is_in_process(self.executor):
                self._check_folder()
                if outputs.is_plain(self.output) and _is_named_file(self.output):
                    return self._write_shared_file(start, form)
            return self._write_file(start, form)

    def _workers_can_read(self, file: IO[bytes]) -> bool:
        if not self.workers_see_files or not _is_named_file(self.path):
            return False
        return os.fstat(file.fileno()).st_size > 0  # those in /proc claim to be empty

    def _check_folder(self) -> None:
        folder = os.path.dirname(os.path.realpath(self.output))
        if self.shared_files and _is_named_file(self.output) and os.path.isdir(folder):
            check_shared(self.executor, [folder])

    def _write_file(self, start: Callable[[], Encoder], form: Form) -> Summary:
        name = self.output
        with atomic_output(name, force=self.force) as file:
            is_spooled = isinstance(file, Scratch)
            if outputs.is_plain(name) and is_in_process(self.executor) and not is_spooled:
                in_place = outputs.OpenFile(file, name)
                return self._write_in_place(start(), form, in_place, _MOST_BLOCKS_A_THREAD)
            by_workers, by_caller = (name, "") if outputs.is_joinable(name) else ("", name)
            with compressing(file, by_caller) as wrapped:
                encoder = start()
                outputs.write_texts(
                    wrapped, encoder.run(form, lambda _: outputs.Returned(by_workers))
                )
        return encoder.summary()

    def _write_shared_file(self, start: Callable[[], Encoder], form: Form) -> Summary:
        with atomic_path(self.output, force=self.force) as path:
            in_place = outputs.SharedFile(path, self.output)
            return self._write_in_place(start(), form, in_place, _MOST_BLOCKS_A_TASK)

    def _write_in_place(
        self, encoder: Encoder, form: Form, output: outputs.Output, most_blocks: int
    ) -> Summary:
        share = divide_up(encoder.blocks, _TASKS_A_WORKER * count_workers(self.executor))
        blocks_each = min(share, most_blocks) if encoder.workers_read else 1
        for _ in encoder.run(form, lambda _: output, blocks_each):
            pass
        return encoder.summary()

    def _write_parts(self, start: Callable[[], Encoder], form: Form) -> Summary:
        check_parts(self.output, force=self.force)
        self._check_folder()
        encoder = start()
        wanted = min(max(encoder.blocks // _BLOCKS_A_PART, _FEWEST_PARTS), _MOST_PARTS)
        blocks_each = divide_up(encoder.blocks, wanted)
        count = divide_up(encoder.blocks, blocks_each)
        with atomic_parts(self.output, count, force=self.force) as paths:
            parts = [outputs.Part(path, self.output, form.heading) for path in paths]
            if encoder.workers_read:
                for _ in encoder.run(form, parts.__getitem__, blocks_each):
                    pass
            else:
                texts = encoder.run(form, lambda _: outputs.Returned())
                for number, part in enumerate(parts):
                    part.write(islice(texts, blocks_each), is_first=number == 0)
        folder = os.path.dirname(self.output)
        names = tuple(os.path.join(folder, os.path.basename(path)) for path in paths)
        return replace(encoder.summary(), parts=names)


def _open(path: str) -> AbstractContextManager[IO[bytes]]:
    if path == "-":
        return nullcontext(standard_input())
    with attempt(f"read {path}"):
        return open(path, "rb")


def _is_named_file(path: str) -> bool:
    """Whether it is, or is to be, a regular file, by a name that means the same to any process."""
    if path == "-" or descriptor_named(path) is not None:
        return False
    try:
        return stat.S_ISREG(os.stat(path).st_mode)
    except (OSError, ValueError):
        return True
