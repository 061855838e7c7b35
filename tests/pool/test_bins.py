import numpy as np
import pytest

from setcode.pool.decoder import bins


@pytest.mark.parametrize("memory", [500, 20_000, 1 << 25])
@pytest.mark.parametrize("count", [1, 3, 256, 257, 2**48])
def test_rows_come_back_by_block_in_their_order(monkeypatch, count, memory):
    monkeypatch.setattr(bins, "MEMORY_BYTES", memory)
    rng = np.random.default_rng(0)
    blocks = rng.choice(np.append(rng.integers(count, size=40), [0, count - 1]), 3000)
    rows = rng.integers(256, size=(3000, 7), dtype=np.uint8)
    with bins.Bins(range(count)) as store:
        for part in np.array_split(np.arange(3000), 30):
            store.add(bins.in_block_order(blocks[part].astype(np.uint64), rows[part]))
        drained = [
            (block, size, np.concatenate(list(pieces))) for block, size, pieces in store.drain()
        ]
    assert [block for block, _, _ in drained] == sorted(set(blocks.tolist()))
    for block, size, contents in drained:
        assert size == len(contents)
        assert np.array_equal(contents, rows[blocks == block])


def test_no_rows():
    with bins.Bins(range(1000)) as store:
        store.add(bins.in_block_order(np.empty(0, np.uint64), np.empty((0, 4), np.uint8)))
        assert list(store.drain()) == []
