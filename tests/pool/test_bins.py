import numpy as np
import pytest

from setcode.pool.decoder import bins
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
