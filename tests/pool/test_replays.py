"""Real losses and errors, replayed. benchmarks/test_pool.py finds the highest densities."""

import math

import pytest

from setcode import pool
from tests.pool.reads import replay, some_bytes


@pytest.mark.parametrize(
    ("name", "depth", "density"),
    [
        ("illumina-best-cov10", None, 1.60),
        ("illumina-worst-cov50", None, 1.60),
        ("illumina-worst-cov10", None, 1.50),
        ("nanopore", 10, 1.50),
    ],
)
def test_ten_seeds_decode(shared, name, depth, density):
    traces = shared / "data" / "traces" / f"{name}.tsv.gz"
    for seed in range(10):
        data = some_bytes(math.ceil(density * 126 * 823 / 8), seed)
        strands = list(pool.encode(data, length=126, strands=823))
        assert len(strands) == 823
        assert pool.decode(replay(strands, traces, seed=seed, depth=depth)) == data
