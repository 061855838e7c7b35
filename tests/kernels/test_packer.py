import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import DecodeError, ParameterError, subsets
from setcode._counting import log2_binomial
from setcode._native import packing as native
from setcode.kernels.bits import BitString, words_for
from setcode.kernels.packer import Choices, Chosen, Digits, packer_for
from setcode.kernels.sorting import sort
from tests.twins import format as twin


def as_string(value, bits):
    words = np.zeros(words_for(bits), np.uint64)
    BitString(words).write_int(bits, value)
    return words


@pytest.mark.parametrize(("universe", "size"), [(1, 1), (5, 5), (6, 4), (9, 3)])
def test_draws_and_subsets_are_in_bijection(universe, size):
    seen, end = set(), 200
    swaps, draws = (native.DigitRun(first, 1, size, end) for first in (1, universe - size + 1))
    for drawn in product(*(range(universe - size + k + 1) for k in range(size))):
        work, string = np.array(drawn, np.uint64), as_string(0, end)
        stack = native.Stack(string, end, 1 << 40)
        elements, order = sort(work)
        stack.join_swaps(swaps, universe, work, elements, order)
        swapped = stack.split(swaps)
        assert (elements.tolist(), swapped.tolist()) == twin.subset_of(drawn, universe)
        seen.add((*elements.tolist(), *swapped.tolist()))
        stack.join_draws(draws, elements, swapped)
        assert tuple(stack.split(draws)) == drawn
    assert len(seen) == math.perm(universe, size)


@given(
    size=st.integers(0, 40),
    spare=st.integers(0, 62).flatmap(lambda bits: st.integers(0, 2**bits)),
    runs=st.lists(st.tuples(st.integers(1, 2**64 - 1), st.integers(0, 12)), max_size=2),
    rest_bits=st.integers(0, 300),
    fill=st.sampled_from(["0", "1", "01", None]),
    least=st.integers(0, 1),
    rng=st.randoms(use_true_random=False),
)
def test_the_packer_matches_its_twin_and_loses_a_bit_at_most(
    size, spare, runs, rest_bits, fill, least, rng
):
    digits = [Digits(radix, n, least, room=5) for radix, n in runs]
    packer = packer_for(Choices(size, size + spare, digits), rest_bits)
    bits = packer.message_bits
    count = math.comb(size + spare, size) * math.prod(radix**n for radix, n in runs) << rest_bits
    assert 2**bits <= count < 2**bits * 2 + (2**bits >> 20) + 1
    text = (fill * bits)[:bits] if fill else twin.binary(rng.getrandbits(bits), bits)
    string = as_string(int("0" + text, 2), bits)
    chosen = packer.unpack(string)
    rest = twin.binary(BitString(string, packer.rest_start).read_int(rest_bits), rest_bits)
    found = [(run[:n] - least).tolist() for run, (_, n) in zip(chosen.digits, runs, strict=True)]
    unpacked = chosen.elements.tolist(), found, rest
    assert unpacked == twin.unpack(text, size, size + spare, runs, rest_bits)
    string = as_string(int("0" + rest, 2), bits)
    packer.pack(chosen, string)
    assert np.array_equal(string, as_string(int("0" + text, 2), bits))


@pytest.mark.parametrize("rest_bits", [0, 200])
def test_choices_that_no_message_makes_are_refused(rest_bits):
    packer, rng, refused = packer_for(Choices(12, 100), rest_bits), np.random.default_rng(0), 0
    with pytest.raises(DecodeError):
        packer.pack(Chosen(np.arange(89, 101, dtype=np.uint64), []), as_string(0, 400))
    for _ in range(200):
        elements = np.sort(rng.choice(100, 12, replace=False)).astype(np.uint64)
        string = as_string(int.from_bytes(rng.bytes(rest_bits // 8)), packer.message_bits)
        try:
            packer.pack(Chosen(elements, []), string)
        except DecodeError:
            refused += 1
        else:
            assert np.array_equal(packer.unpack(string).elements, elements)
    assert refused / 200 == pytest.approx(1 - 2**packer.rest_start / math.comb(100, 12), abs=0.12)


@pytest.mark.parametrize("size", [0, 1, 25, 3000, 100_000])
@pytest.mark.parametrize("mask", [0, 7, 2**64 - 1, 2**63 + 0xFFFF])
@pytest.mark.parametrize("workers", [1, 5])
def test_the_sort_is_stable(size, mask, workers):
    keys = np.random.default_rng(size).integers(0, 2**64, size, np.uint64) & np.uint64(mask)
    ascending, order = sort(keys, workers)
    assert np.array_equal(order, np.argsort(keys, kind="stable"))
    assert np.array_equal(ascending, keys[order])


def test_ranks_count_the_subsets_in_colexicographic_order():
    for size in range(8):
        for rank, subset in enumerate(sorted(combinations(range(9), size), key=lambda s: s[::-1])):
            assert subsets.rank(subset[::-1]) == rank
            assert tuple(subsets.unrank(rank, size)) == subset


@given(st.integers(1, 64).flatmap(lambda bits: st.sets(st.integers(0, 2**bits - 1), max_size=60)))
def test_ranks_match_the_formula(elements):
    rank = sum(math.comb(c, k) for k, c in enumerate(sorted(elements), 1))
    assert subsets.rank(elements) == rank
    assert subsets.unrank(rank, len(elements)).tolist() == sorted(elements)


@pytest.mark.parametrize("universe", [1500, 2**22])
def test_a_thousand_elements(universe):
    elements = np.sort(np.random.default_rng(0).choice(universe, 1000, replace=False))
    rank = subsets.rank(elements)
    assert rank == sum(math.comb(c, k) for k, c in enumerate(elements.tolist(), 1))
    assert np.array_equal(subsets.unrank(rank, 1000), elements)


@pytest.mark.parametrize("size", [0, 1, 3])
def test_the_last_rank(size):
    last = math.comb(2**64, size) - 1
    assert subsets.unrank(last, size).tolist() == list(range(2**64 - size, 2**64))
    for rank in (last + 1, 10**5000, -1, 1.0):
        with pytest.raises(ParameterError, match="rank"):
            subsets.unrank(rank, size)


@pytest.mark.parametrize("elements", [[1, 1], [-1], [0.5], range(10**5), [[1]], None])
def test_bad_elements(elements):
    with pytest.raises(ParameterError, match="elements"):
        subsets.rank(elements)


@pytest.mark.parametrize("n", [2000, 2**40, 2**130, 2**131, 3**500])
@pytest.mark.parametrize("k", [0, 1, 999, 1001])
def test_logarithms_of_binomials(n, k):
    assert float(log2_binomial(n, k)) == pytest.approx(math.log2(math.comb(n, k)), abs=1e-9)
