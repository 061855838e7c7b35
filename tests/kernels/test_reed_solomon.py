from itertools import product

import numpy as np
import pytest

from setcode import DecodeError
from setcode._native.field import Code, Erasures
from setcode.kernels.field import native_field
from setcode.kernels.reed_solomon import repair_columns
from tests.twins import field as twin


def codeword(rng, widths, rows, checks):
    columns = np.array([rng.integers(0, 2**width, rows, np.uint64) for width in widths])
    repair_columns(columns, widths, checks, np.arange(rows - checks, rows, dtype=np.uint64), 1)
    return columns


@pytest.mark.parametrize(
    ("m", "rows", "checks"), [(3, 8, 4), (7, 100, 33), (11, 1100, 5), (64, 70, 16), (40, 96, 16)]
)
@pytest.mark.parametrize("fft", [False, True])
def test_both_methods_give_the_twins_checks(m, rows, checks, fft, cpu_path):
    values = np.random.default_rng(m).integers(0, 2**m, rows - checks, np.uint64)
    code = Code(native_field(m), checks, (rows - 1).bit_length(), fft)
    points = np.arange(rows - checks, rows, dtype=np.uint64)
    solved, found = Erasures(code, points).solve(code.syndrome(values, None, 0))
    assert solved
    assert found.tolist() == twin.check_values(m, dict(enumerate(values.tolist())), points.tolist())


def test_every_pattern_of_errors_and_erasures():
    rng, widths, checks = np.random.default_rng(0), [4, 3, 3], 4
    sent = codeword(rng, widths, 8, checks)
    for costs in product(range(3), repeat=8):
        if sum(costs) <= checks:
            columns = sent.copy()
            for row in np.flatnonzero(costs):
                columns[rng.integers(3), row] ^= rng.integers(1, 8, dtype=np.uint64)
            erased = np.flatnonzero(np.array(costs) == 1).astype(np.uint64)
            repaired = repair_columns(columns, widths, checks, erased, 1)
            assert np.array_equal(columns, sent)
            assert repaired.tolist() == np.flatnonzero(costs).tolist()


@pytest.mark.parametrize(
    ("width", "rows", "checks", "errors"),
    [(9, 512, 511, 100), (13, 5000, 1024, 0), (33, 5000, 1025, 512), (60, 40000, 300, 17)],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_a_full_budget_with_each_error_in_one_column(width, rows, checks, errors, workers):
    rng, widths = np.random.default_rng(rows), [width + 1, width]
    sent = codeword(rng, widths, rows, checks)
    hit, columns = rng.permutation(rows)[: checks - errors], sent.copy()
    columns[rng.integers(2, size=errors), hit[:errors]] ^= np.uint64(1)
    columns[:, hit[errors:]] = 0
    repair_columns(columns, widths, checks, np.sort(hit[errors:]).astype(np.uint64), workers)
    assert np.array_equal(columns, sent)


def test_more_errors_than_the_quadratic_locator_takes():
    rng, checks = np.random.default_rng(1), 66000
    sent = codeword(rng, [18], 70000, checks)
    columns = sent.copy()
    columns[0, rng.permutation(70000)[: checks // 2]] ^= np.uint64(5)
    repair_columns(columns, [18], checks, np.empty(0, np.uint64), 1)
    assert np.array_equal(columns, sent)


@pytest.mark.parametrize("checks", [1, 2, 9, 200])
def test_junk_is_refused(checks):
    junk = np.random.default_rng(0).integers(0, 2**50, (1, 1000), np.uint64)
    with pytest.raises(DecodeError):
        repair_columns(junk, [50], checks, np.empty(0, np.uint64), 1)
