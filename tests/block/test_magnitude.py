import pickle
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from setcode import ParameterError
from setcode.block import MagnitudeCode
from tests.block.test_bch import messages
from tests.twins import bch as twin


def moves(code):
    return [move for move in range(-code.k_minus, code.k_plus + 1) if move]


def error_patterns(code):
    patterns = []
    for weight in range(code.eps + 1):
        for places in combinations(range(code.n), weight):
            for values in product(moves(code), repeat=weight):
                patterns.append(np.zeros(code.n, np.int16))
                patterns[-1][list(places)] = values
    return np.array(patterns)


def test_the_ternary_code_starts_its_zeros_at_one_to_save_four_checks():
    assert MagnitudeCode(100, 2, q=6, k_plus=1, k_minus=1).message_bits == 241


@pytest.mark.parametrize(
    ("n", "eps", "q", "k_plus", "k_minus", "p"),
    [
        (100, 2, 6, 1, 1, 3),
        (80, 3, 3, 2, 0, 3),
        (600, 2, 4, 0, 2, 3),
        (70, 3, 2, 1, 0, 2),
        (300, 2, 5, 0, 1, 2),
        (124, 3, 12, 2, 2, 5),
        (24, 4, 256, 3, 0, 5),
        (49, 2, 7, 3, 3, 7),
        (6, 1, 255, 5, 0, 7),
        (100, 2, 40, 5, 5, 11),
        (30, 2, 64, 15, 15, 31),
        (4, 4, 6, 1, 1, 3),
    ],
)
def test_words_are_the_twins(n, eps, q, k_plus, k_minus, p):
    code = MagnitudeCode(n, eps, q=q, k_plus=k_plus, k_minus=k_minus)
    checks = twin.check_count(p, n, eps)
    assert code.message_bits == (q ** (n - checks) * (q // p) ** checks).bit_length() - 1
    bits = messages(code, 5)
    expected = [twin.magnitude_word(row, n, eps, q, p) for row in bits.tolist()]
    assert code.encode(bits).tolist() == expected


@pytest.mark.parametrize(
    ("n", "eps", "q", "k_plus", "k_minus"),
    [
        (7, 1, 3, 1, 0),
        (7, 2, 4, 0, 1),
        (7, 2, 3, 1, 1),
        (6, 1, 4, 1, 1),
        (5, 1, 7, 0, 2),
        (4, 1, 6, 2, 1),
        (5, 2, 7, 3, 3),
        (5, 2, 8, 4, 1),
        (4, 2, 6, 1, 1),
        (3, 5, 4, 1, 0),
        (4, 0, 3, 1, 0),
    ],
)
def test_every_word_goes_to_the_codeword_that_explains_it_or_is_flagged(n, eps, q, k_plus, k_minus):
    code = MagnitudeCode(n, eps, q=q, k_plus=k_plus, k_minus=k_minus)
    sent = np.array(list(product((0, 1), repeat=code.message_bits)), np.uint8)
    shape = (k_minus + q + k_plus,) * n
    reached = code.encode(sent)[:, None] + error_patterns(code) + k_minus
    source = np.full(np.prod(shape), -1)
    source[np.ravel_multi_index(reached.T, shape)] = np.arange(len(sent))
    assert np.count_nonzero(source >= 0) == reached.size // n

    bits, ok = code.decode(np.indices(shape, np.int16).reshape(n, -1).T - np.int16(k_minus))
    assert np.array_equal(ok, source >= 0)
    assert np.array_equal(bits[ok], sent[source[ok]])
    assert not bits[~ok].any()


@pytest.mark.parametrize(
    ("n", "eps", "q", "k_plus", "k_minus"),
    [(100, 2, 6, 1, 1), (26, 3, 3, 1, 1), (15, 5, 2, 1, 0), (24, 3, 5, 2, 2), (48, 2, 9, 3, 3)],
)
def test_every_error_pattern(n, eps, q, k_plus, k_minus):
    code = MagnitudeCode(n, eps, q=q, k_plus=k_plus, k_minus=k_minus)
    sent, patterns = messages(code, 3), error_patterns(code)
    for message, word in zip(sent, code.encode(sent), strict=True):
        bits, ok = code.decode(word + patterns)
        assert ok.all()
        assert (bits == message).all()


def survives_random_errors(code, rows):
    random = np.random.default_rng(code.n)
    sent = messages(code, rows)
    words = code.encode(sent).astype(np.int64)
    weight = min(code.eps, code.n)
    for word in words:
        word[random.choice(code.n, weight, replace=False)] += random.choice(moves(code), weight)
    bits, ok = code.decode(words, workers=2)
    return ok.all() and np.array_equal(bits, sent)


@settings(max_examples=150)
@given(
    st.integers(1, 900),
    st.integers(0, 12),
    st.integers(2, 256),
    st.integers(0, 8),
    st.integers(0, 4),
)
def test_random_codes(n, eps, q, k_plus, k_minus):
    try:
        code = MagnitudeCode(n, eps, q=q, k_plus=k_plus, k_minus=k_minus)
    except ParameterError:
        reject()
    assert survives_random_errors(code, 20)


@pytest.mark.parametrize(
    ("n", "eps", "q", "k_plus"), [(65535, 128, 2, 1), (65535, 128, 3, 2), (30_000, 128, 31, 30)]
)
def test_the_largest_codes(n, eps, q, k_plus):
    assert survives_random_errors(MagnitudeCode(n, eps, q=q, k_plus=k_plus), 3)


def test_wild_entries_and_wrong_lengths_are_flagged():
    code = MagnitudeCode(20, 2, q=6, k_plus=1, k_minus=1)
    wild = [[entry] + [0] * 19 for entry in (-1, -2, -3, 9, 256, 65536, 2**40, -(2**62))]
    _, ok = code.decode([*wild, [0] * 19, [0] * 21, []])
    assert ok.tolist() == [True] + [False] * 10


def test_pickle_and_repr_after_use():
    code = MagnitudeCode(20, 2, q=6, k_plus=1, k_minus=1)
    code.decode([[0] * 20])
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"q": 2}, "it needs q >= 3"),
        ({"q": 4, "k_plus": 2}, "it needs q >= 5"),
        ({"q": 257}, "q <= 256"),
        ({"k_plus": 0, "k_minus": 0}, "k_plus >= 1"),
        ({"k_minus": -1}, "k_minus >= 0"),
        ({"q": 256, "k_plus": 30}, "k_minus <= 30"),
        ({"n": 4, "q": 3}, "n >= 6, or eps <= 1"),
        ({"n": 10**6}, "n <= 65535"),
        ({"eps": 129}, "eps <= 128"),
        ({"eps": None}, "must be an integer"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(ParameterError, match=message):
        MagnitudeCode(**{"n": 100, "eps": 2, "q": 6, "k_plus": 1, "k_minus": 1, **arguments})
