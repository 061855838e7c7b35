from itertools import combinations

import numpy as np
import pytest

from setcode._native.packing import find_neighbours
from setcode._native.symbols import pack_table
from setcode.kernels.bits import NO_ROW, cut


@pytest.mark.parametrize("symbol_bits", range(1, 9))
@pytest.mark.parametrize("columns", [1, 2])
@pytest.mark.parametrize("radius", [1, 2, 4])
def test_close_pairs_are_those_that_trying_every_pair_finds(symbol_bits, columns, radius):
    rng, size, q = np.random.default_rng(radius), 63 // symbol_bits, 1 << symbol_bits
    table = np.repeat(rng.integers(q, size=(40, columns * size)), 2, axis=0)
    for row in table[::2]:
        places = rng.choice(len(row), radius + rng.integers(2), replace=False)
        row[places] ^= rng.integers(1, q, len(places))
    close = {
        pair for pair in combinations(range(80), 2) if np.not_equal(*table[[*pair]]).sum() <= radius
    }
    widths = [size * symbol_bits] * columns
    words = list(cut(pack_table(table.astype(np.uint8), symbol_bits), 0, widths))
    partner = np.full(80, NO_ROW, np.uint32)
    for block in range(radius + 1):
        find_neighbours(words, widths, symbol_bits, radius, block, partner)
    assert {(i, j) for i, j in enumerate(partner.tolist()) if i < j != NO_ROW} == close
    assert 0 < len(close) < 40


@pytest.mark.parametrize("symbol_bits", [2, 3, 5, 8])
def test_a_symbol_beyond_reach_keeps_two_words_apart(symbol_bits):
    widths, found = [4 * symbol_bits] * 2, []
    for first, last in (1, 1), (0, 2), (2, 0):
        table = np.ones((2, 8), np.uint8)
        table[0, 0] += first
        table[1, -1] += last
        words = list(cut(pack_table(table, symbol_bits), 0, widths))
        found.append(find_neighbours(words, widths, symbol_bits, 2, 1, None, 1))
    assert found == [True, False, False]
