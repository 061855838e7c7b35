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


def galois_field(field, quick):
    """A primitive element is not needed past 20 bits; naming one spares the search."""
    options = {"primitive_element": 2, "verify": False} if field.m > 20 else {}
    mode = "python-calculate" if quick else "auto"
    return galois.GF(2**field.m, irreducible_poly=field.modulus, compile=mode, **options)


@pytest.mark.parametrize("m", [13, 41])
def test_quotients_and_powers_beside_galois(m, quick, report):
    field, rng = setcode.GF2m(m), np.random.default_rng(m)
    a, b = rng.integers(1, 2**m, (2, 100 if quick else 10**5))
    n = rng.integers(-(2**m), 2**m, len(a))
    x, y = galois_field(field, quick)([a, b])
    for name, ours, theirs in (
        ("divide", lambda: field.divide(a, b), lambda: x / y),
        ("power", lambda: field.power(a, n), lambda: x**n),
    ):
        assert np.array_equal(ours(), np.asarray(theirs(), np.uint64))
        report(f"GF(2^{m}) {name}", best_seconds(theirs, 2) / best_seconds(ours), "× galois")


def test_polynomials_beside_galois(quick, report):
    """The sequence's length is odd, so that many recurrences are as short: both take Massey's."""
    m = 8 if quick else 13
    field, rng = setcode.GF2m(m), np.random.default_rng(m)
    theirs = galois_field(field, quick)
    sequence = rng.integers(2**m, size=101 if quick else 3001)
    factor = galois.Poly(theirs(rng.integers(1, 2**m, 30)))
    polynomial = factor * galois.Poly.Roots(theirs([0, 5, 5, *rng.integers(2**m, size=100)]))
    coefficients = np.asarray(polynomial.coeffs[::-1])

    def their_recurrence():
        return galois.berlekamp_massey(theirs(sequence), "connection").coeffs[::-1]

    for name, ours, peer in (
        ("berlekamp_massey", lambda: field.berlekamp_massey(sequence), their_recurrence),
        ("roots", lambda: field.roots(coefficients), polynomial.roots),
    ):
        assert np.trim_zeros(ours(), "b").tolist() == peer().tolist()
        report(f"GF(2^{m}) {name}", best_seconds(peer, 2) / best_seconds(ours), "× galois")
