import pickle
import re
from contextlib import suppress
from itertools import product

import numpy as np
import pytest

from setcode import Channel, ParameterError, Strands
from setcode.block import BCH
from tests.twins import bch as twin


def messages(code, rows, seed=0):
    """All zeros, all ones, and then random ones."""
    bits = np.random.default_rng(seed).integers(2, size=(rows, code.message_bits), dtype=np.uint8)
    bits[0], bits[1] = 0, 1
    return bits


@pytest.mark.parametrize(
    ("n", "eps", "bits"),
    # The dimensions of the primitive codes are those of any textbook's table.
    [
        (7, 1, 4),
        (15, 3, 5),
        (31, 5, 11),
        (63, 10, 18),
        (255, 18, 131),
        (200, 2, 184),
        (4096, 3, 4057),
    ],
)
def test_dimension(n, eps, bits):
    assert (BCH(n, eps).message_bits, BCH(n, eps, q=4).message_bits) == (bits, 2 * bits)


def test_the_format_words_of_qr_codes():
    """ISO/IEC 18004 protects five format bits with the (15, 5) code, generator 10100110111."""
    words = Strands(BCH(15, 3).encode([[0, 0, 0, 0, 1], [0, 0, 1, 0, 1]]))
    assert list(words) == ["000010100110111", "001010011011100"]


@pytest.mark.parametrize("q", [2, 4])
@pytest.mark.parametrize(("n", "eps"), [(3, 1), (64, 0), (72, 1), (144, 2), (192, 4), (300, 17)])
def test_words_are_the_twins(n, eps, q):
    code = BCH(n, eps, q=q)
    bits = messages(code, 5)
    assert code.encode(bits).tolist() == [twin.bch_word(row, n, eps, q) for row in bits.tolist()]


@pytest.mark.parametrize(
    ("n", "eps", "checks"),
    [
        (5, 1, 2),
        (21, 1, 3),
        (22, 1, 4),
        (200, 1, 5),
        (15, 2, 6),
        (15, 3, 8),
        (200, 2, 12),
        (64, 0, 0),
    ],
)
def test_words_over_gf4_are_the_twins(n, eps, checks):
    code = BCH(n, eps, q=4, edition=2)
    assert code.message_bits == 2 * (n - checks)
    bits = messages(code, 5)
    for row, word in zip(bits, code.encode(bits).tolist(), strict=True):
        symbols = (2 * row[::2] + row[1::2]).tolist()
        assert word == symbols + twin.best_syndrome(symbols + [0] * checks, eps, 2)


def test_edition_2_never_carries_less():
    for n, eps, q in product(range(1, 300), range(7), (2, 4)):
        bits = 0
        with suppress(ParameterError):
            bits = BCH(n, eps, q=q).message_bits
        assert not bits or BCH(n, eps, q=q, edition=2).message_bits >= bits


@pytest.mark.parametrize(
    "code",
    [
        *(BCH(n, eps) for n, eps in [(3, 1), (12, 2), (14, 3), (15, 5)]),
        *(BCH(n, eps, q=4) for n, eps in [(6, 1), (7, 2)]),
        *(BCH(n, eps, q=4, edition=2) for n, eps in [(3, 1), (5, 1), (6, 1), (7, 2), (8, 2)]),
    ],
    ids=repr,
)
def test_every_word_goes_to_the_codeword_within_eps_or_is_flagged(code):
    n, eps, q = code.n, code.eps, code.q
    codewords = code.encode(list(product((0, 1), repeat=code.message_bits)))
    words = np.array(list(product(range(q), repeat=n)), np.uint8)
    distances = (words[:, None] != codewords).sum(axis=2)
    bits, ok = code.decode(words)
    assert np.array_equal(ok, distances.min(axis=1) <= eps)
    assert np.array_equal(code.encode(bits[ok]), codewords[distances.argmin(axis=1)[ok]])
    assert not bits[~ok].any()


@pytest.mark.parametrize(("q", "edition"), [(2, 1), (4, 1), (4, 2)])
@pytest.mark.parametrize(
    ("n", "eps"), [(341, 1), (192, 4), (200, 2), (255, 6), (4096, 9), (65535, 3)]
)
def test_errors_at_the_ends_and_around_the_checks(n, eps, q, edition):
    code = BCH(n, eps, q=q, edition=edition)
    bits = messages(code, 4)
    checks_start = code.message_bits // (q // 2)
    for start in (0, -eps, -eps // 2, checks_start, checks_start - eps // 2, checks_start - eps):
        words = code.encode(bits)
        words[:, np.arange(start, start + eps)] ^= np.uint8(q - 1)
        decoded, ok = code.decode(words)
        assert ok.all()
        assert np.array_equal(decoded, bits)


@pytest.mark.parametrize("q", [2, 4])
def test_a_large_batch_on_two_workers(q):
    code = BCH(192, 4, q=q)
    bits = messages(code, 20_000)
    words = code.encode(bits, workers=2)
    assert np.array_equal(words, code.encode(bits))
    received = Channel(t=len(words), eps=4, errors="S").transmit(Strands(words, q), seed=1)
    decoded, ok = code.decode(received, workers=2)
    assert ok.all()
    assert set(map(bytes, decoded)) == set(map(bytes, bits))


def test_a_foreign_letter_is_one_substitution_and_a_wrong_length_is_flagged():
    code = BCH(30, 2, q=4)
    bits = np.zeros((1, code.message_bits), np.uint8)
    word = Strands(code.encode(bits), 4)[0]
    received = [word, "NN" + word[2:], "nC" + word[2:], "NNN" + word[3:], word[1:], word + "A", ""]
    decoded, ok = code.decode(received)
    assert ok.tolist() == [True] * 3 + [False] * 4
    assert not decoded.any()


def test_no_words():
    code = BCH(30, 2)
    assert code.encode(np.empty((0, 20), np.uint8)).shape == (0, 30)
    assert code.decode([])[0].shape == (0, 20)


def test_pickle_and_repr_after_use():
    code = BCH(30, 2, q=4)
    code.decode(["A" * 30])
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))


@pytest.mark.parametrize("form", [{}, {"q": 4, "edition": 2}])
@pytest.mark.parametrize(("n", "eps"), [(1, 1), (2, 1), (4, 2), (16, 8), (40, 100), (2000, 1024)])
def test_no_room_names_the_nearest_that_work(n, eps, form):
    with pytest.raises(ParameterError, match=f"n={n} leaves no room") as error:
        BCH(n, eps, **form)
    longer, fewer = map(int, re.findall(r"[<>]= (\d+)", str(error.value)))
    assert min(BCH(longer, eps, **form).message_bits, BCH(n, fewer, **form).message_bits) > 0
    for arguments in ((longer - 1, eps), (n, fewer + 1)):
        with pytest.raises(ParameterError):
            BCH(*arguments, **form)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 0}, "n >= 1"),
        ({"n": 65536}, "n <= 65535"),
        ({"n": 20.0}, "must be an integer"),
        ({"eps": -1}, "eps >= 0"),
        ({"eps": 10**9}, "eps <= 1024"),
        ({"q": 3}, "q=3 must be one of 2, 4"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(ParameterError, match=message):
        BCH(**{"n": 100, "eps": 2, **arguments})
