"""Time a call by stage, and fit a power law."""

from time import perf_counter, process_time

import numpy as np

from setcode._stages import recording

ENOUGH_SECONDS = 1
MAX_ROUNDS = 7
STEPS = ("encode", "decode")
# Below these ranges fixed costs hide the growth. Past δ = 2,048 the tags change their method.
FIT_M = (10**4, 10**6)
FIT_DELTA = (32, 2048)


def timed(function):
    """(result, {"seconds", "stages"}) of the fastest of a few calls; a slow call is made once.

    Everything here runs on one thread, so CPU time is the elapsed time of a quiet machine.
    """
    best, spent = None, 0.0
    for _ in range(MAX_ROUNDS):
        with recording() as stages:
            wall, cpu = perf_counter(), process_time()
            result = function()
            wall, cpu = perf_counter() - wall, process_time() - cpu
        if best is None or cpu < best["seconds"]:
            stages["other"] = wall - sum(stages.values())
            best = {"seconds": cpu, "stages": {k: v * cpu / wall for k, v in stages.items()}}
        spent += cpu
        if spent > ENOUGH_SECONDS:
            break
    return result, best


def exponent(xs, ys):
    """The least-squares slope on log-log axes."""
    return float(np.polyfit(np.log(xs), np.log(ys), 1)[0])


def growth(points, step, span):
    """(exponent, the stage whose time grows most, the points fitted) for "encode" or "decode".

    A sweep with too few points in `span` is fitted on its last three.
    """
    fitted = [point for point in points if span[0] <= point["x"] <= span[1]]
    fitted = fitted if len(fitted) >= 3 else points[-3:]
    first, last = fitted[0][step]["stages"], fitted[-1][step]["stages"]
    stage = max(last, key=lambda name: last[name] - first.get(name, 0))
    slope = exponent([p["x"] for p in fitted], [p[step]["seconds"] for p in fitted])
    return slope, stage, fitted
