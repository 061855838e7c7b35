import numpy as np
import pytest

from setcode._native.symbols import unpack_table
from setcode.kernels import bits
from setcode.kernels.bits import NO_ROW, BitString, cut, from_bytes, paste, to_bytes, words_for


@pytest.fixture(autouse=True)
def share_the_least_work(monkeypatch):
    monkeypatch.setattr(bits, "_LEAST_FIELDS", 8)


def spelled(columns, widths):
    """A row of zeros and ones for each row of the columns."""
    parts = [
        unpack_table(column[:, None], 64, 1)[:, -w:]
        for column, w in zip(columns, widths, strict=True)
    ]
    return np.hstack(parts)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("widths", [(1,), (64,), (58, 58), (64, 64), (3, 64, 17), (51,) * 9])
@pytest.mark.parametrize("count", [0, 1, 33, 700])
def test_columns_to_bits_and_back(count, widths, workers):
    rng = np.random.default_rng(count)
    columns = np.array([rng.integers(2**width, size=count, dtype=np.uint64) for width in widths])
    table = spelled(columns, widths)

    string = rng.integers(2**64, size=words_for(table.size + 100), dtype=np.uint64)
    expected = unpack_table(string[None], 64 * len(string), 1)[0]
    expected[37 : 37 + table.size] = table.reshape(-1)
    BitString(string, 37).write(widths, columns, workers=workers)
    assert np.array_equal(unpack_table(string[None], 64 * len(string), 1)[0], expected)
    again = np.empty_like(columns)
    BitString(string, 37).read(widths, again, workers=workers)
    assert np.array_equal(again, columns)

    rows = paste(columns, widths, workers)
    assert np.array_equal(unpack_table(rows, sum(widths), 1), table)
    assert np.array_equal(cut(rows, 0, widths, workers=workers), columns)
    pick = np.append(rng.permutation(count), NO_ROW).astype(np.uint32)
    picked = cut(rows, 0, widths, pick, workers)
    assert np.array_equal(picked[:, :-1], columns[:, pick[:-1]])
    assert not picked[:, -1].any()


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("spare", [0, 5, 3000])
def test_bytes_to_bits_and_back(spare, workers):
    for size in [*range(20), 1001]:
        data = np.random.default_rng(size).bytes(size)
        string = from_bytes(memoryview(data), 8 * size + spare, workers)
        assert string.byteswap().tobytes() == data.ljust(8 * words_for(8 * size + spare), b"\0")
        assert to_bytes(string, size, workers) == data
