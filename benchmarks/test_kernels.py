"""The field and Reed–Solomon kernels, beside their peers and the CPU's limit."""

import subprocess
from pathlib import Path

import galois
import numpy as np
import pytest
import reed_solomon_leopard as leopard

import setcode
from benchmarks.yardstick import best_seconds
from setcode.kernels.reed_solomon import repair_columns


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


class TestErasuresBesideLeopard:
    """Rows of 64 bytes in, and the missing rows out; our time includes transposing them."""

    DATA, CHECKS = 61_440, 4_096

    @pytest.fixture
    def rows(self):
        return np.random.default_rng(0).integers(0, 2**64, (self.DATA + self.CHECKS, 8), np.uint64)

    def fill(self, rows, erased):
        columns = np.ascontiguousarray(rows.T)
        repair_columns(columns, [64] * 8, self.CHECKS, erased, workers=1)
        return np.ascontiguousarray(columns.take(erased, 1).T)

    def test_encode(self, rows, measure, report):
        checks = np.arange(self.DATA, len(rows), dtype=np.uint64)
        filled, seconds = measure(lambda: self.fill(rows, checks), rounds=15)
        word = np.vstack([rows[: self.DATA], filled])
        assert np.array_equal(self.fill(word, checks - 7), word[checks - 7])
        shards = [row.tobytes() for row in rows[: self.DATA]]
        speedup = best_seconds(lambda: leopard.encode(shards, self.CHECKS), 15) / seconds
        report("erasures, 61,440 + 4,096 rows: encode", speedup, "× leopard", at_least=1)

    def test_decode(self, rows, measure, report):
        word = rows.copy()
        word[self.DATA :] = self.fill(rows, np.arange(self.DATA, len(rows), dtype=np.uint64))
        lost = np.sort(np.random.default_rng(1).choice(self.DATA, self.CHECKS, replace=False))
        word[lost] = 0
        filled, seconds = measure(lambda: self.fill(word, lost.astype(np.uint64)), rounds=15)
        assert np.array_equal(filled, rows[lost])

        shards = [row.tobytes() for row in rows[: self.DATA]]
        recovery = dict(enumerate(leopard.encode(shards, self.CHECKS)))
        kept = {i: shards[i] for i in np.setdiff1d(np.arange(self.DATA), lost).tolist()}

        def theirs():
            return leopard.decode(self.DATA, self.CHECKS, kept, recovery)

        assert theirs() == {i: shards[i] for i in lost.tolist()}
        speedup = best_seconds(theirs, 15) / seconds
        report("erasures, 61,440 + 4,096 rows: decode", speedup, "× leopard", at_least=1)
