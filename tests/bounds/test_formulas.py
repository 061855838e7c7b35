import math
from math import comb, log2

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from setcode import Channel, ParameterError, bounds
from setcode.bounds.volumes import log2_ball

LOG_E = log2(math.e)


def close(bits):
    return pytest.approx(bits, abs=1e-3, rel=0)


@pytest.mark.parametrize(("M", "L", "q"), [(8, 3, 2), (50, 6, 2), (300, 40, 3), (500, 100, 4)])
@pytest.mark.parametrize(("s", "t"), [(1, 0), (0, 1), (3, 2)])
def test_corollaries_5_and_7_are_lemma_4(M, L, q, s, t):
    for errors, delta in (("S", s + 2 * t), ("L", s + 2 * t), ("D", s + t)):
        size = log2(comb(q**L, M - delta)) - log2(comb(M, delta))
        assert bounds.lemma_4(q**L, M, 2 * delta + 2) == close(size)
        bound = bounds.lower(M, L, Channel(s, t, errors=errors), q=q)
        assert bound.bits == close(log2(comb(q**L, M)) - size)
        assert bound.source == ("Corollary 7" if errors == "D" else "Corollary 5")


@pytest.mark.parametrize(("L", "q"), [(1000, 2), (1000, 3), (30, 2), (65, 4), (131, 2)])
@pytest.mark.parametrize(("s", "t"), [(1, 0), (4, 2), (300, 100)])
def test_exact_bounds_match_integers_at_a_billion_strands(L, q, s, t):
    M, delta = 10**9, s + 2 * t
    assert bounds.lower(M, L, Channel(s, t), q=q).bits == close(log2(comb(q**L - M + delta, delta)))
    ball = sum(comb(L, i) * 3**i for i in range(6))
    count = comb(M, s) * comb(M - s, t) * comb(M - s + t - 1, t) * comb(q**L, s) * ball ** (2 * t)
    assert bounds.lemma_18(M, L, Channel(s, t, 5, "LM", 2, 1), q=q).bits == close(log2(count))


