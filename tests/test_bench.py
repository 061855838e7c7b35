"""`setcode.bench` and `setcode bench`. The clock is a fake, so nothing here is timed."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

from setcode import (
    Channel,
    ConcatenatedCode,
    DecodeError,
    DeletionCode,
    EnzymaticCode,
    ParameterError,
    SequenceCode,
    bench,
)
from setcode.bench import timing
from setcode.block import MagnitudeCode
from setcode.cli import main


class Clocked:
    """A user's code, whose encoder takes M seconds and whose decoder takes M²."""

    now = 0.0

    def __init__(self, M, honest=True):
        self.code, self.honest = SequenceCode(M, 60, s=2), honest

    def __getattr__(self, name):
        return getattr(self.code, name)

    def encode(self, data):
        Clocked.now += self.M
        return self.code.encode(data)

    def decode(self, received):
        Clocked.now += self.M**2
        return self.code.decode(received) if self.honest else b""


def test_a_sweep_fits_the_times_that_the_clock_gave(monkeypatch):
    monkeypatch.setattr(timing, "perf_counter", lambda: Clocked.now)
    told = []
    measured = bench.sweep(Clocked, np.array([10, 40, 20]), progress=lambda *now: told.append(now))
    assert measured.seconds("decode") == [100, 1600, 400]
    assert [measured.exponent(step) for step in ("encode", "decode")] == pytest.approx([1, 2])
    assert [done for _, done, _ in told] == [0, 1, 2, 3]
    record = json.loads(measured.to_json())
    assert [(p["M"], p["encode"]["seconds"]) for p in record["points"]] == [
        (10, 10),
        (40, 40),
        (20, 20),
    ]
    assert record["paper"] == {"encode": None, "decode": None}


def test_a_wrong_decoder_gets_no_time():
    with pytest.raises(DecodeError, match="wrong message"):
        bench.sweep(lambda M: Clocked(M, honest=False), [10], rounds=1)


@pytest.mark.parametrize(
    ("build", "values", "labels"),
    [
        (lambda M: SequenceCode(M, 60, s=2), [10, 99], ["O(M³ log M)", "O(M³)"]),
        (lambda M: DeletionCode(M, 60, eps=1), [10, 99], ["no encoder"]),
        (lambda s: SequenceCode(50, 60, s=s), [0, 4], []),
    ],
)
def test_a_plot_has_what_the_paper_states(build, values, labels, tmp_path):
    figure = bench.sweep(build, values, rounds=1).plot(tmp_path / "time.png")
    stated = [t.get_text() for t in figure.axes[0].get_legend().texts if "paper" in t.get_text()]
    assert all(label in text for label, text in zip(labels, stated, strict=True))
    assert (tmp_path / "time.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bench.sweep(None, [1]), "function"),
        (lambda: bench.sweep(Clocked, []), "one or more numbers"),
        (lambda: bench.sweep(int, [1]), "expected a code"),
        (lambda: bench.sweep(Clocked, [10], rounds=1).exponent("decode"), "two different"),
        (lambda: bench.sweep(Clocked, [10], rounds=1).exponent("both"), "step="),
        (lambda: bench.sweep(Clocked, [10], rounds=1).plot("time.txt"), ".png"),
        (lambda: bench.exponent([0, 1], [1, 2]), "positive"),
        (lambda: bench.failure_rate(Clocked(10), 3), "Channel"),
        (lambda: bench.failure_rate(Clocked(10), trials=0), "trials=0"),
        (lambda: bench.failure_rate(Clocked(10), confidence=95), "between 0 and 1"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ParameterError, match=cause):
        call()


def test_failures_are_told_apart_and_repeat_with_their_seed():
    code = SequenceCode(8, 12, s=1, addresses="index")
    assert bench.failure_rate(code, trials=30, seed=0) == bench.FailureRate(30, 0, 0)
    assert bench.failure_rate(code, Channel(s=2), 30, 0) == bench.FailureRate(0, 30, 0)
    harsh = bench.failure_rate(code, Channel(1, 1, 1, "S"), 100, 0)
    assert harsh.wrong > 50
    assert harsh.refused > 0
    assert harsh == bench.failure_rate(code, Channel(1, 1, 1, "S"), 100, 0)


def test_an_enzymatic_code_has_its_runs_moved():
    code = EnzymaticCode(ConcatenatedCode(20, MagnitudeCode(30, 1, q=4, k_plus=1)))
    assert bench.failure_rate(code, Channel(0, 20, 1, "LM", 1), 5, 0).correct == 5


@pytest.mark.parametrize(("failed", "trials"), [(0, 10), (1, 10), (7, 40), (40, 40)])
def test_each_end_of_the_interval_leaves_its_tail(failed, trials):
    def chance(p, counts):
        return sum(math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in counts)

    low, high = bench.FailureRate(trials - failed, failed, 0, 0.9).interval
    assert chance(low, range(failed, trials + 1)) == pytest.approx(0.05 if failed else 1)
    assert chance(high, range(failed + 1)) == pytest.approx(0.05 if failed < trials else 1)
    assert (low == 0, high == 1) == (failed == 0, failed == trials)


def test_the_command(capsys, tmp_path):
    words = ["bench", "-M", "1e2,300", "-L", "100", "-s", "4", "-t", "2"]
    assert main([*words, "--json", "--plot", str(tmp_path / "time.svg")]) == 0
    assert [point["M"] for point in json.loads(capsys.readouterr().out)["points"]] == [100, 300]
    assert "<svg" in (tmp_path / "time.svg").read_text()
    assert main(words) == 0
    assert "the paper: O(M³)" in capsys.readouterr().out
    for bad, cause in (["-M", "1,000"], "commas"), (["--plot", "no/t.png"], "no folder"):
        assert main([*words, *bad]) == 2
        assert cause in capsys.readouterr().err


def test_only_plots_need_matplotlib():
    script = """
import sys; sys.modules["matplotlib"] = None
from setcode import SequenceCode, SetcodeError, bench
measured = bench.sweep(lambda M: SequenceCode(M, 60), [10, 20], rounds=1)
try: measured.plot("never.png")
except SetcodeError as error: print(error)"""
    assert b"[plot]" in subprocess.run([sys.executable, "-c", script], capture_output=True).stdout
