"""The unit of time in every target: a "sort", the stable argsort of 10^6 random uint64."""

import numpy as np

from setcode.bench import timed


def best_seconds(function, rounds=3):
    """The least time of several calls: noise only ever adds."""
    return min(timed(function, rounds=1)[1].seconds for _ in range(rounds))


def sort_seconds(rounds=7):
    keys = np.random.default_rng(0).integers(0, 2**64, 10**6, np.uint64)
    return best_seconds(lambda: np.argsort(keys, kind="stable"), rounds)
