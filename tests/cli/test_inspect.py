import json
from pathlib import Path

import pytest

from setcode import pool
from setcode.cli import main
from tests.pool.reads import PRIMERS, some_bytes
from tests.pool.runs import OTHER_PRIMERS, Lab


@pytest.fixture
def run(tmp_path, monkeypatch):
    """A pool that decodes and has a dead cycle, and one in format 2 that was read too thinly."""
    monkeypatch.chdir(tmp_path)
    lab = Lab(0.02, depth=8)
    deep = lab.dead(lab.tidy(list(pool.encode(some_bytes(4321), primers=PRIMERS))), [30])
    strands = list(pool.encode(some_bytes(3000), length=200, primers=OTHER_PRIMERS, max_run=3))
    reads = lab.shuffled(deep + strands[::2] * 3)
    Path("run.txt").write_text("\n".join(reads))
    return len(deep) / len(reads)


def test_json_has_every_pool(run, capsys):
    assert main(["inspect", "run.txt", "--json"]) == 0
    deep, thin = json.loads(capsys.readouterr().out)["pools"]
    assert (deep["size"], deep["length"], deep["primers"]) == (4321, 150, list(PRIMERS))
    assert (deep["decodes"], thin["decodes"]) == (True, False)
    assert deep["share"] == pytest.approx(run, abs=0.02)
    assert deep["coverage"] == pytest.approx(8, rel=0.05)
    rates = {"substituted": 0.01, "deleted": 0.007, "inserted": 0.003, "unknown": 1 / 150}
    assert deep["error_rates"] == pytest.approx(rates, rel=0.15)
    assert deep["errors_by_position"]["unknown"][10] > 0.5
    assert (thin["format"], thin["limits"]["max_run"], thin["check_bits"]) == (2, 3, 24)
    assert thin["coverage_histogram"] == pytest.approx([0.5, 0, 0, 0.5], abs=0.05)
    assert [path.name for path in Path().iterdir()] == ["run.txt"]


def test_primers_select_and_a_plot_is_drawn(run, capsys):
    pytest.importorskip("matplotlib")
    assert main(["inspect", "run.txt", "--primers", *OTHER_PRIMERS, "--plot", "run.svg"]) == 0
    printed = capsys.readouterr().out
    assert all(each in printed for each in ("1 pool", "3,000 bytes", "runs ≤ 3", "too few reads"))
    assert Path("run.svg").read_text().count('id="axes_') == 2


def test_reads_of_no_pool(run, capsys):
    Path("junk.txt").write_text("ACGGT" * 30)
    assert main(["inspect", "junk.txt", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["pools"] == []


@pytest.mark.parametrize("kind", ["tagged", "ligated", "paired"])
def test_coverage_and_errors_whatever_the_run(kind):
    strands = list(pool.encode(some_bytes(3000), avoid=["GAATTC"], gc=(45, 55)))
    lab = Lab(0.03)
    reads = lab.paired(strands, 90) if kind == "paired" else getattr(lab, kind)(strands)
    (found,) = pool.inspect(reads).pools
    assert found.limits.avoid == ("GAATTC",)
    assert found.coverage == pytest.approx(10, rel=0.08)
    assert sum(found.error_rates.values()) == pytest.approx(0.03, rel=0.12)
