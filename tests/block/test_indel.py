import pickle
import re
from itertools import product
from math import log2

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import EncodeError, ParameterError
from setcode._native import indel as native
from setcode.block import IndelCode
from setcode.block._indel_shapes import Shape, code_shape, shortest_code
from setcode.block._pieces import Pieces
from setcode.block.indel import encode_in_coset
from setcode.words import Words
from tests.block.edits import awkward_edits, awkward_words, random_edits
from tests.twins import indel as twin


def all_messages(code):
    return np.array(list(product((0, 1), repeat=code.message_bits)), np.uint8)


@pytest.mark.parametrize(
    "code",
    [
        *(IndelCode(n, 1) for n in range(2, 13)),
        *(IndelCode(n, 1, q=4) for n in range(2, 7)),
        IndelCode(11, 2),
        IndelCode(9, 3),
        IndelCode(4, 2, q=4),
        IndelCode(11, 1, systematic=True),
        IndelCode(5, 1, q=4, systematic=True),
        IndelCode(9, 2, systematic=True),
    ],
    ids=repr,
)
def test_every_word_is_decoded_if_and_only_if_it_is_in_reach(code):
    messages, expected = all_messages(code), {}
    for message, word in zip(messages.tolist(), code.encode(messages).tolist(), strict=True):
        for near in twin.ball(tuple(word), code.eps, code.q):
            assert expected.setdefault(near, message) == message
    for length in range(code.n + code.eps + 2):
        received = list(product(range(code.q), repeat=length))
        bits, ok = code.decode(np.array(received, np.uint8))
        results = [row if good else None for row, good in zip(bits.tolist(), ok, strict=True)]
        assert results == [expected.get(word) for word in received]


@pytest.mark.parametrize(
    "code",
    [IndelCode(40, 2), IndelCode(21, 2, q=4), IndelCode(30, 1, systematic=True)],
    ids=repr,
)
def test_every_error_pattern_is_corrected(code):
    messages = awkward_words(code.message_bits, 2)[[0, 1, -1]]
    for message, word in zip(messages, code.encode(messages).tolist(), strict=True):
        bits, ok = code.decode(twin.ball(tuple(word), code.eps, code.q))
        assert ok.all()
        assert (bits == message).all()


@pytest.mark.parametrize(
    ("n", "eps", "q", "systematic"),
    [
        *product([200], [1, 2], [2], [False, True]),
        *product([90], [1, 2], [4], [False, True]),
        (56, 3, 2, False),
        (30, 3, 2, True),
        (50, 5, 2, False),
    ],
)
def test_awkward_messages_survive_awkward_edits(n, eps, q, systematic):
    code = IndelCode(n, eps, q=q, systematic=systematic)
    messages = awkward_words(code.message_bits, 2)[[0, 1, 2, -1] if eps < 3 else [0]]
    cut = code.message_bits // (q // 2)
    for message, word in zip(messages, code.encode(messages), strict=True):
        bits, ok = code.decode([word, *awkward_edits(word, eps, q, around=(cut - 1, cut))])
        assert ok.all()
        assert (bits == message).all()


@given(
    st.integers(12, 140), st.integers(1, 2), st.sampled_from([2, 4]), st.booleans(), st.integers(0)
)
def test_a_decoded_word_is_always_in_reach(n, eps, q, systematic, seed):
    code, rng = IndelCode(n, eps, q=q, systematic=systematic), np.random.default_rng(seed)
    message = rng.integers(0, 2, (1, code.message_bits))
    word = code.encode(message)[0]
    received = [random_edits(word, edits, q, rng) for edits in range(eps + 3)]
    bits, ok = code.decode(received)
    assert ok[: eps + 1].all()
    assert (bits[: eps + 1] == message).all()
    for row in np.flatnonzero(ok[eps + 1 :]) + eps + 1:
        assert twin.distance(code.encode(bits[[row]])[0].tolist(), received[row]) <= eps


def test_a_word_with_residue_zero_that_the_encoder_never_makes_is_flagged():
    code = IndelCode(60, 2)
    width = code_shape(60, 2, 2).width
    start = (0,) * code.message_bits + (1,) * 6
    word = start + tuple(twin.bits_of(twin.residue(start + (0,) * width, 2, 2**32, width), width))
    assert twin.residue(word, 2, 2**32, width) == 0
    assert not code.decode([word, word[1:]])[1].any()


@pytest.mark.parametrize(
    ("n", "eps", "q", "systematic"),
    [
        *product([15, 16, 17, 32, 33, 64, 65, 200], [1], [2, 4], [False, True]),
        (12, 2, 4, False),
        (21, 2, 4, False),
        (25, 2, 2, False),
        (42, 2, 2, False),
        (30, 2, 2, True),
    ],
)
def test_codewords_are_as_documented(n, eps, q, systematic):
    code = IndelCode(n, eps, q=q, systematic=systematic)
    encode = twin.encode_systematic if systematic else twin.encode
    messages = awkward_words(code.message_bits, 2)[[0, 1, -1]]
    for message, word in zip(messages.tolist(), code.encode(messages).tolist(), strict=True):
        assert tuple(word) == encode(message, n, eps, q)


