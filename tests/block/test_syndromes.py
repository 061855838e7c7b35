from math import comb

import numpy as np
import pytest

from setcode import Strands
from setcode.block.syndromes import Syndromes
from tests.twins import bch as twin


def pack(table, planes):
    return Strands(table, 2**planes).packed(table.shape[1])


def sparse_rows(random, rows, n, weights, planes):
    table = np.zeros((rows, n), np.uint8)
    for row, weight in zip(table, np.broadcast_to(weights, rows), strict=True):
        row[random.choice(n, weight, replace=False)] = random.integers(1, 2**planes, weight)
    return table


@pytest.mark.parametrize("planes", [1, 2, 3, 8])
@pytest.mark.parametrize(
    ("n", "eps"),
    [(1, 1), (5, 2), (8, 3), (15, 2), (64, 1), (120, 2), (192, 8), (255, 9), (200, 25)],
)
def test_a_syndrome_is_each_plane_modulo_the_generator(n, eps, planes):
    table = np.random.default_rng(n).integers(2**planes, size=(4, n))
    expected = sum(
        np.array([twin.syndrome(row >> plane & 1, 2, eps) for row in table]) << plane
        for plane in range(planes)
    )
    syndromes = Syndromes(n, eps, planes)
    assert syndromes.checks == expected.shape[1]
    assert np.array_equal(syndromes.of(pack(table, planes)), pack(expected, planes))


@pytest.mark.parametrize("n", range(1, 18))
def test_exactly_the_syndromes_of_light_rows_are_decoded(n):
    rows = np.arange(2**n, dtype=np.uint64)[:, None] << np.uint64(64 - n)
    for eps in range(1, 9):
        syndromes = Syndromes(n, eps)
        light = rows[np.bitwise_count(rows[:, 0]) <= eps]
        every = np.arange(2**syndromes.bits, dtype=np.uint64) << np.uint64(64 - syndromes.bits)
        errors, ok = syndromes.errors(every[:, None])
        assert np.array_equal(np.sort(errors[ok], axis=0), light)
        assert np.array_equal(syndromes.of(errors[ok])[:, 0], every[ok])
        assert not errors[~ok].any()


@pytest.mark.parametrize("planes", [2, 4, 8])
@pytest.mark.parametrize(("n", "eps"), [(3, 1), (15, 2), (17, 1), (63, 7), (200, 2), (255, 12)])
def test_a_syndrome_at_edition_2_is_the_twins(n, eps, planes):
    table = np.random.default_rng(n).integers(2**planes, size=(2, n))
    expected = np.array([twin.best_syndrome(row, eps, planes) for row in table.tolist()])
    found = Syndromes(n, eps, planes, 2).of(pack(table, planes))
    assert np.array_equal(found, pack(expected, planes))


@pytest.mark.parametrize(
    ("n", "eps", "planes"),
    [
        (20, 1, 2),
        (85, 1, 2),
        (15, 2, 2),
        (40, 2, 2),
        (12, 3, 2),
        (12, 2, 4),
        (100, 1, 4),
        (9, 1, 8),
    ],
)
def test_over_the_symbols_field_as_many_syndromes_decode_as_there_are_light_rows(n, eps, planes):
    syndromes = Syndromes(n, eps, planes, 2)
    every = np.arange(2**syndromes.bits, dtype=np.uint64) << np.uint64(64 - syndromes.bits)
    errors, ok = syndromes.errors(every[:, None])
    assert ok.sum() == sum(comb(n, i) * (2**planes - 1) ** i for i in range(eps + 1))
    assert np.array_equal(syndromes.of(errors[ok])[:, 0], every[ok])
    assert np.count_nonzero(Strands.from_packed(errors[ok], n, 2**planes), axis=1).max() == eps


@pytest.mark.parametrize(("planes", "edition"), [(1, 1), (2, 1), (5, 1), (2, 2), (4, 2), (8, 2)])
@pytest.mark.parametrize(
    ("n", "eps"),
    [(6, 4), (63, 5), (120, 2), (256, 4), (511, 3), (4096, 12), (65535, 7), (9000, 150)],
)
def test_errors_are_found(n, eps, planes, edition):
    random = np.random.default_rng(eps)
    count = 2000 if n < 1000 else 20
    rows = pack(sparse_rows(random, count, n, eps - np.arange(count) % (eps + 1), planes), planes)
    syndromes = Syndromes(n, eps, planes, edition)
    errors, ok = syndromes.errors(syndromes.of(rows))
    assert ok.all()
    assert np.array_equal(errors, rows)


def test_the_planes_share_one_budget():
    syndromes = Syndromes(100, 2, 2)
    rows = np.zeros((2, 100), np.uint8)
    rows[:, :3] = [[3, 0, 3], [1, 3, 2]]
    assert syndromes.errors(syndromes.of(pack(rows, 2)))[1].tolist() == [True, False]


def test_no_errors_need_no_bits():
    syndromes = Syndromes(70, 0)
    none = syndromes.of(pack(np.ones((3, 70), np.uint8), 1))
    errors, ok = syndromes.errors(none)
    assert (syndromes.bits, none.shape, errors.any(), ok.all()) == (0, (3, 0), False, True)
