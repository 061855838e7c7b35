"""No code of ours may beat a lower bound: if one did, it or the bound would be wrong."""

import math
import random
from collections import Counter
from contextlib import suppress

import pytest

import setcode as sc
from setcode import Channel, ParameterError, bounds
from setcode.choice.design import candidates


def random_setting(rng):
    M = max(2, round(10 ** rng.uniform(0, rng.choice([2, 8]))))
    q, errors = rng.choice([2, 2, 2, 3, 4, 4, 16, 255]), rng.choice(["S", "D", "D", "L", "LM"])
    L = M.bit_length() + round(10 ** rng.uniform(0, 2.5))
    s = rng.choice([0, 0, 1, rng.randrange(min(M, 9)), rng.randrange(M)])
    t = min(M - s, rng.choice([0, 1, 1, 2, 5, rng.randrange(M), M]))
    k_plus = rng.randint(1, 3) if errors == "LM" else 0
    return (
        M,
        L,
        Channel(s, t, rng.choice([None, 1, 1, 1, 2, 3, 1 + rng.randrange(L)]), errors, k_plus),
        q,
    )


def test_no_lower_bound_lies_above_a_construction():
    rng, built, compared = random.Random(5), Counter(), Counter()
    for _ in range(250):
        M, L, channel, q = random_setting(rng)
        codes = [one.code for one in candidates(M, L, channel, q=q, edition=2) if one.code]
        built.update(type(code).__name__ for code in codes)
        table = bounds.table(M, L, channel, q=q)
        lowers = [bound for bound in table if bound.kind == "lower"]
        uppers = [b.bits for b in table if b.kind != "lower"] + [c.redundancy for c in codes]
        for bound in [*lowers, bounds.lower(M, L, channel, q=q)] if uppers else ():
            assert bound.bits <= min(uppers) + 1e-3, (M, L, channel, q, bound)
            compared[bound.source] += 1
        for code in codes if channel.errors == "LM" else []:
            for alphabet, symbols in (2, q), (4, 3 * q):
                with suppress(ParameterError):
                    enzymatic = sc.EnzymaticCode(code, alphabet=alphabet)
                    assert (
                        enzymatic.redundancy >= bounds.lower(M, L, channel, q=symbols).bits - 1e-3
                    )
                    built["EnzymaticCode"] += 1
    assert len(built) == 6
    assert len(compared) == 9


@pytest.mark.parametrize(
    ("M", "L", "channel", "estimate"),
    [
        (100, 40, Channel(0, 1, 30, "D"), "Lemma 13"),
        (1000, 255, Channel(0, 1000, 20, "LM", 1), "Lemma 21"),
        (10, 4, Channel(3), "Lenz et al. 2020, Corollary 1"),
    ],
)
def test_an_estimate_is_left_out_beyond_its_range(M, L, channel, estimate):
    assert estimate not in [bound.source for bound in bounds.table(M, L, channel)]


@pytest.mark.parametrize(
    ("t", "q", "least"), [(2, 2, 65), (2, 4, 70), (10**6, 2, 11e6), (10**6, 4, 15e6)]
)
def test_sphere_packing_is_near_the_size_of_a_ball(t, q, least):
    ball = math.comb(10**6, t), 200 * (q - 1) + math.comb(200, 2) * (q - 1) ** 2 + 1
    bits = bounds.lower(10**6, 200, Channel(0, t, 2, "S"), q=q).bits
    assert least <= bits <= math.log2(ball[0]) + t * math.log2(ball[1]) + 0.01


def test_a_harsher_channel_never_has_a_lower_bound():
    for s, t in (0, 1), (0, 30), (2, 998):
        found = [bounds.lower(1000, 100, Channel(s, t, eps, "S")).bits for eps in range(101)]
        assert found == sorted(found)
