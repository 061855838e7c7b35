"""Logarithms of the counts in the formulas, as floats."""

import math

import numpy as np

from setcode import _counting


def log2_binomial(n: int, k: int) -> float:
    """log2 C(n, k), with no cancellation however large n is."""
    return float(_counting.log2_binomial(n, k))


def log2_factorial(n: int) -> float:
    """log2 n!."""
    return float(_counting.log2_factorial(n))


def log2_ball(n: int, radius: int, changes: int) -> float:
    """log2 of Σ C(n, i) · changes^i over i ≤ radius, in O(min(radius, √n)) steps."""
    peak = min(radius, n, (n + 1) * changes // (changes + 1))
    # The terms fall away from the peak at least as fast as a normal curve with σ = √n / 2.
    reach = 4 * math.isqrt(n) + 32
    first, last = max(peak - reach, 0), min(peak + reach, radius, n)
    i = np.arange(first, last, dtype=np.float64)
    terms = np.concatenate(([0.0], np.cumsum(np.log2((n - i) / (i + 1)) + math.log2(changes))))
    over_peak = float(np.exp2(terms - terms[peak - first]).sum())
    return log2_binomial(n, peak) + peak * math.log2(changes) + math.log2(over_peak)