@pytest.mark.parametrize(("t", "eps"), [(2, 1), (7, 3), (400, 1), (60, 900)])
def test_theorem_15_matches_integers_at_a_billion_strands(t, eps):
    volume = sum(comb(10**9, i) * (2**eps - 1) ** i for i in range(t // 2 + 1))
    bound = bounds.lower(10**9, 1000, Channel(0, t, eps, "D"))
    assert (bound.source, bound.bits) == ("Theorem 15", close(log2(volume) - 1))


def test_budgets_as_large_as_the_set():
    M = 10**9
    # Half of all 2^M patterns have fewer than M/2 ones; the middle term is negligible.
    assert bounds.theorem_15(M, 1000, Channel(0, M, 1, "D")).bits == close(M - 2)
    expected = M // 2 * 1000 - math.lgamma(M // 2 + 1) * LOG_E
    assert bounds.lower(M, 1000, Channel(M // 2)).bits == close(expected)
    assert bounds.lower(10, 8, Channel(2, 7)).bits == close(log2(comb(256, 10)))  # one codeword


@given(n=st.integers(1, 700), share=st.floats(0, 1.1), changes=st.sampled_from([1, 2, 7, 2**70]))
def test_ball_volumes(n, share, changes):
    radius = int(share * n)
    exact = sum(comb(n, i) * changes**i for i in range(radius + 1))
    assert log2_ball(n, radius, changes) == pytest.approx(log2(exact), abs=1e-8)


# At M = 2^16 and L = 512 the logarithms are whole: log M = 16, log log M = 4, log L = 9.
M, L = 2**16, 512
ANY, S, D = Channel(3, 2), Channel(0, 2, 3, "S"), Channel(0, 2, 3, "D")
ALL_S, ALL_D = Channel(3, M - 3, 2, "S"), Channel(3, M - 3, 2, "D")
LM, ALL_LM = Channel(3, 2, 2, "LM", 1, 1), Channel(3, M - 3, 2, "LM", 1, 1)
CASES = [
    (bounds.lemma_13, S, 2, "lower", 2 * 16 + 6 * 9),
    (bounds.lemma_13, D, 2, "lower", 6 * 9),
    (bounds.lemma_20, LM, 8, "lower", 3 * 512 * 3 + 2 * 16 + 4 * 10 - log2(6 * 2 * 4)),
    (bounds.lemma_21, ALL_LM, 8, "lower", M * 2 * 10),
    (bounds.lenz_corollary_1, ANY, 2, "lower", 5 * 512 + 2 * 16),
    (bounds.theorem_14, Channel(0, 1, 3, "D"), 2, "existence", 4 * 3 * 9),
    (bounds.corollary_19, LM, 8, "existence", 7 * 16 + 3 * 512 * 3 + 8 * 10),
    (bounds.corollary_19, ALL_LM, 8, "existence", 2 * M * (2 * 10 + 1 - 1)),
    (bounds.corollary_19, Channel(1, 2, None, "LM", 3), 8, "existence", 80 + 512 * 3 + 4 * 512 * 2),
    (bounds.lenz_theorem_3, S, 2, "existence", 4 * 16 + 12 * 9),
    (bounds.lenz_theorem_4, D, 2, "existence", 2 * 16 + 12 * 8),
    (bounds.lenz_construction_2, ANY, 2, "existence", 7 * 512),
    (bounds.lenz_construction_2, Channel(3, 2, errors="D"), 2, "existence", 5 * 512),
    (bounds.corollary_9, ANY, 2, "construction", 7 * 512 + 4 * 7 * 4),
    (bounds.corollary_9, ANY, 4, "construction", 7 * 1024),
    (bounds.corollary_11, ALL_S, 2, "construction", M * 2 * 10 + 3 * 492 + 4 * 3 * 4),
    (bounds.corollary_12, ALL_D, 2, "construction", 8 * M * log2(441) + 3 * 441),
    (bounds.corollary_17, S, 2, "construction", 18 * 16 + 12 * 9 + 16 * 4),
    (bounds.corollary_23, Channel(0, 2, 2, "LM", 1), 6, "construction", 18 * 16 + 10 * 9),
    (bounds.lemma_24, ALL_LM, 8, "construction", M * 16 * log2(3)),
    (bounds.lemma_24, Channel(0, M, 2, "LM", 1), 4, "construction", M * 18),
    (bounds.lenz_construction_1, ANY, 2, "construction", M * LOG_E + 7 * 496),
    (bounds.lenz_construction_3, Channel(1), 2, "construction", M / 16 * 4 / 2 + 16 * 496),
    (bounds.lenz_construction_4, ALL_S, 2, "construction", M * 20 + M * LOG_E + 3 * 476),
    (bounds.lenz_construction_5, Channel(0, 1, 1, "D"), 2, "construction", log2(513)),
    (bounds.lenz_2019_theorem_2, S, 2, "construction", M * LOG_E + 8 * 16 + 12 * 9),
]


@pytest.mark.parametrize(("result", "channel", "q", "kind", "bits"), CASES)
def test_each_formula(result, channel, q, kind, bits):
    bound = result(M, L, channel, q=q)
    assert (bound.kind, bound.bits) == (kind, close(bits))
    assert bound.exact == (result is bounds.lenz_construction_5)
    assert bound in bounds.table(M, L, channel, q=q)


@pytest.mark.parametrize(
    ("result", "channel", "shortest"),
    [
        (bounds.theorem_15, D, 3 * 16 + 3 + 1),
        (bounds.corollary_9, ANY, 3 * 16 + 1),
        (bounds.corollary_11, ALL_S, 49 + 2 * 7),
        (bounds.corollary_12, ALL_D, 49 + 45),
        (bounds.corollary_17, S, 4 * 16 + 36 + 1),
        (bounds.corollary_23, Channel(0, 1, 1, "LM", 1), 3 * (48 + 4 + 2) + 8 - 1),
        (bounds.lenz_construction_1, ANY, 32),
    ],
)
def test_conditions_on_length(result, channel, shortest):
    source = result(M, shortest, channel).source
    with pytest.raises(ParameterError, match=f"{source} needs"):
        result(M, shortest - 1, channel)
    assert source not in [bound.source for bound in bounds.table(M, shortest - 1, channel)]


@pytest.mark.parametrize(
    ("result", "strands", "channel", "q", "condition"),
    [
        (bounds.corollary_9, 100, ANY, 2, "M >= 2δ"),
        (bounds.corollary_17, 100, S, 2, "M >= 2t"),
        (bounds.corollary_17, M, Channel(1, 2, 3, "S"), 2, "s = 0"),
        (bounds.corollary_17, M, Channel(0, 2, 3, "L"), 2, "errors 'S'"),
        (bounds.corollary_23, M, Channel(0, 1, 1, "LM", 1), 5, "an even q"),
        (bounds.corollary_23, M, Channel(0, 1, 1, "LM", 2), 6, "k_plus"),
        (bounds.theorem_14, M, D, 2, "t = 1"),
        (bounds.theorem_15, M, D, 4, "q = 2"),
        (bounds.theorem_15, M, S, 2, "errors"),
        (bounds.lemma_13, M, Channel(0, M, 1, "S"), 2, "a fixed t"),
        (bounds.lemma_21, M, LM, 8, "t = M"),
        (bounds.lemma_24, M, LM, 2, "q >= 3"),
    ],
)
def test_other_conditions(result, strands, channel, q, condition):
    with pytest.raises(ParameterError, match=f"needs {condition}"):
        result(strands, L, channel, q=q)


def test_limited_damage_counts_only_its_losses():
    losses = bounds.lower(M, L, Channel(3)).bits
    for channel in LM, Channel(3, 2, None, "LM", 1), Channel(3, 9, 0):
        assert bounds.lower(M, L, channel).bits == losses
    for channel in ALL_S, Channel(3, 2, L - 1):
        assert bounds.corollary_5(M, L, channel).bits == losses
    assert bounds.lower(M, L, Channel(3, 2, L)) == bounds.lower(M, L, ANY)
    assert bounds.lower(M, L, Channel()).bits == 0


@st.composite
def settings_of_any_size(draw):
    strands = draw(st.integers(1, 12) | st.integers(1, 10**9))
    q = draw(st.sampled_from([2, 2, 2, 3, 4, 256]))
    length = draw(st.integers(0, 8) | st.integers(0, 400)) + math.ceil(math.log(strands + 1, q))
    s = draw(st.just(0) | st.integers(0, strands))
    t = draw(st.just(strands - s) | st.integers(0, strands - s))
    errors = draw(st.sampled_from(["S", "D", "L", "LM"]))
    k_plus = draw(st.integers(1, 4)) * (errors == "LM")
    return strands, length, Channel(s, t, draw(st.none() | st.integers(0, 9)), errors, k_plus), q


@settings(max_examples=120)
@given(settings_of_any_size())
def test_every_table_is_finite_and_consistent(setting):
    *arguments, q = setting
    floor = bounds.lower(*arguments, q=q).bits
    for bound in bounds.table(*arguments, q=q):
        assert type(bound.bits) is float
        assert -1e-9 <= bound.bits < math.inf
        if bound.exact and bound.kind != "lower":
            assert bound.bits >= floor - 1e-3


@pytest.mark.parametrize(
    ("arguments", "q", "message"),
    [
        ((0, 10, ANY), 2, "M=0"),
        ((10.0, 10, ANY), 2, "M=10.0"),
        ((10**13, 100, ANY), 2, "M <= 1000000000000"),
        ((1025, 10, ANY), 2, "L >= 11"),
        ((10, 10**9, ANY), 2, "L <= 100000"),
        ((10, 10, ANY), 1, "q=1"),
        ((10, 10, Channel(11)), 2, "s <= 10"),
        ((10, 10, Channel(6, 6)), 2, "t <= 4"),
        ((10, 10, (1, 1)), 2, "must be a Channel"),
    ],
)
def test_bad_arguments(arguments, q, message):
    for function in (bounds.lower, bounds.table):
        with pytest.raises(ParameterError, match=message):
            function(*arguments, q=q)
    with pytest.raises(ParameterError, match="must be even"):
        bounds.lemma_4(7, 3, 3)
