"""The paper's exact claims, against every set of a few short words."""

import math
import random

import pytest

from setcode import Channel, bounds
from tests.twins.channel_balls import confusable

SHAPES = [(3, 3, 2), (4, 3, 2), (5, 3, 2), (4, 2, 3)]
BUDGETS = [(1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (0, 2), (1, 2)]


def assert_confusable_within(distance, M, L, channel, q):
    """A code corrects the channel iff no two of its sets are confusable, so pairs decide it."""
    neighbours = confusable(M, L, channel, q)
    for strands, found in neighbours.items():
        # The symmetric difference is where two characteristic vectors differ.
        assert found == {other for other in neighbours if len(strands ^ other) <= distance}


@pytest.mark.parametrize(("M", "L", "q"), SHAPES)
@pytest.mark.parametrize(("s", "t"), BUDGETS)
def test_proposition_3(M, L, q, s, t):
    assert_confusable_within(2 * (s + 2 * t), M, L, Channel(s, t, errors="S"), q)


@pytest.mark.parametrize(("M", "L", "q"), SHAPES)
@pytest.mark.parametrize(("s", "t"), BUDGETS)
def test_proposition_6(M, L, q, s, t):
    assert_confusable_within(2 * (s + t), M, L, Channel(s, t, errors="D"), q)


def test_proposition_3_extends_to_any_edits():
    assert_confusable_within(6, 4, 3, Channel(1, 1, errors="L"), 2)


def test_the_propositions_need_any_damage():
    """Why a limited ε counts only its losses towards Corollaries 5 and 7."""
    for errors, distance in (("S", 4), ("D", 2)):
        with pytest.raises(AssertionError):
            assert_confusable_within(distance, 3, 3, Channel(0, 1, 1, errors), 2)


def greedy_redundancy(neighbours, tries=20):
    """The redundancy of the best of some maximal codes."""
    rng, order, largest = random.Random(0), list(neighbours), 0
    for _ in range(tries):
        excluded, size = set(), 0
        for strands in order:
            if strands not in excluded:
                excluded |= neighbours[strands]
                size += 1
        largest = max(largest, size)
        rng.shuffle(order)
    return math.log2(len(neighbours) / largest)


@pytest.mark.parametrize(
    ("M", "L", "channel"),
    [
        (3, 4, Channel(1, 0)),
        (4, 3, Channel(1, 0)),
        (4, 3, Channel(0, 1, errors="S")),
        (3, 4, Channel(1, 1, errors="D")),
        (3, 4, Channel(1, 1, 1, "S")),
        (2, 5, Channel(0, 2, 1, "D")),
    ],
)
def test_no_small_code_beats_the_lower_bound(M, L, channel):
    bound = bounds.lower(M, L, channel).bits
    assert 0 < bound <= greedy_redundancy(confusable(M, L, channel)) + 1e-9


@pytest.mark.parametrize(("M", "L", "q"), [(2, 2, 5), (3, 2, 4), (4, 1, 12), (3, 4, 2)])
@pytest.mark.parametrize(("s", "t"), [(1, 0), (0, 1), (1, 1), (0, 2)])
@pytest.mark.parametrize("k_minus", [0, 1])
def test_lemma_18_bounds_the_confusable_sets(M, L, q, s, t, k_minus):
    channel = Channel(s, t, 1, "LM", 1, k_minus)
    most = max(map(len, confusable(M, L, channel, q).values()))
    assert math.log2(most) <= bounds.lemma_18(M, L, channel, q=q).bits + 1e-9
