import json
from pathlib import Path

import pytest

import setcode
from setcode import Channel, bounds, design
from setcode.cli import main


def plan(capsys, arguments):
    assert main(["plan", *arguments.split()]) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "channel", "q"),
    [
        ("", Channel(), 2),
        ("-s 4 -t 2", Channel(4, 2), 2),
        ("-t 2 --eps 1 --errors s -q 4", Channel(0, 2, 1, "S"), 4),
        ("-s 4 -t 1e5 --eps 1 --errors D", Channel(4, 10**5, 1, "D"), 2),
        ("-t 2 --eps 1 --errors LM --k-plus 1 -q 6", Channel(0, 2, 1, "LM", 1), 6),
    ],
)
def test_both_forms_give_the_line_that_builds_the_best(capsys, arguments, channel, q):
    best = design(10**6, 200, channel, q=q)
    text = plan(capsys, f"-M 1,000,000 -L 200 {arguments}")
    record = json.loads(plan(capsys, f"-M 1e6 -L 200 {arguments} --json"))
    assert text.splitlines()[-1] == f"code = {record['best']}"
    assert eval(record["best"], {"setcode": setcode}) == best
    assert record["codes"][0]["message_bits"] == best.message_bits
    (row,) = (line for line in text.splitlines() if line.endswith("  best"))
    assert f"{best.message_bytes:,}" in row
    assert f"{best.redundancy:,.1f}" in row
    table = bounds.table(10**6, 200, channel, q=q)
    assert [bounds.Bound(**bound) for bound in record["bounds"]] == table
    assert all(bound.source in text for bound in table)


@pytest.mark.parametrize(
    ("arguments", "channel", "q"),
    [
        ("-s 4 -t 2 -q 3", Channel(4, 2), 3),
        ("-t 1e6 --eps 2 --errors S -q 4", Channel(0, 10**6, 2, "S"), 4),
    ],
)
def test_it_says_when_edition_2_carries_more(capsys, arguments, channel, q):
    old, new = (design(10**6, 200, channel, q=q, edition=edition) for edition in (1, 2))
    last = plan(capsys, f"-M 1e6 -L 200 {arguments} --edition 2").splitlines()[-1]
    python = last.removeprefix("code = ")
    assert eval(python, {"setcode": setcode}) == new
    text = plan(capsys, f"-M 1e6 -L 200 {arguments}")
    assert f"{new.message_bits - old.message_bits:,} more bits fit:\n  {python}" in text
    record = json.loads(plan(capsys, f"-M 1e6 -L 200 {arguments} --json"))
    assert record["edition_2"] == {"python": python, "message_bits": new.message_bits}
    assert "--edition" not in plan(capsys, "-M 1e6 -L 200 -s 4 -t 2")


def test_it_says_when_only_edition_2_fits(capsys):
    arguments = "-M 1e7 -L 200 -t 1e7 --eps 1 -q 4"
    assert main(["plan", *arguments.split()]) == 2
    assert "With --edition 2, this fits: setcode.ConcatenatedCode(" in capsys.readouterr().err


def test_ratios_are_to_the_exact_lower_bound(capsys):
    record = json.loads(plan(capsys, "-M 1000000 -L 200 -s 4 -t 2 --json"))
    best = record["codes"][0]
    assert best["ratio_to_lower"] == best["redundancy"] / record["lower"]["bits"]
    assert f"{best['ratio_to_lower']:.3f}  best" in plan(capsys, "-M 1000000 -L 200 -s 4 -t 2")


def test_the_whole_output(capsys):
    expected = (Path(__file__).parent / "plan.txt").read_text("utf-8")
    assert plan(capsys, "-M 1000000 -L 200 -s 4 -t 2") == expected


def test_a_slow_code_is_listed_as_such(capsys):
    text = plan(capsys, "-M 2e5 -L 200 -t 1 --eps 3 --errors D")
    assert "too slow" in text
    assert "DeletionCode: it would take roughly" in text
    assert "code = setcode.SequenceCode" in text


@pytest.mark.parametrize(
    "arguments",
    [
        "-M 0 -L 10",
        "-M many -L 10",
        "-M 1e99 -L 10",
        "-M 1000 -L 5",
        "-M 1000 -L 12 -s 4",
        "-M 10 -L 50 -s -1",
        "-M 10 -L 50 -s 11",
        "-M 10 -L 50 -q 1",
        "-M 10 -L 50 -t 1 --errors LM",
        "-M 10 -L 50 --errors X",
        "-M 10 -L 50 --edition 3",
        "-L 50",
    ],
)
def test_bad_arguments_get_one_line(capsys, arguments):
    assert main(["plan", *arguments.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)
