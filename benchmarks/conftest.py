"""Fixtures that time a call and hold it against a target. A missed target is shown, not failed."""

from pathlib import Path

import pytest

from benchmarks import machine, targets
from benchmarks.yardstick import sort_seconds
from setcode._stages import recording

MEASURED = {}  # by file, as `targets` stores it
COLLECTED = {}  # by file, the names of its tests, whether or not -k selects them


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="small sizes: correctness alone")
    parser.addoption("--targets-json", type=Path, help="merge the targets into this file")


def pytest_itemcollected(item):
    COLLECTED.setdefault(item.path.name, []).append(_name(item))


def _name(item):
    return item.nodeid.partition("::")[2]


def _record_of(item):
    about = (item.module.__doc__ or "").partition("\n")[0]
    return MEASURED.setdefault(item.path.name, {"about": about, "tests": {}})


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """What a failed test reported is void, and so is what it stored before."""
    result = yield
    if result.failed:
        _record_of(item)["tests"][_name(item)] = []
    return result


@pytest.fixture(scope="session")
def quick(request):
    return request.config.getoption("--quick")


@pytest.fixture
def sort(quick):
    """The seconds that a sort takes. Each test times it anew, since a machine's speed drifts."""
    return 0.1 if quick else sort_seconds(3)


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
def report(request):
    """`report("what", value, "unit", at_most=2)`, or `at_least=`, or neither.

    With `point=(mix, step, δ)`, it is also drawn in the plot of time against the budget.
    """

    def add(what, value, unit, *, at_most=None, at_least=None, point=None):
        met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
        target = f"≤ {round(at_most, 3):,.12g}" if at_most is not None else ""
        target = f"≥ {round(at_least, 3):,.12g}" if at_least is not None else target
        row = {"what": what, "value": float(f"{value:.10g}"), "unit": unit, "target": target}
        rows.append(row | {"met": bool(met)} | ({"point": list(point)} if point else {}))

    record = _record_of(request.node)
    if "sort" in request.fixturenames:
        record["sort_seconds"] = round(request.getfixturevalue("sort"), 5)
    rows = record["tests"][_name(request.node)] = []
    return add


def pytest_terminal_summary(terminalreporter, config):
    if not config.getoption("--quick"):
        _show(terminalreporter)
    if path := config.getoption("--targets-json"):
        _store(path, config)


def _show(terminal):
    terminal.section("targets")
    for row in (row for r in MEASURED.values() for rows in r["tests"].values() for row in rows):
        verdict = row["target"] and f"(target {row['target']}{'' if row['met'] else ': MISSED'})"
        terminal.line(f"{row['what']:<72}{row['value']:>14,.2f} {row['unit']} {verdict}")


def _store(path, config):
    ran_on = {"machine": machine.describe()}
    measured = {file: record | ran_on for file, record in MEASURED.items()}
    # Asking for one test by its id collects no others, which says nothing of whether they exist.
    known = {} if any("::" in argument for argument in config.args) else COLLECTED
    files = (file.name for file in Path(__file__).parent.glob("test_*.py"))
    targets.merge(path, measured, {file: known.get(file) for file in files})
