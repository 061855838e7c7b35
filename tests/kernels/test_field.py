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
        (lambda: Sketch(8, 2).of([0]), "zero"),
        (lambda: Sketch(8, 2).elements([1]), "exactly 2"),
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


def test_every_small_sketch_is_decoded_or_refused():
    sketch, decoded = Sketch(4, 2), 0
    for sums in np.ndindex(16, 16):
        try:
            elements = sketch.elements(sums)
        except DecodeError:
            continue
        assert tuple(sketch.of(elements)) == sums
        decoded += 1
    assert decoded == 1 + 15 + 15 * 14 // 2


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
