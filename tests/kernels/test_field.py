import math
import os
import random
import subprocess
import sys

import numpy as np
import pytest

import setcode
from setcode import DecodeError, GF2m, ParameterError, Sketch
from tests.twins import field as twin


@pytest.mark.parametrize("m", range(2, 65))
def test_arithmetic_matches_the_twin(m, cpu_path):
    rng, field = random.Random(m), GF2m(m)
    a = [1, 2**m - 1, 2 ** (m - 1)] + [rng.randrange(1, 2**m) for _ in range(20)]
    b = [0, 2**m - 1, 2 ** (m - 1)] + [rng.randrange(2**m) for _ in range(20)]
    assert field.modulus == twin.modulus(m)
    assert field.multiply(a, b).tolist() == [
        twin.multiply(m, *pair) for pair in zip(a, b, strict=True)
    ]
    assert (field.multiply(a, field.inverse(a)) == 1).all()
    assert field.divide(field.multiply(a, b), a).tolist() == b
    assert field.power(a[:5], b[:5]).tolist() == list(map(twin.power, [m] * 5, a, b))


@pytest.mark.parametrize("m", [2, 8, 63, 64])
def test_powers_to_any_integer(m):
    field, order, a = GF2m(m), 2**m - 1, 2**m - 2
    edges = [0, 1, order, 2 * order, 2**63 - 1, 2**63, 2**64 - 1, 2**64, 10**40]
    exponents = edges + [-n for n in edges]
    expected = [twin.power(m, a, n % order) for n in exponents]
    assert field.power(a, exponents).tolist() == expected
    assert [field.power(a, n) for n in exponents] == expected
    assert field.power(a, [-1, 2**63]).tolist() == [expected[10], expected[5]]
    assert field.power(0, edges).tolist() == [1] + [0] * 8
    for kind in np.int8, np.uint8, np.int64, np.uint64:
        ends = np.iinfo(kind).min, np.iinfo(kind).max
        assert field.power(a, np.array(ends, kind)).tolist() == [
            twin.power(m, a, n % order) for n in ends
        ]


def test_quotients_and_powers_broadcast():
    field, column, row = GF2m(13), np.arange(1, 700)[:, np.newaxis], np.array([1, 2, 3])
    table = field.power(column, row)
    assert np.array_equal(table[:, 2], field.multiply(table[:, 0], table[:, 1]))
    assert np.array_equal(field.divide(table, column), field.power(column, row - 1))
    assert field.power([0, 2], [1, -1]).tolist() == [0, field.inverse(2)]
    assert field.power(2, 3).shape == field.divide(2, 3).shape == ()
    assert field.power([], 3).shape == field.power(3, []).shape == field.divide([], 1).shape == (0,)


def test_products_from_the_aes_standard():
    assert GF2m(8).multiply(0x57, [0x83, 0x13]).tolist() == [0xC1, 0xFE]
    assert GF2m(8).inverse(0x53) == 0xCA


