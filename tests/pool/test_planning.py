import re
from fractions import Fraction
from math import comb, exp, lgamma, log

import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import ParameterError
from setcode.pool.encoder.planning import plan_for_loss, plan_for_strands, spare_strands
from setcode.pool.format import descriptor
from setcode.pool.format.layout import MAX_FILE_BYTES

sizes = st.integers(0, 48).flatmap(lambda bits: st.integers(0, (1 << bits) - 1))
lengths = st.integers(60, 1000)


def failure_probability(plan):
    layout, p = plan.layout, plan.loss
    if p == 0:
        return 0
    n = layout.block_strands
    block = sum(
        exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) + k * log(p) + (n - k) * log(1 - p))
        for k in range(layout.spare_strands + 1, n + 1)
    )
    copies = plan.descriptor_strands // descriptor.strands_per_copy(layout.length)
    return layout.blocks * block + 2 * p**copies


@pytest.mark.parametrize("count", [1, 2, 7, 40, 300])
@pytest.mark.parametrize("loss", [1e-9, 0.01, 0.15, 0.5, 0.95])
def test_spare_strands_match_exact_arithmetic(count, loss):
    p, spare = Fraction(loss), spare_strands(count, loss, 1e-6)
    terms = [comb(count, k) * p**k * (1 - p) ** (count - k) for k in range(count + 1)]
    assert sum(terms[spare + 1 :]) <= Fraction(1e-6) < sum(terms[spare:])


@given(sizes, lengths, st.sampled_from([0, 1e-300, 0.001, 0.05, 0.15, 0.5, 0.95]))
def test_the_stated_loss_fails_less_than_once_in_a_million(size, length, loss):
    plan = plan_for_loss(size, length, loss)
    assert failure_probability(plan) < 1e-6
    assert plan.descriptor_strands <= descriptor.most_strands(length)
    assert plan.layout.blocks * plan.layout.block_bytes >= size
    assert plan.layout.block_bits == (plan.layout.blocks - 1).bit_length()


@pytest.mark.parametrize("length", [60, 1000])
def test_the_largest_file_has_a_plan(length):
    assert failure_probability(plan_for_loss(MAX_FILE_BYTES, length, 0.95)) < 1e-6


@given(st.integers(0, 10**8), lengths, st.floats(0.01, 30), st.integers(1, 30))
def test_a_number_of_strands_is_met_or_a_working_one_is_named(size, length, ratio, extra):
    strands = int(ratio * 4 * size / length) + extra
    try:
        plan = plan_for_strands(size, length, strands)
    except ParameterError as error:
        strands = int(re.search(r"works is strands=(\d+)", str(error))[1])
        plan = plan_for_strands(size, length, strands)
    assert plan.strands == strands
    assert failure_probability(plan) < 1e-6


def test_every_count_from_the_fewest_up_works():
    fewest = plan_for_loss(3400, 126, 0).strands
    assert fewest < 128 + 6 < fewest + 20  # the address grows by a bit on the way
    with pytest.raises(ParameterError, match=f"works is strands={fewest}$"):
        plan_for_strands(3400, 126, fewest - 1)
    losses = [plan_for_strands(3400, 126, count).loss for count in range(fewest, fewest + 60)]
    assert losses[-1] > 0.15
