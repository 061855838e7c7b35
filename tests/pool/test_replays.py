"""Real losses and errors, replayed. benchmarks/test_pool.py finds the highest densities."""

import pytest

from setcode import pool
from tests.pool.reads import DENSITY_TARGETS, pool_at_density, replay


@pytest.mark.parametrize(("name", "depth", "density"), DENSITY_TARGETS)
def test_ten_seeds_decode(public_data, name, depth, density):
    traces = public_data / "traces" / f"{name}.tsv.gz"
    for seed in range(10):
        data, strands = pool_at_density(density, seed)
        assert len(strands) == 823
        assert pool.decode(replay(strands, traces, seed=seed, depth=depth)) == data
