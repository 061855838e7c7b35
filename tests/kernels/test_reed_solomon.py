import numpy as np
import pytest

from setcode import DecodeError
from setcode._native.field import Code, Erasures
from setcode.kernels.field import native_field
from setcode.kernels.reed_solomon import ReedSolomon
from tests.twins import field as twin


@pytest.mark.parametrize(
    ("m", "rows", "checks"), [(3, 8, 4), (7, 100, 33), (11, 1100, 5), (64, 70, 16), (40, 96, 16)]
)
@pytest.mark.parametrize("fft", [False, True])
def test_both_methods_give_the_twins_checks(m, rows, checks, fft, cpu_path):
    values = np.random.default_rng(m).integers(0, 2**m, rows - checks, np.uint64)
    code = Code(native_field(m), checks, fft)
    points = np.arange(rows - checks, rows, dtype=np.uint64)
    solved, found = Erasures(code, points).solve(code.syndrome(values, None, 0))
    assert solved
    assert found.tolist() == twin.check_values(m, dict(enumerate(values.tolist())), points.tolist())


def sparse_word(rng, m, bits, size):
    """Ascending points, with the least and the greatest among them, and nonzero values."""
    drawn = np.unique(rng.integers(1, 2**bits - 1, 3 * size, np.uint64))
    points = np.append(rng.permutation(drawn)[: size - 2], np.array([0, 2**bits - 1], np.uint64))
    return np.sort(points), rng.integers(1, 2**m, size, np.uint64)


@pytest.mark.parametrize(("m", "bits"), [(16, 14), (24, 24), (42, 42), (64, 64)])
@pytest.mark.parametrize("checks", [2, 63, 64, 65, 256, 257])
def test_both_methods_agree_on_scattered_points(m, bits, checks, cpu_path):
    rng = np.random.default_rng(checks)
    points, values = sparse_word(rng, m, bits, 1100)
    erased = np.sort(rng.permutation(points)[:checks])
    codes = [Code(native_field(m), checks, fft) for fft in (False, True)]
    direct, by_fft = (Erasures(c, erased).solve(c.syndrome(values, points, 0)) for c in codes)
    assert direct[0]
    assert by_fft[0]
    assert np.array_equal(direct[1], by_fft[1])


@pytest.mark.parametrize(("m", "bits"), [(15, 15), (24, 24), (42, 42), (60, 20)])
@pytest.mark.parametrize(
    ("erasures", "errors"),
    [(0, 11), (1, 12), (1000, 12), (1023, 1), (0, 1024), (2, 1024), (9, 1300)],
)
def test_errors_and_erasures_that_spend_the_budget(m, bits, erasures, errors):
    rng, checks = np.random.default_rng(errors), erasures + 2 * errors
    points, values = sparse_word(rng, m, bits, erasures + errors)
    known = np.sort(rng.permutation(points)[:erasures])
    code = ReedSolomon(m, checks, 2**bits, 10**4)
    syndrome = code.syndrome(values, points)
    assert np.array_equal(code.locate(syndrome, code.erase(known)), np.setdiff1d(points, known))
    wrong, found = code.decode(syndrome, code.erase(known))
    assert np.array_equal(wrong.points, points)
    assert np.array_equal(found, values)
    assert not len(code.locate(syndrome, wrong))


@pytest.mark.parametrize("checks", [4, 40, 3000])
def test_one_error_too_many_is_refused(checks):
    points, values = sparse_word(np.random.default_rng(0), 42, 42, checks // 2 + 1)
    code = ReedSolomon(42, checks, 2**42, 10**4)
    with pytest.raises(DecodeError):
        code.decode(code.syndrome(values, points), code.erase(points[:0]))


def test_workers_share_a_syndrome():
    points, values = sparse_word(np.random.default_rng(0), 42, 42, 70_000)
    code = ReedSolomon(42, 200, 2**42, len(points))
    assert np.array_equal(code.syndrome(values, points, 2), code.syndrome(values, points))
