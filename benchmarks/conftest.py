"""Fixtures that time a call and hold it against a target. A missed target is shown, not failed."""

import json
from pathlib import Path

import pytest

from benchmarks.yardstick import sort_seconds
from setcode._stages import recording

TARGETS = []


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="small sizes: correctness alone")
    parser.addoption("--targets-json", type=Path, help="write the measured targets here")


@pytest.fixture(scope="session")
def quick(request):
    return request.config.getoption("--quick")


@pytest.fixture(scope="session")
def sort(quick):
    """The seconds that a sort takes in this run."""
    return sort_seconds(1 if quick else 7)


@pytest.fixture
def measure(benchmark, quick):
    """`measure(function)` gives (result, best seconds), once a test; stages go in the JSON."""

    def run(function, rounds=5):
        stages = []

        def staged():
            with recording() as seconds:
                stages.append(seconds)
                return function()

        result = benchmark.pedantic(staged, rounds=1 if quick else rounds)
        times = benchmark.stats.stats.data
        benchmark.extra_info["stages"] = stages[times.index(min(times))]
        return result, min(times)

    return run


@pytest.fixture
def report():
    """`report("what", value, "unit", at_most=2)`, or `at_least=`, or neither."""

    def add(what, value, unit, *, at_most=None, at_least=None):
        met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
        target = f"≤ {at_most:,.7g}" if at_most is not None else ""
        target = f"≥ {at_least:,.7g}" if at_least is not None else target
        TARGETS.append(
            {"what": what, "value": float(value), "unit": unit, "target": target, "met": bool(met)}
        )

    return add


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("--quick"):
        return
    terminalreporter.section("targets")
    for row in TARGETS:
        verdict = row["target"] and f"(target {row['target']}{'' if row['met'] else ': MISSED'})"
        terminalreporter.line(f"{row['what']:<72}{row['value']:>14,.2f} {row['unit']} {verdict}")
    if path := config.getoption("--targets-json"):
        path.write_text(json.dumps(TARGETS, indent=1, ensure_ascii=False) + "\n")
