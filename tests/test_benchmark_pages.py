"""The measured tables in docs/ are what the stored results give, and reruns merge into those."""

import json
import re

import pytest

from benchmarks import targets
from benchmarks.sweep import pages, tables


def test_every_table_is_on_a_page_and_none_was_edited():
    sections, taken = pages.sections(*pages.load(pages.RESULTS)), set()
    for path, text in pages.filled(sections):
        assert path.read_text("utf-8") == text, "run `make bench ONLY=none`"
        taken.update(pages.MARKS.findall(text))
        for figure in re.findall(r"\]\(([^)]+\.png)\)", text):
            assert (path.parent / figure).is_file()
    assert taken == set(sections)


def test_a_rerun_replaces_its_own_targets_and_keeps_the_rest(tmp_path):
    def merged(measured, collected):
        targets.merge(path, {file: {"tests": tests} for file, tests in measured.items()}, collected)
        return {file: record["tests"] for file, record in json.loads(path.read_text()).items()}

    path = tmp_path / "targets.json"
    first = {"a": {"kept": [1], "rerun": [2], "failed": [3], "deleted": [4]}, "b": {"x": [5]}}
    assert merged(first, {"a": None, "b": None}) == first
    collected = {"a": ["kept", "rerun", "failed"], "b": None}
    second = merged({"a": {"rerun": [6], "failed": []}}, collected)
    assert second == {"a": {"kept": [1], "rerun": [6]}, "b": {"x": [5]}}
    assert merged({}, {"b": None}) == {"b": {"x": [5]}}


@pytest.mark.parametrize(("power", "misses"), [(1.1, 0), (1.5, 2)])
def test_a_steep_stage_is_named(power, misses):
    def point(M):
        stages = {"linear": M * 1e-8, "steep": M**power * 1e-7}
        timing = {"seconds": sum(stages.values()), "stages": stages}
        return {"value": M, "encode": timing, "decode": timing}

    curve = {
        "name": "code",
        "paper": {"encode": None, "decode": None},
        "points": [point(10**k) for k in range(2, 7)],
    }
    assert tables.against_M([curve]).count("**missed** in steep") == misses
