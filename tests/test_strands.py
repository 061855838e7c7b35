import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import Channel, ParameterError, Strands


@given(st.data(), st.sampled_from([3, 5, 16, 100, 256]), st.booleans())
def test_rows_come_back_as_they_went_in(data, q, stray):
    entries = st.integers(-3, q + 3) if stray else st.integers(0, q - 1)
    rows = data.draw(st.lists(st.lists(entries, max_size=70).map(tuple), max_size=8))
    strands = Strands(rows, q)
    assert list(strands) == [strands[i] for i in range(len(strands))] == rows
    assert list(strands[::-2]) == rows[::-2]
    picks = data.draw(st.lists(st.integers(-len(rows), len(rows) - 1))) if rows else []
    assert list(strands[picks]) == [rows[i] for i in picks]
    assert list(strands[strands.lengths > 3]) == [row for row in rows if len(row) > 3]
    assert pickle.loads(pickle.dumps(strands)) == strands
    for length in {len(row) for row in rows}:
        good = [row for row in rows if len(row) == length and all(0 <= x < q for x in row)]
        assert list(Strands.from_packed(strands.packed(length), length, q)) == good


def test_text():
    strands = Strands(["ACGT", b"tgca", [0, 0, 3, 3]], 4)
    assert list(strands) == ["ACGT", "TGCA", "AATT"]
    assert np.asarray(strands).tolist() == [[0, 1, 2, 3], [3, 2, 1, 0], [0, 0, 3, 3]]
    assert np.asarray(strands).dtype == np.uint8
    assert list(Strands(["01", "2ß1"])) == ["01", "NN1"]
    for index in 3, [0, 3], [-4]:
        for rows in strands, Strands(["A", "", "N"]):
            with pytest.raises(IndexError):
                rows[index]


def test_strands_do_not_follow_their_source():
    table = np.ones((2, 64), np.uint8)
    strands = Strands(table)
    table[:] = 0
    assert list(strands) == ["1" * 64] * 2
    assert not strands.packed(64).flags.writeable


@pytest.mark.parametrize(("rows", "reason"), [(["0", "01"], "length"), (["0", "x"], "alphabet")])
def test_only_a_table_makes_an_array(rows, reason):
    with pytest.raises(ParameterError, match=reason):
        np.asarray(Strands(rows))


def edit_distance(a, b):
    row = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        previous, row = row, [i]
        for j, y in enumerate(b):
            row.append(min(previous[j] + (x != y), previous[j + 1] + 1, row[j] + 1))
    return row[-1]


@pytest.mark.parametrize("errors", ["S", "D", "L"])
@pytest.mark.parametrize("eps", [1, 3, None])
def test_the_channel_spends_its_budget(errors, eps):
    sent = Strands(np.random.default_rng(0).integers(0, 4, (30, 40)), 4)
    channel = Channel(4, 9, eps, errors)
    received = channel.transmit(sent, seed=1)
    assert received == channel.transmit(list(sent), seed=1)
    assert received != channel.transmit(sent, seed=2)
    damaged = [row for row in received if row not in set(sent)]
    assert (len(received), len(damaged)) == (26, 9)
    for row in damaged if eps else []:
        assert min(edit_distance(row, original) for original in sent) <= eps
        if errors == "S":
            assert min(sum(map(str.__ne__, row, original)) for original in sent) == eps
    assert errors != "S" or {len(row) for row in damaged} == {40}
    assert errors != "D" or all(len(row) == 40 - eps if eps else len(row) < 40 for row in damaged)


def test_limited_magnitude_errors_are_not_clamped():
    received = Channel(1, 50, 4, "LM", 2, 1).transmit(np.zeros((60, 9), int), seed=0)
    assert received.dtype.kind == "i"
    assert Counter(np.count_nonzero(received, axis=1).tolist()) == {4: 50, 0: 9}
    assert set(received.flat) == {-1, 0, 1, 2}


@pytest.mark.parametrize(
    "call",
    [
        lambda: Channel(s=-1),
        lambda: Channel(eps=0.5),
        lambda: Channel(errors="X"),
        lambda: Channel(errors="LM"),
        lambda: Channel(k_plus=1),
        lambda: Channel(s=3).transmit(["0", "1"]),
        lambda: Channel().transmit(["0"], seed=-1),
        lambda: Channel().transmit(None),
        lambda: Channel(errors="LM", k_plus=1).transmit(["0", "01"]),
        lambda: Strands(["0"], q=1),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(ParameterError):
        call()