def test_arrays_of_any_layout_work_and_are_left_alone():
    a = np.arange(1, 25, dtype=np.int16).reshape(4, 6)
    a.flags.writeable = False
    field = GF2m(9)
    assert np.array_equal(field.multiply(a.T[::2], 1), a.T[::2])
    assert np.array_equal(field.inverse(field.inverse(a[:, ::-1])), a[:, ::-1])
    assert field.multiply([], []).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GF2m(1), "m >= 2"),
        (lambda: GF2m(65), "m <= 64"),
        (lambda: GF2m(8.0), "integer"),
        (lambda: GF2m(8).multiply([256], [1]), "0 to 2"),
        (lambda: GF2m(8).multiply(np.uint64(1), np.arange(257, dtype=np.uint64)), "b must"),
        (lambda: GF2m(64).multiply([-1], [1]), "0 to 2"),
        (lambda: GF2m(64).multiply([2**64], [1]), "64 bits"),
        (lambda: GF2m(8).multiply([1.0], [1]), "integers"),
        (lambda: GF2m(8).multiply([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: GF2m(8).inverse([1, 0]), "zero"),
        (lambda: GF2m(8).divide(1, [1, 0]), "b holds zero"),
        (lambda: GF2m(8).divide(256, 1), "a must"),
        (lambda: GF2m(8).power([1, 0], -255), "zero"),
        (lambda: GF2m(8).power(2, 0.5), "integer"),
        (lambda: GF2m(8).power(2, [10**30, "1"]), "integer"),
        (lambda: GF2m(8).power(2, [[1], [1, 2]]), "integer"),
        (lambda: GF2m(8).power([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: GF2m(8).berlekamp_massey([[1]]), "1-D"),
        (lambda: GF2m(8).berlekamp_massey([256]), "0 to 2"),
        (lambda: GF2m(8).roots([0, 0]), "zero polynomial"),
        (lambda: GF2m(8).roots([]), "zero polynomial"),
        (lambda: GF2m(8).roots([1, 256]), "coefficients must"),
        (lambda: Sketch(8, 2).of([0]), "zero"),
        (lambda: Sketch(8, 2).elements([1]), "exactly 2"),
        (lambda: Sketch(8, 2).elements(np.array([1, 256], np.uint64)), "0 to 2"),
        (lambda: Sketch(8, 2).elements(np.ones((2, 1), np.uint64)), "1-D"),
        (lambda: Sketch(8, 10**12), "capacity <="),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ParameterError, match=message):
        call()


@pytest.mark.parametrize(("m", "capacity"), [(2, 3), (3, 9), (5, 4), (12, 70), (41, 8), (64, 30)])
def test_a_sketch_gives_back_any_set_that_fits(m, capacity, cpu_path):
    rng, sketch = random.Random(m), Sketch(m, capacity)
    for size in {0, 1, capacity // 2, capacity}:
        elements = sorted({rng.randrange(1, 2**m) for _ in range(size)})
        sums = sketch.of(elements)
        assert sums.tolist() == twin.power_sums(m, dict.fromkeys(elements, 1), 2 * capacity)[1::2]
        assert sketch.elements(sums).tolist() == elements


@pytest.mark.parametrize(
    ("m", "capacity"),
    [(9, 600), (12, 3000), (32, 40), (32, 65), (32, 1024), (64, 1201), (21, 4097)],
)
def test_large_sets_give_up_their_difference(m, capacity):
    field, sketch = GF2m(m), Sketch(m, capacity)
    elements = np.random.default_rng(m).integers(1, 2**m, 40_000, np.uint64)
    sums = sketch.of(elements)
    for j in 0, 1, capacity // 2, capacity - 1:
        assert sums[j] == np.bitwise_xor.reduce(field.power(elements, 2 * j + 1))
    difference = np.unique(elements)[:capacity]
    other = sketch.of(np.concatenate([difference, elements[::-1]]))
    assert np.array_equal(sketch.elements(sums ^ other), difference)


@pytest.mark.parametrize("capacity", [11, 12, 100, 1300])
def test_an_overfull_sketch_is_refused(capacity):
    sketch = Sketch(32, capacity)
    with pytest.raises(DecodeError):
        sketch.elements(sketch.of(np.arange(1, capacity + 2) ** 3))


@pytest.mark.parametrize(("m", "capacity"), [(4, 0), (2, 4), (3, 4), (4, 2), (4, 3), (6, 2)])
def test_every_small_sketch_is_decoded_or_refused(m, capacity):
    sketch, decoded = Sketch(m, capacity), 0
    for sums in np.ndindex(*[2**m] * capacity):
        try:
            elements = sketch.elements(sums)
        except DecodeError:
            continue
        assert tuple(sketch.of(elements)) == sums
        decoded += 1
    assert decoded == sum(math.comb(2**m - 1, size) for size in range(capacity + 1))


def test_an_unknown_cpu_path_is_named(monkeypatch):
    monkeypatch.setenv("SETCODE_CPU", "abacus")
    with pytest.raises(ParameterError, match="abacus.*portable"):
        setcode.cpu_path()


def test_import_needs_numpy_alone_and_picks_the_best_path():
    program = (
        "import sys, numpy; before = set(sys.modules); import setcode;"
        "assert setcode.cpu_path() == setcode.cpu_paths()[0];"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before})"
    )
    environment = os.environ | {"SETCODE_CPU": ""}
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True, env=environment)
    others = {name for name in loaded.split() if "cython" not in name} - sys.stdlib_module_names
    assert others <= {"setcode", "numpy"}
