import math
import random

import numpy as np
import pytest

from setcode import Strands
from setcode.kernels.spelling import BitRows, RowSpelling, Spelling
from tests.twins import alphabets as twin


def packed_bits(text):
    return Strands([text + "0"]).packed(len(text) + 1)[0].copy()


@pytest.mark.parametrize("qs", [range(start, 257, 5) for start in range(2, 7)], ids=str)
def test_words_are_the_twins_and_read_back(qs):
    rng = random.Random(0)
    for q in qs:
        n = rng.choice([rng.randint(1, 9), rng.randint(10, 140), 64, 65])
        spelling, (radix, bits) = Spelling(n, q), twin.shape(n, q)
        assert (spelling.head_radix, spelling.tail_bits) == (radix, bits)
        heads = [0, radix - 1, 1, *(rng.randrange(radix) for _ in range(31))]
        tails = [0, 2**bits - 1, 0, *(rng.getrandbits(bits) for _ in range(31))]
        tails = [twin.binary(tail, bits) for tail in tails]
        expected = [twin.spell(head, tail, n, q) for head, tail in zip(heads, tails, strict=True)]
        packed, string = Strands(expected, q).packed(n), packed_bits("000" + "".join(tails))

        spelt, read = np.zeros_like(packed), np.zeros_like(string)
        spelling.spell(np.array(heads, np.uint64), BitRows(string, 3, bits), BitRows.within(spelt))
        assert np.array_equal(spelt, packed)
        found = spelling.read(BitRows.within(packed), len(heads), BitRows(read, 3, bits))
        assert found.tolist() == heads
        assert np.array_equal(read, string)


@pytest.mark.parametrize("q", [3, 7, 100, 255])
@pytest.mark.parametrize("n", [1, 200, 10**5])
def test_next_to_nothing_is_lost(n, q):
    spelling = Spelling(n, q)
    assert 0 <= q**n - (spelling.head_radix << spelling.tail_bits) <= q**n * n >> 59
    assert RowSpelling(n, q, rounded_down=True).bits == math.floor(n * math.log2(q))


@pytest.mark.parametrize("q", [3, 6, 255])
def test_a_word_that_nothing_spells_is_flagged(q):
    """Rounding leaves out the greatest values at every step, not only the last."""
    spelling, top = RowSpelling(200, q), [q - 1] * 200
    packed = Strands([top, [0] * 100 + top[100:], top[:100] + [0] * 100], q).packed(200)
    rows = np.zeros((3, -(-spelling.bits // 64)), np.uint64)
    assert spelling.read(packed, rows).tolist() == [False, False, True]


def test_the_binding_checks_its_arguments():
    spelling, room = Spelling(200, 3), np.zeros(7, np.uint64)
    with pytest.raises(ValueError, match="too short"):
        spelling.read(BitRows(room, 49, 0), 1, BitRows(room.copy(), 0, 0))
    with pytest.raises(ValueError, match="head_radix"):
        spelling.spell(room[:1] + spelling.head_radix, BitRows(room, 0, 0), BitRows(room, 0, 0))
