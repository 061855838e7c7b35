"""The decoder's plan, which is the same for one thread and for a cluster.

    identify      tasks sample the reads for descriptors, until the pool is known
    demultiplex   tasks bin every read by block
    decode        tasks rebuild the strands of some blocks, and decode those
    assemble      only if a block fails: tasks find strands in the reads that no block took

A task is pure, or writes files of its own or the same bytes again, so it may run twice.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise, starmap
from typing import NamedTuple

from setcode.errors import DecodeError
from setcode.pool.decoder.assemble import assemble
from setcode.pool.decoder.bins import BinFile, BinWriter, Entries, bin_ranges, make_room
from setcode.pool.decoder.blocks import DecodedBlock, decode_block
from setcode.pool.decoder.demultiplex import Demultiplexed, Tally, demultiplex, diagnose
from setcode.pool.decoder.gather import gather_blocks, gather_rows
from setcode.pool.decoder.identify import Identifier, Pool
from setcode.pool.decoder.output import Output
from setcode.pool.decoder.reads import Reads, Workers
from setcode.pool.decoder.report import Report
from setcode.pool.decoder.sample import Sample, sample_descriptors
from setcode.pool.decoder.storage import SharedStorage, Storage
from setcode.pool.format.layout import Layout
from setcode.pool.primers import Primers
from setcode.pool.tasks import Progress, run_in_order


def identify(reads: Reads, primers: Primers | None) -> Pool:
    """Takes no more of the reads than it needs."""
    for take in (reads.glance, partial(reads.map, last=False)):
        identifier = Identifier(primers)
        with closing(take(partial(_sample, primers))) as samples:
            for sample in samples:
                identifier.add(sample)
                if pool := identifier.early():
                    return pool
    try:
        return identifier.final()
    except DecodeError:
        reads.report()
        raise


def _sample(primers: Primers | None, texts: Iterable[bytes], storage: Storage | None) -> Sample:
    identifier = Identifier(primers)
    for text in texts:
        identifier.add(sample_descriptors(text, primers))
        if storage and identifier.early():
            break
    return identifier.sample


@dataclass
class Binned:
    """Reads by block, and what they showed on the way."""

    sample: Sample = field(default_factory=Sample)
    tally: Tally = field(default_factory=Tally)
    exact: list[BinFile] = field(default_factory=list)
    noisy: list[BinFile] = field(default_factory=list)
    unplaced: list[BinFile] = field(default_factory=list)


def bin_reads(reads: Reads, pool: Pool, *, last: bool = True) -> Binned:
    """Unless this is the `last` pass, the reads can be taken again."""
    results = reads.map(partial(_demultiplex, pool), last=last)
    with closing(results):
        binned = _bin(pool, results, reads.workers.storage)
    reads.report()
    return binned


def _demultiplex(
    pool: Pool, texts: Iterable[bytes], storage: Storage | None
) -> Binned | Demultiplexed:
    results = (demultiplex(pool, text) for text in texts)
    return _bin(pool, results, storage) if storage else next(results)


def _bin(pool: Pool, results: Iterable[Binned | Demultiplexed], storage: Storage) -> Binned:
    """Writes the entries that are still in memory, and collects the files of the others."""
    total, kinds = Binned(), ("exact", "noisy", "unplaced")
    writers = {kind: BinWriter(range(pool.layout.blocks), storage) for kind in kinds}
    for result in results:
        total.tally += result.tally
        total.sample += result.sample
        for kind, writer in writers.items():
            add = getattr(total, kind).extend if isinstance(result, Binned) else writer.add
            add(getattr(result, kind))
        make_room(writers.values())
    for kind, writer in writers.items():
        getattr(total, kind).extend(writer.finish())
    return total


def check_pool(pool: Pool, primers: Primers | None, binned: Binned) -> None:
    """Raises DecodeError unless, in the light of all the reads, this is the pool asked for."""
    identifier = Identifier(primers)
    identifier.add(binned.sample)
    identifier.check(pool)


def decode_blocks(
    pool: Pool,
    binned: Binned,
    workers: Workers,
    output: Output,
    progress: Progress,
) -> Report:
    """Gives `output` every block that has reads. What it assembles joins the noisy reads."""
    layout, done = pool.layout, 0
    for may_assemble in (True, False) if binned.unplaced else (False,):
        wanted = range(done, layout.blocks)
        plan = _Blocks(layout, binned.exact, binned.noisy, stop_at_failure=may_assemble)
        with closing(_decode(plan, wanted, workers)) as blocks:
            for block in blocks:
                if may_assemble and (block.data is None or block.number > done):
                    break
                output.add(block)
                done = block.number + 1
                progress("decoding", layout.byte_range(0, done).stop, layout.size)
        if done == layout.blocks or not may_assemble:
            break
        binned.noisy = binned.noisy + _assemble(pool, binned.unplaced, workers, progress)
    report = output.finish()
    report.reads, report.exact_reads = binned.tally.reads, binned.tally.exact_reads
    if report.missing:
        report.diagnosis = diagnose(pool, binned.tally)
    return report


class _Blocks(NamedTuple):
    layout: Layout
    exact: list[BinFile]
    noisy: list[BinFile]
    stop_at_failure: bool


def _decode(plan: _Blocks, wanted: range, workers: Workers) -> Generator[DecodedBlock, None, None]:
    layout, in_place = plan.layout, workers.in_place
    if in_place is None or workers.shared is None:
        tasks = ((layout, *each) for each in gather_blocks(*plan[:3], wanted))
        yield from run_in_order(decode_block, tasks, workers.executor)
        return
    task = partial(_decode_in_place, plan, workers.shared, in_place)
    for blocks in run_in_order(task, _shares(layout, wanted, workers), workers.executor):
        # What is verified is what the file holds. Opening it anew shows another machine's writes.
        with open(in_place, "rb") as file:
            for block in blocks:
                place = layout.byte_range(block.number, block.number + 1)
                if block.data is not None:
                    block = block._replace(data=os.pread(file.fileno(), len(place), place.start))
                yield block


def _decode_in_place(
    plan: _Blocks, storage: SharedStorage, path: str, wanted: range
) -> list[DecodedBlock]:
    """The data of a block that was decoded is in the file, and is empty in the result."""
    layout, blocks = plan.layout, []
    with open(path, "r+b") as file:
        # No name holds a block's reads while the next block's are gathered.
        for block in starmap(partial(decode_block, layout), gather_blocks(*plan[:3], wanted)):
            storage.check_wanted()
            blocks.append(block if block.data is None else block._replace(data=b""))
            if block.data is not None:
                file.seek(block.number * layout.block_bytes)
                file.write(block.data)
            elif plan.stop_at_failure:
                break
    return blocks


def _assemble(
    pool: Pool, unplaced: list[BinFile], workers: Workers, progress: Progress
) -> list[BinFile]:
    layout, blocks = pool.layout, range(pool.layout.blocks)
    progress("assembling", 0, None)
    if workers.shared:
        task = partial(_assemble_share, pool, unplaced, workers.shared)
        results = run_in_order(task, _shares(layout, blocks, workers), workers.executor)
        return [file for files in results for file in files]
    tasks = ((pool, windows) for windows in gather_rows(layout, unplaced, blocks))
    return _written(run_in_order(assemble, tasks, workers.executor), blocks, workers.storage)


def _assemble_share(
    pool: Pool, unplaced: list[BinFile], storage: SharedStorage, wanted: range
) -> list[BinFile]:
    found = (assemble(pool, windows) for windows in gather_rows(pool.layout, unplaced, wanted))
    return _written(found, range(pool.layout.blocks), storage)


def _written(found: Iterable[Entries], blocks: range, storage: Storage) -> list[BinFile]:
    writer = BinWriter(blocks, storage)
    for entries in found:
        storage.check_wanted()
        writer.add(entries)
    return writer.finish()


def _shares(layout: Layout, wanted: range, workers: Workers) -> Iterator[tuple[range]]:
    """The wanted blocks in a range for each task. No bin is cut, so none is read twice."""
    starts = [each.start for each in bin_ranges(range(layout.blocks)) if each.start > wanted.start]
    edges = [wanted.start, *starts, wanted.stop]
    # Half as many as read the files: blocks take less time, and differ less in it.
    count = min(workers.count_tasks() // 2, len(edges) - 1)
    cuts = (edges[i * (len(edges) - 1) // count] for i in range(count + 1))
    return ((range(*pair),) for pair in pairwise(cuts))
