from concurrent.futures import CancelledError
from contextvars import copy_context
from itertools import product
from threading import Event

import numpy as np
import pytest

from setcode import DecodeError
from setcode._parallel import stop_when
from setcode.kernels import columns as kernel
from setcode.kernels.bits import NO_ROW, cut, even_widths, paste
from setcode.kernels.columns import fill_check_rows, repair_columns, restore_rows
from setcode.kernels.reed_solomon import ReedSolomon
from tests.twins import field as twin


def codeword(rng, widths, rows, checks):
    columns = np.array([rng.integers(0, 2**width, rows, np.uint64) for width in widths])
    repair_columns(columns, widths, checks, np.arange(rows - checks, rows, dtype=np.uint64), 1)
    return columns


@pytest.mark.parametrize(("rows", "checks"), [(40, 1), (40, 13), (47, 31), (48, 32), (64, 63)])
def test_the_checks_are_the_twins(rows, checks, cpu_path):
    widths = [64, 64, 63, 6]
    for width, column in zip(
        widths, codeword(np.random.default_rng(0), widths, rows, checks), strict=True
    ):
        assert not any(twin.power_sums(width, dict(enumerate(column.tolist())), checks))


@pytest.mark.parametrize("count", [2, 3, 8])
@pytest.mark.parametrize(
    ("rows", "checks"),
    [(4095, 64), (4096, 64), (4096, 65), (5000, 3500), (5000, 4000), (300_001, 8)],
)
def test_every_method_gives_words_of_the_one_column_code(count, rows, checks):
    rng = np.random.default_rng(rows)
    columns = rng.integers(0, 2**61, (count, rows), np.uint64)
    repair_columns(
        columns, [61] * count, checks, np.arange(rows - checks, rows, dtype=np.uint64), 2
    )
    code = ReedSolomon(61, checks, rows, rows)
    for column in columns:
        assert not code.decode(code.syndrome(column), code.erase(column[:0]))[0].points.size


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(
    ("bits", "rows", "checks", "errors"),
    [(498, 600, 70, 0), (30_001, 1000, 128, 40), (4084, 1024, 257, 128), (1000, 700, 650, 3)],
)
def test_packed_rows_agree_with_columns(bits, rows, checks, errors, workers):
    rng, widths = np.random.default_rng(bits), even_widths(bits)
    columns = codeword(rng, widths, rows, checks)
    sent = paste([np.zeros(rows, np.uint64), *columns], (11, *widths))
    filled = sent.copy()
    filled[-checks:] = 0
    fill_check_rows(filled, 11, widths, checks, workers)
    assert np.array_equal(filled, sent)

    order = rng.permutation(rows)
    kept, hit = order[checks - 2 * errors :], np.sort(order[: checks - errors])
    columns[rng.integers(len(widths), size=errors), kept[:errors]] ^= np.uint64(1)
    received = paste([np.zeros(rows, np.uint64), *columns], (11, *widths))[kept]
    source = np.full(rows, NO_ROW, np.uint32)
    source[kept] = np.arange(len(kept))
    erased, restored = restore_rows(received, source, 11, widths, checks, rows // 2, workers)
    assert np.array_equal(erased, hit)
    assert np.array_equal(restored, sent[hit[hit < rows // 2]])
    assert np.array_equal(cut(received, 11, widths), columns[:, kept])


def test_errors_that_cancel_when_the_columns_are_mixed():
    sent = codeword(np.random.default_rng(0), [64] * 5, 50, 2)
    columns = sent.copy()
    columns[:2, 7] ^= np.array([kernel.MIXING_RATIO, 1], np.uint64)
    assert repair_columns(columns, [64] * 5, 2, np.empty(0, np.uint64), 1).tolist() == [7]
    assert np.array_equal(columns, sent)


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
@pytest.mark.parametrize("shape", [(1, 1000), (1, 3000), (9, 1000)])
def test_junk_is_refused(checks, shape):
    junk = np.random.default_rng(0).integers(0, 2**50, shape, np.uint64)
    with pytest.raises(DecodeError):
        repair_columns(junk, [50] * len(junk), checks, np.empty(0, np.uint64), 1)


@pytest.mark.parametrize("first", [0, 2**14], ids=["repair", "encode"])
def test_a_long_call_can_be_stopped(first, monkeypatch):
    monkeypatch.setenv("SETCODE_CPU", "portable")
    columns, stopped = np.zeros((512, 2**14 + 2**10), np.uint64), Event()
    erased, context = np.arange(first, first + 2**10, dtype=np.uint64), copy_context()
    stopped.set()
    context.run(stop_when, stopped)
    with pytest.raises(CancelledError):
        context.run(repair_columns, columns, [64] * 512, 2**10, erased, 1)
