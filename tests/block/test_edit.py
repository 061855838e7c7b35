import pickle
from itertools import product

import numpy as np
import pytest

from setcode import Channel, ConcatenatedCode, ParameterError, Strands
from setcode.block import EditCode
from tests.block.edits import awkward_words
from tests.twins import edit as twin


@pytest.mark.parametrize(("n", "q"), [*product(range(4, 12), [2]), (4, 4), (5, 4), (6, 4)])
def test_every_word_is_decoded_if_and_only_if_it_is_one_edit_from_a_codeword(n, q):
    code, entries = EditCode(n, q), q + (n < 9)  # q itself is outside the alphabet
    messages, expected = list(product((0, 1), repeat=code.message_bits)), {}
    for message, word in zip(messages, code.encode(messages).tolist(), strict=True):
        for near in twin.ball(tuple(word), entries):
            assert expected.setdefault(near, message) == message
    for length in range(n - 2, n + 2):
        words = list(product(range(entries), repeat=length))
        bits, ok = code.decode(np.array(words))
        found = {words[row]: tuple(bits[row]) for row in np.flatnonzero(ok)}
        assert found == {word: expected[word] for word in expected if len(word) == length}
        assert not bits[~ok].any()


@pytest.mark.parametrize("q", [2, 4])
@pytest.mark.parametrize("n", [15, 31, 32, 33, 63, 64, 65, 127, 128, 129, 200])
def test_every_edit_of_awkward_words_is_corrected(n, q):
    code = EditCode(n, q)
    for message in awkward_words(code.message_bits, 2)[[0, 1, 2, -1]].tolist():
        word = twin.encode(message, n, q)
        assert code.encode([message]).tolist() == [list(word)]
        bits, ok = code.decode(list(map(np.array, twin.ball(word, q + 1))))
        assert ok.all()
        assert (bits == message).all()


@pytest.mark.parametrize(("n", "q"), list(product([9, 64, 150], [2, 4])))
def test_whatever_is_decoded_after_two_edits_is_one_edit_from_its_codeword(n, q):
    code, rng = EditCode(n, q), np.random.default_rng(n)
    sent = Strands(code.encode(rng.integers(0, 2, (150, code.message_bits))), q)
    received = Channel(t=150, eps=2).transmit(sent, seed=n)
    bits, ok = code.decode(received)
    assert not ok.all()
    for row, word in zip(np.flatnonzero(ok), code.encode(bits[ok]).tolist(), strict=True):
        assert tuple(received[[row]].words().symbols) in twin.ball(tuple(word), q)


@pytest.mark.parametrize("q", [2, 4])
def test_the_longest_words(q):
    code = EditCode(10**5, q)
    messages = awkward_words(code.message_bits, 2)[[1, -1]]
    words = code.encode(messages)
    for received in words[:, 1:], words[:, :-1], np.insert(words, 77_777, 9, axis=1):
        assert np.array_equal(code.decode(received)[0], messages)


@pytest.mark.parametrize(("q", "most"), [(2, 9.5e6), (4, 19e6)])
def test_it_is_an_inner_code_for_any_edit(q, most):
    assert ConcatenatedCode(10**6, EditCode(200, q=q)).redundancy <= most
    code = ConcatenatedCode(500, EditCode(60, q=q), s=3)
    assert code.channel == Channel(3, 497, 1, "L")
    assert pickle.loads(pickle.dumps(code)) == code
    data = bytes(code.message_bytes)
    received = code.channel.transmit(code.encode(data, workers=2), seed=0)
    assert code.decode(list(received) * 2, workers=2) == data


@pytest.mark.parametrize(
    ("n", "q", "remedy"), [(3, 2, "n >= 4"), (9, 3, "2, 4"), (10**6, 2, "n <=")]
)
def test_bad_arguments(n, q, remedy):
    with pytest.raises(ParameterError, match=remedy):
        EditCode(n, q)
