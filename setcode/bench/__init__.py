"""Measure codes: their time as a parameter grows, and how they fail past their budget.

It needs numpy alone, and matplotlib for plots.
"""

from setcode.bench.failures import FailureRate, failure_rate
from setcode.bench.sweeps import Point, Sweep, sweep
from setcode.bench.timing import Timing, exponent, timed

__all__ = ["FailureRate", "Point", "Sweep", "Timing", "exponent", "failure_rate", "sweep", "timed"]
