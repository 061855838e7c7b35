"""`GF2m.berlekamp_massey` and `GF2m.roots`."""

import random
from functools import partial, reduce
from itertools import product

import numpy as np
import pytest

from setcode import GF2m
from tests.twins import field as twin


def times(field, a, b):
    result = np.zeros(len(a) + len(b) - 1, np.uint64)
    for i, coefficient in enumerate(b):
        result[i : i + len(a)] ^= field.multiply(a, coefficient)
    return result


def with_roots(field, roots):
    return reduce(partial(times, field), ([root, 1] for root in roots), [1])


def irreducible_quadratic(m, rng):
    return [next(c for c in iter(lambda: rng.getrandbits(m), None) if twin.trace(m, c)), 1, 1]


@pytest.mark.parametrize("m", range(2, 65))
def test_recurrences_match_the_twin(m, cpu_path):
    rng = random.Random(m)
    sequence = [rng.getrandbits(m) * (rng.random() < 0.8) for _ in range(rng.randrange(12))]
    assert GF2m(m).berlekamp_massey(sequence).tolist() == twin.berlekamp_massey(m, sequence)


def test_every_short_sequence_matches_the_twin():
    field = GF2m(2)
    for sequence in (terms for size in range(6) for terms in product(range(4), repeat=size)):
        assert field.berlekamp_massey(sequence).tolist() == twin.berlekamp_massey(2, sequence)


def test_a_recurrence_keeps_its_length():
    field = GF2m(8)
    assert field.berlekamp_massey([]).tolist() == field.berlekamp_massey([0, 0]).tolist() == [1]
    assert field.berlekamp_massey([7, 7, 0, 0, 0, 0]).tolist() == [1, 0, 0]
    assert field.berlekamp_massey([0] * 4095 + [9]).tolist() == [1] + [0] * 4095 + [9]


@pytest.mark.parametrize("m", [2, 11, 12, 64])
@pytest.mark.parametrize(
    ("count", "length"), [(2401, 1200), (2402, 150), (2402, 151), (2402, 1201), (4097, 2000)]
)
def test_a_long_recurrence_is_found_again(m, count, length):
    """The response to an impulse has no shorter recurrence."""
    field, rng = GF2m(m), np.random.default_rng(m)
    connection = rng.integers(0, 2**m, length + 1, np.uint64)
    connection[0] = 1
    sequence = np.zeros(count + length, np.uint64)
    sequence[length - 1] = 1
    for j in range(length - 1, count):
        sequence[j + 1 : j + 1 + length] ^= field.multiply(connection[1:], sequence[j])
    assert np.array_equal(field.berlekamp_massey(sequence[:count]), connection)


@pytest.mark.parametrize(("m", "degree"), [(2, 4), (3, 3)])
def test_the_roots_of_every_small_polynomial(m, degree):
    field = GF2m(m)
    for coefficients in filter(any, product(range(2**m), repeat=degree + 1)):
        assert field.roots(coefficients).tolist() == twin.roots(m, coefficients)


@pytest.mark.parametrize(("m", "degree"), [(2, 40), (5, 31), (5, 32), (6, 200), (9, 11), (9, 12)])
def test_the_roots_of_a_random_polynomial(m, degree):
    rng = random.Random(degree)
    for _ in range(3):
        coefficients = [rng.getrandbits(m) for _ in range(degree + 1)]
        assert GF2m(m).roots(coefficients).tolist() == twin.roots(m, coefficients)


@pytest.mark.parametrize("m", range(2, 65))
def test_roots_among_repeated_and_irreducible_factors(m, cpu_path):
    rng, field = random.Random(m), GF2m(m)
    roots = [0] + [rng.getrandbits(m) for _ in range(rng.randrange(12))]
    factors = [[root, 1] for root in roots] + [irreducible_quadratic(m, rng)]
    repeated = [factor for factor in factors for _ in range(rng.choice([1, 1, 2, 3, 4]))]
    leading = [rng.randrange(1, 2**m)]
    coefficients = reduce(partial(twin.polynomial_product, m), repeated, leading)
    assert field.roots([*coefficients, 0, 0]).tolist() == sorted(set(roots))


@pytest.mark.parametrize("m", [16, 37, 64])
@pytest.mark.parametrize("degree", [11, 12, 255, 256, 257])
def test_roots_that_differ_in_few_bits(m, degree):
    field = GF2m(m)
    for roots in range(degree), range(2**m - 1, 0, -(2 ** (m - 9)))[:degree]:
        assert field.roots(with_roots(field, roots)).tolist() == sorted(roots)


@pytest.mark.parametrize("m", [14, 30, 64])
def test_long_polynomials_with_few_roots(m):
    field = GF2m(m)
    square = np.zeros(2**12 + 1, np.uint64)
    square[0], square[-1] = field.power(5, 2**12), 1
    assert field.roots(square).tolist() == [5]
    assert field.roots([0] * 5000 + [3]).tolist() == [0]
    assert field.roots([0, 0, 0, 7, 1]).tolist() == [0, 7]
    # x^n = 1 has gcd(n, 2^m - 1) solutions.
    unity = field.roots([1] + [0] * 5354 + [1])
    assert len(set(unity)) == np.gcd(np.uint64(5355), np.uint64(2**m - 1))
    assert (field.power(unity, 5355) == 1).all()


def test_constants_have_no_roots():
    assert GF2m(40).roots([7]).tolist() == GF2m(3).roots([1, 0, 0]).tolist() == []