def test_later_salts_are_as_documented():
    shape = Shape(native.RESIDUE, 22, 2, 2, 13, 6)
    messages = np.array(list(product((0, 1), repeat=3)), np.uint8)
    words = encode_in_coset(shape, messages, 5)
    assert words[:, 3:9].any()
    assert list(map(tuple, words.tolist())) == [
        twin.salted_encode(bits, 2, 2, 13, 5) for bits in messages.tolist()
    ]
    bits, ok = native.decode(shape, 5, Pieces.of(Words.from_table(words[:, 2:])))
    assert ok.all()
    assert np.array_equal(bits, messages)


def test_running_out_of_salts_is_an_error():
    with pytest.raises(EncodeError):
        encode_in_coset(Shape(native.RESIDUE, 40, 2, 2, 4, 6), np.zeros((1, 30), np.uint8))


@pytest.mark.parametrize(
    ("eps", "q", "longest"), [(2, 2, 300), (2, 4, 120), (3, 2, 70), (3, 4, 36)]
)
def test_a_salt_fails_less_than_half_of_the_time(eps, q, longest):
    """Codes of one width share their weights, so the longest of each is the worst."""
    shapes = (code_shape(n, eps, q) for n in range(1, longest))
    for shape in {shape.width: shape for shape in shapes if shape.searches}.values():
        bits = np.random.default_rng(0).integers(0, 2, (100, shape.message_bits), np.uint8)
        words = [twin.to_bits(word, q) for word in encode_in_coset(shape, bits).tolist()]
        salts = np.array(words)[:, shape.message_bits : -shape.width]
        assert salts.any(1).mean() < 0.4


def test_redundancy():
    assert IndelCode(200, 1).message_bits == 192
    assert IndelCode(200, 1, q=4).message_bits == 390
    assert IndelCode(200, 2).message_bits >= 200 - 36


@pytest.mark.parametrize("eps", [1, 2, 3])
def test_the_shortest_code_for_a_message(eps):
    for bits in range(2, 64 * eps + 1):
        n = shortest_code(bits, eps)
        assert IndelCode(n - 1, eps).message_bits < bits <= IndelCode(n, eps).message_bits
        assert n - bits <= 4 * eps * log2(bits) + 2 or bits < 20


def test_a_systematic_word_starts_with_its_message():
    code = IndelCode(150, 2, q=4, systematic=True)
    message = awkward_words(code.message_bits, 2)[-1:]
    assert twin.to_bits(code.encode(message)[0], 4)[: code.message_bits] == message[0].tolist()


@pytest.mark.parametrize(("eps", "systematic"), list(product((1, 2), (False, True))))
def test_a_foreign_symbol_is_an_insertion(eps, systematic):
    code = IndelCode(80, eps, systematic=systematic)
    word = code.encode(np.ones((1, code.message_bits), np.uint8))[0].tolist()
    received = [[256, *word], [-1, *word[1:]], [*word, *[2] * (eps + 1)], [], [0] * 10**5]
    bits, ok = code.decode(received)
    assert ok.tolist() == [True, eps == 2, False, False, False]
    assert bits[ok].all()
    assert not bits[~ok].any()


@pytest.mark.parametrize("systematic", [False, True])
def test_workers_and_empty_batches(systematic):
    code = IndelCode(100, 2, systematic=systematic)
    messages = np.random.default_rng(0).integers(0, 2, (40, code.message_bits))
    words = code.encode(messages, workers=3)
    assert np.array_equal(words, code.encode(messages))
    assert np.array_equal(code.decode(words[:, 1:-1], workers=2)[0], messages)
    assert code.encode(messages[:0]).shape == (0, 100)
    assert code.decode([])[0].shape == (0, code.message_bits)


@pytest.mark.parametrize(
    ("n", "eps", "q", "systematic"), list(product([1, 10**5], range(2, 9), [2, 4], [False, True]))
)
def test_the_nearest_length_that_an_error_names_works(n, eps, q, systematic):
    with pytest.raises(ParameterError) as raised:
        IndelCode(n, eps, q=q, systematic=systematic)
    nearest = int(re.search(r"needs n [<>]= (\d+)", str(raised.value))[1])
    assert IndelCode(nearest, eps, q=q, systematic=systematic).message_bits > 0
    with pytest.raises(ParameterError):
        IndelCode(nearest + (1 if n > 1 else -1), eps, q=q, systematic=systematic)


@pytest.mark.parametrize(
    "arguments", [{"eps": 0}, {"eps": 99}, {"eps": 1, "q": 3}, {"eps": 1, "systematic": "yes"}]
)
def test_bad_arguments(arguments):
    with pytest.raises(ParameterError, match=list(arguments)[-1]):
        IndelCode(100, **arguments)


def test_it_is_a_value():
    code = IndelCode(100, 2, q=4, systematic=True)
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))
