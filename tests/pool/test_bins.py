import tracemalloc

import numpy as np
import pytest

from setcode.pool.decoder import bins, gather
from setcode.pool.decoder.storage import PrivateStorage, shared_storage


def drained(files, blocks):
    for each in enumerate(bins.bin_ranges(blocks)):
        for block, size, pieces in bins.drain(files, *each):
            yield block, size, np.concatenate(list(pieces))


@pytest.mark.parametrize("is_shared", [False, True])
@pytest.mark.parametrize("memory", [500, 20_000, 1 << 25])
@pytest.mark.parametrize("count", [1, 3, 256, 257, 2**48])
def test_rows_come_back_by_block_in_their_order(monkeypatch, tmp_path, count, memory, is_shared):
    monkeypatch.setattr(bins, "MEMORY_BYTES", memory)
    rng = np.random.default_rng(0)
    blocks = rng.choice(np.append(rng.integers(count, size=20), [0, count - 1]), 1200)
    rows, files = rng.integers(256, size=(1200, 7), dtype=np.uint8), []
    with shared_storage(tmp_path) if is_shared else PrivateStorage() as storage:
        for parts in np.arange(1200).reshape(3, 4, -1):
            writer = bins.BinWriter(range(count), storage)
            for part in parts:
                writer.add(bins.in_block_order(blocks[part].astype(np.uint64), rows[part]))
            files += writer.finish()
        found = list(drained(files, range(count)))
    assert list(tmp_path.iterdir()) == []
    assert [block for block, _, _ in found] == sorted(set(blocks.tolist()))
    for block, size, contents in found:
        assert size == len(contents)
        assert np.array_equal(contents, rows[blocks == block])


def test_no_rows():
    with PrivateStorage() as storage:
        writer = bins.BinWriter(range(1000), storage)
        writer.add(bins.in_block_order(np.empty(0, np.uint64), np.empty((0, 4), np.uint8)))
        assert list(drained(writer.finish(), range(1000))) == []


def test_writers_share_their_memory(monkeypatch):
    monkeypatch.setattr(bins, "MEMORY_BYTES", 50_000)
    rows = np.random.default_rng(0).integers(256, size=(500, 12), dtype=np.uint8)
    with PrivateStorage() as storage:
        writers = [bins.BinWriter(range(1), storage) for _ in range(3)]
        for _ in range(20):
            for writer in writers:
                writer.add(bins.in_block_order(np.zeros(500, np.uint64), rows))
            bins.make_room(writers)
            assert 0 < sum(writer.held_bytes for writer in writers) <= 50_000
        for writer in writers:
            ((_, _, contents),) = drained(writer.finish(), range(1))
            assert np.array_equal(contents, np.tile(rows, (20, 1)))


@pytest.mark.parametrize("most", [1, 2, 37, 99, 100, 101])
@pytest.mark.parametrize("cuts", [[], [1], [99], [10, 11, 12, 70], range(1, 100)])
def test_too_many_rows_are_sampled_evenly(monkeypatch, most, cuts):
    rows, count = np.arange(200, dtype=np.uint8).reshape(100, 2), min(most, 100)
    monkeypatch.setattr(gather, "NOISY_BYTES", 2 * most)
    kept = gather._sampled(bins.Contents(0, 100, iter(np.split(rows, cuts))))
    assert np.array_equal(kept, rows[np.arange(count) * 100 // count])


@pytest.mark.parametrize("megabytes", [1, 8])
def test_a_bin_of_several_blocks_is_never_held_whole(monkeypatch, megabytes):
    monkeypatch.setattr(bins, "MEMORY_BYTES", 1 << 18)
    blocks, rows = np.arange(256, dtype=np.uint64) % 4, np.zeros((256, 248), np.uint8)
    with PrivateStorage() as storage:
        writer = bins.BinWriter(range(1024), storage)
        for _ in range(16 * megabytes - 1):
            writer.add(bins.in_block_order(blocks, rows))
        files = writer.finish()
        tracemalloc.start()
        try:
            count = sum(sum(map(len, each.pieces)) for each in bins.drain(files, 0, range(4)))
            _, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
    assert count == 256 * (16 * megabytes - 1)
    assert peak < 1 << 20
