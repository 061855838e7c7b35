"""The unit of time in every target: a "sort", the stable argsort of 10^6 random uint64."""

from time import perf_counter

import numpy as np


def best_seconds(function, rounds=3):
    """The least time of several calls: noise only ever adds."""
    times = []
    for _ in range(rounds):
        start = perf_counter()
        function()
        times.append(perf_counter() - start)
    return min(times)


def sort_seconds(rounds=7):
    keys = np.random.default_rng(0).integers(0, 2**64, 10**6, np.uint64)
    return best_seconds(lambda: np.argsort(keys, kind="stable"), rounds)
