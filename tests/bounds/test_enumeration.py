"""The paper's exact claims, against every set of a few short words."""

import math
import random
from itertools import combinations, product

import pytest

from setcode import Channel, ParameterError, bounds
from tests.twins.channel_balls import ball, confusable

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


def most_codewords(neighbours):
    """The size of the largest code, by branch and bound; cliques of confusable sets bound it."""
    index = {strands: i for i, strands in enumerate(neighbours)}
    near = [sum(1 << index[other] for other in found) for found in neighbours.values()]

    def search(free, size, best):
        order, left = [], free
        while left:
            clique, cliques = left, order[-1][1] + 1 if order else 1
            while clique:
                i = clique.bit_length() - 1
                order.append((i, cliques))
                left, clique = left ^ 1 << i, (clique ^ 1 << i) & near[i]
        for i, cliques in reversed(order):
            if size + cliques <= best:
                break
            best, free = search(free & ~near[i], size + 1, best), free ^ 1 << i
        return max(best, size)

    return search((1 << len(near)) - 1, 0, 0)


@pytest.mark.parametrize(("L", "eps", "q"), [(4, 1, 2), (6, 1, 2), (5, 2, 2), (3, 1, 3), (3, 1, 4)])
def test_sphere_packing_holds_for_the_best_code_of_one_strand(L, eps, q):
    channel = Channel(0, 1, eps, "S")
    best = math.log2(q**L / most_codewords(confusable(1, L, channel, q)))
    assert 0 < bounds.sphere_packing(1, L, channel, q=q).bits <= best + 1e-9


@pytest.mark.parametrize(
    ("M", "L", "q", "s", "t"), [(2, 7, 2, 0, 1), (2, 7, 2, 0, 2), (2, 7, 2, 1, 1), (2, 5, 3, 0, 1)]
)
def test_sphere_packing_is_below_what_the_balls_of_all_sets_allow(M, L, q, s, t):
    """No code has more sets than the smallest balls that fit among the outputs."""
    channel = Channel(s, t, 1, "S")
    words = list(product(range(q), repeat=L))
    # Translations keep distances, so the sets that hold the zero word stand for all.
    sizes = sorted(
        sum(len(output) == M - s for output in ball(frozenset((words[0], *rest)), channel, q))
        for rest in combinations(words[1:], M - 1)
    )
    room, most = math.comb(q**L, M - s), 0
    for size in sizes:
        taken = min(q**L / M, room / size)
        room, most = room - taken * size, most + taken
    bound = bounds.sphere_packing(M, L, channel, q=q).bits
    assert 0 < bound <= math.log2(math.comb(q**L, M) / most) + 1e-9


def test_sphere_packing_says_nothing_of_crowded_sets():
    with pytest.raises(ParameterError, match="Sphere packing needs strands so long"):
        bounds.sphere_packing(3, 4, Channel(0, 1, 1, "S"))


@pytest.mark.parametrize(("M", "L", "q"), [(2, 2, 5), (3, 2, 4), (4, 1, 12), (3, 4, 2)])
@pytest.mark.parametrize(("s", "t"), [(1, 0), (0, 1), (1, 1), (0, 2)])
@pytest.mark.parametrize("k_minus", [0, 1])
def test_lemma_18_bounds_the_confusable_sets(M, L, q, s, t, k_minus):
    channel = Channel(s, t, 1, "LM", 1, k_minus)
    most = max(map(len, confusable(M, L, channel, q).values()))
    assert math.log2(most) <= bounds.lemma_18(M, L, channel, q=q).bits + 1e-9
