"""The field kernels, beside their peers and the CPU's limit."""

import subprocess
from pathlib import Path

import galois
import numpy as np
import pytest

import setcode
from benchmarks.yardstick import best_seconds


@pytest.fixture(params=setcode.cpu_paths())
def path(request, monkeypatch):
    monkeypatch.setenv("SETCODE_CPU", request.param)
    return request.param


@pytest.fixture(scope="module")
def elements(quick):
    return np.random.default_rng(0).integers(1, 2**41, (2, 10**3 if quick else 10**6), np.uint64)


def test_multiply_beside_galois(path, elements, measure, report):
    field = setcode.GF2m(41)
    theirs = galois.GF(2**41, irreducible_poly=field.modulus, primitive_element=2, verify=False)
    a, b = theirs(elements.astype(np.int64))
    products, seconds = measure(lambda: field.multiply(*elements), rounds=15)
    assert np.array_equal(products, np.asarray(a * b, np.uint64))
    least = {"vpclmul": 40, "portable": None}.get(path, 15)
    speedup = best_seconds(lambda: a * b) / seconds
    report(f"GF(2^41) multiply, {path}", speedup, "× galois", at_least=least)


def test_power_sums_beside_the_limit(path, elements, measure, report, tmp_path):
    """The limit: a field product for each element and sum, of three carry-less products."""
    if path == "portable":
        pytest.skip("has no carry-less product")
    source, program = Path(__file__).with_name("clmul_rate.c"), tmp_path / "rate"
    subprocess.run(["cc", "-O2", source, "-o", program], check=True)
    rate = float(subprocess.check_output([program, path]))
    sketch, points = setcode.Sketch(41, 8), elements[0]
    sums, seconds = measure(lambda: sketch.of(points), rounds=15)
    assert np.array_equal(sketch.elements(sums ^ sketch.of(points[8:])), np.sort(points[:8]))
    limit = 3 * len(points) * sketch.capacity / rate
    report(f"8 power sums of 10^6 elements, {path}", seconds / limit, "× the limit", at_most=3)
