"""A file to a pool's text: read it once for its hash, then write runs of blocks as tasks.

A task reads its own bytes and writes its own text where it can, and else the caller does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from itertools import chain
from typing import NamedTuple

import numpy as np

from setcode._native.pool import composition, strings
from setcode._parallel import checkpoint
from setcode._types import U8
from setcode.io.forms import Form
from setcode.pool.encoder.input_data import FileRange, InputData
from setcode.pool.encoder.outputs import Output
from setcode.pool.encoder.recipe import Recipe, draw_up
from setcode.pool.encoder.request import Request
from setcode.pool.encoder.summary import Summary
from setcode.pool.tasks import Progress, run_in_order


class _Composition(NamedTuple):
    """In letters, of strands with their primers."""

    least_gc: int
    most_gc: int
    longest_run: int

    def joined(self, other: _Composition) -> _Composition:
        return _Composition(min(self[0], other[0]), *map(max, self[1:], other[1:]))


class Encoder:
    def __init__(
        self, request: Request, data: InputData, executor: Executor | None, progress: Progress
    ) -> None:
        self._data, self._executor, self._progress = data, executor, progress
        self._recipe = draw_up(request, data.size, data.digest)
        self._composition = _Composition(self._recipe.length, 0, 0)
        self.blocks = self._recipe.plan.layout.blocks
        self.workers_read = data.path is not None and data.size > 0

    def strands(self) -> Iterator[str]:
        pieces = self._data.pieces(self._recipe.plan.layout.block_bytes)
        tasks = ((self._recipe, *piece) for piece in enumerate(pieces))
        return chain.from_iterable(map(strings, run_in_order(_spell, tasks, self._executor)))

    def run(
        self, form: Form, output_of: Callable[[int], Output], blocks_each: int = 1
    ) -> Iterator[U8]:
        """Gives the nth task `output_of(n)`, and yields what is left to the caller to write.

        Only workers that read for themselves can take more than a block each.
        """
        layout = self._recipe.plan.layout
        sources: Iterable[FileRange | bytes] = (
            self._data.ranges(blocks_each * layout.block_bytes)
            if self.workers_read
            else self._data.pieces(layout.block_bytes)
        )
        tasks = (
            (self._recipe, form, task * blocks_each, source, output_of(task))
            for task, source in enumerate(sources)
        )
        with closing(run_in_order(_write_blocks, tasks, self._executor)) as results:
            for done, (text, seen) in enumerate(results, 1):
                self._composition = self._composition.joined(seen)
                self._progress(
                    "encoding", layout.byte_range(0, done * blocks_each).stop, layout.size
                )
                yield text

    def summary(self) -> Summary:
        """Once it has run."""
        request, plan, length = self._recipe.request, self._recipe.plan, self._recipe.length
        layout, (least, most, longest_run) = plan.layout, self._composition
        in_primers = sum(letter in b"GC" for letter in b"".join(request.primers))
        without_primers = (
            (least - in_primers) / layout.length,
            (most - in_primers) / layout.length,
        )
        return Summary(
            layout.size,
            plan.strands,
            length,
            layout.blocks,
            plan.loss,
            least / length,
            most / length,
            longest_run,
            layout.version,
            layout.check_bits,
            request.limits,
            layout.salt_bits,
            self._recipe.cost_of_limits,
            without_primers if request.limits.gc else None,
        )


def _spell(recipe: Recipe, number: int, data: bytes) -> U8:
    letters = np.empty((recipe.strands_in_block(number), recipe.length), np.uint8)
    recipe.write_block(number, data, letters)
    return letters


def _write_blocks(
    recipe: Recipe, form: Form, first: int, source: FileRange | bytes, output: Output
) -> tuple[U8, _Composition]:
    block_bytes, in_pool = recipe.plan.layout.block_bytes, recipe.plan.strands
    pieces = [source] if isinstance(source, bytes) else source.blocks(block_bytes)
    seen = _Composition(recipe.length, 0, 0)
    # One buffer serves all the task's blocks: fresh pages cost threads more than the strands do.
    before = recipe.strands_before(first)
    numbers = range(before + 1, before + 1 + recipe.strands_in_block(0))  # no block has more
    records, letters = form.records(numbers, in_pool, recipe.length)

    def texts() -> Iterator[U8]:
        nonlocal seen
        if first == 0 and form.heading:
            yield np.frombuffer(form.heading, np.uint8)
        for number, data in enumerate(pieces, first):
            checkpoint()
            count = recipe.strands_in_block(number)
            if number > first:
                form.renumber(records, recipe.strands_before(number) + 1, in_pool)
            recipe.write_block(number, data, letters[:count])
            seen = seen.joined(_Composition(*composition(letters[:count])))
            yield records[:count].reshape(-1)

    offset = first and len(form.heading) + before * records.shape[1]
    return output.take(offset, texts()), seen
