"""`inspect` and `inspect_files`. They read the input once, and twice more for each pool."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from setcode._native.demultiplex import profile_reads
from setcode._types import U8, U64
from setcode.errors import DecodeError
from setcode.pool.decoder import pipeline
from setcode.pool.decoder.calls import Path, paths_of, texts_of
from setcode.pool.decoder.identify import Identifier, Pool
from setcode.pool.decoder.output import Output
from setcode.pool.decoder.reads import FileReads, Reads, Workers
from setcode.pool.decoder.sample import Sample, sample_descriptors
from setcode.pool.decoder.storage import PrivateStorage, Storage
from setcode.pool.inspector.findings import ERROR_KINDS, Findings, PoolFindings
from setcode.pool.inspector.references import spell_references
from setcode.pool.primers import Primers, check_primers
from setcode.pool.tasks import Progress, check_executor, ignore_progress


def inspect(
    reads: Iterable[str], *, primers: Sequence[str] | None = None, executor: Executor | None = None
) -> Findings:
    """Which pools some reads hold, how well each was read, and whether it would decode.

    Parameters
    ----------
    reads : iterable of str
        As for `decode`.
    primers : (str, str), optional
        Look only at the pool that they select.
    executor : concurrent.futures.Executor, optional
        Runs the tasks.

    Returns
    -------
    Findings

    Examples
    --------
    >>> from setcode import pool
    >>> strands = list(pool.encode(bytes(3000)))
    >>> (found,) = pool.inspect(strands[::2]).pools
    >>> found.size, found.decodes, found.problem[:13]
    (3000, False, 'too few reads')
    """
    check_executor(executor)
    checked = None if primers is None else check_primers(primers)
    texts = texts_of(reads)
    with PrivateStorage() as storage:
        return _inspect(Reads(texts, Workers(executor, storage)), checked, ignore_progress)


def inspect_files(
    reads: Path | Iterable[Path],
    *,
    primers: Sequence[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Findings:
    """What `setcode inspect` does: `inspect`, for a sequencing run's files.

    Parameters
    ----------
    reads : path, or iterable of paths
        As for `decode_files`.
    primers : (str, str), optional
        Look only at the pool that they select.
    executor : concurrent.futures.Executor, optional
        Runs the tasks.
    progress : callable, optional
        Called with (stage, bytes done, bytes in all or None).

    Returns
    -------
    Findings

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from setcode import pool
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "reads.txt").write_text("\\n".join(pool.encode(b"GATTACA")))
    ...     pool.inspect_files(folder + "/reads.txt").pools[0].size
    7
    """
    check_executor(executor)
    checked = None if primers is None else check_primers(primers)
    paths, progress = paths_of("reads", reads), progress or ignore_progress
    with PrivateStorage() as storage:
        return _inspect(FileReads(paths, Workers(executor, storage), progress), checked, progress)


def _inspect(reads: Reads, primers: Primers | None, progress: Progress) -> Findings:
    identifier = Identifier(primers)
    for sample in reads.map(partial(_sample, primers), last=False):
        identifier.add(sample)
    count, longest = identifier.sample.reads, identifier.sample.longest
    try:
        reads.report()
        pools = identifier.pools()
    except DecodeError as error:
        return Findings(count, longest, [], str(error))
    votes = sum(pool.votes for pool in pools)
    found = [_inspect_pool(reads, pool, pool.votes / votes, progress) for pool in pools]
    return Findings(count, longest, sorted(found, key=lambda pool: -pool.share))


def _sample(primers: Primers | None, texts: Iterable[bytes], storage: Storage | None) -> Sample:
    return sum((sample_descriptors(text, primers) for text in texts), Sample())


class _Profile(NamedTuple):
    """Of the reads of the reference strands."""

    reads: int
    copies: U64
    """For each strand."""
    positions: U64
    """For each base of a strand: the errors of each kind, and the reads."""


def _total(strands: U8, profiles: Iterable[tuple[int, U64, U64]]) -> _Profile:
    count, length = strands.shape
    reads, copies = 0, np.zeros(count, np.uint64)
    positions = np.zeros((length, len(ERROR_KINDS) + 1), np.uint64)
    for more in profiles:
        reads, copies, positions = reads + more[0], copies + more[1], positions + more[2]
    return _Profile(reads, copies, positions)


def _profile(strands: U8, texts: Iterable[bytes], storage: Storage | None) -> _Profile:
    return _total(strands, (profile_reads(strands, text) for text in texts))


def _decode(pool: Pool, reads: Reads, binned: pipeline.Binned, progress: Progress) -> int | str:
    """The margin, or else the problem."""
    try:
        if pool.primers:
            pipeline.check_pool(pool, pool.primers, binned)
        output = Output(pool.layout, None, partial=False)
        report = pipeline.decode_blocks(pool, binned, reads.workers, output, progress)
    except DecodeError as error:
        return str(error)
    return report.shortfall() if report.missing else report.margin


def _inspect_pool(
    reads: Reads, pool: Pool, descriptor_share: float, progress: Progress
) -> PoolFindings:
    layout = pool.layout
    binned = pipeline.bin_reads(reads, pool, last=False)
    outcome = _decode(pool, reads, binned, progress)
    letters, unknown, motifs = spell_references(pool, binned)
    profile = _total(
        letters, reads.map(partial(_profile, letters), last=False) if len(letters) else ()
    )

    strands, sampled = layout.blocks * layout.block_strands, len(letters) + unknown
    depths = np.append(profile.copies.astype(np.intp), np.zeros(unknown, np.intp))
    counts = np.bincount(depths)
    descriptor_reads = 0 if pool.primers else binned.tally.descriptor * descriptor_share
    share = (profile.reads * strands / sampled + descriptor_reads) / max(binned.tally.reads, 1)
    *errors, read = profile.positions.T
    return PoolFindings(
        layout.size,
        layout.version,
        layout.length,
        strands,
        layout.blocks,
        layout.data_strands,
        layout.check_bits,
        layout.limits(motifs),
        (pool.structure.flanks.forward.decode(), pool.structure.flanks.reverse.decode()),
        _rounded(min(share, 1)),
        _rounded(depths.mean()),
        list(map(_rounded, counts / sampled)),
        {
            kind: _rounded(each.sum() / max(read.sum(), 1))
            for kind, each in zip(ERROR_KINDS, errors, strict=True)
        },
        {
            kind: list(map(_rounded, each / np.maximum(read, 1)))
            for kind, each in zip(ERROR_KINDS, errors, strict=True)
        },
        isinstance(outcome, int),
        outcome if isinstance(outcome, int) else None,
        outcome if isinstance(outcome, str) else "",
    )


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
