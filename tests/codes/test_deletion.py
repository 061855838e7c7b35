import pickle
import re
from functools import reduce
from itertools import product
from math import log2
from operator import xor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import Channel, DecodeError, DeletionCode, ParameterError
from setcode.block import DeletionHash
from tests.block.edits import awkward_words, edited, random_edits
from tests.twins import indel as twin
from tests.twins.format import binary, unpack


def words_of(strands):
    return list(map(tuple, np.asarray(strands).tolist()))


def replaced(words, row, word):
    return [word, *words[:row], *words[row + 1 :]]


def explains(sent, received, eps):
    lost, gained = set(sent) - set(received), set(received) - set(sent)
    if len(lost) != 1 or len(gained) != 1:
        return not lost and not gained
    (word,), (short,) = lost, gained
    return twin.distance(word, short) == len(word) - len(short) <= eps


def outcome(code, received):
    try:
        return code.decode_bits(received).tolist()
    except DecodeError:
        return None


@pytest.mark.parametrize(
    "code",
    [DeletionCode(1, 7, eps=1), DeletionCode(1, 8, eps=2), DeletionCode(2, 5, eps=1)],
    ids=repr,
)
def test_every_set_is_decoded_if_and_only_if_the_channel_can_give_it(code):
    expected = {}
    for message in product((0, 1), repeat=code.message_bits):
        words = words_of(code.encode_bits(message))
        for row, count in product(range(code.M), range(code.eps + 1)):
            for short in twin.subsequences(words[row], count):
                assert (
                    expected.setdefault(frozenset(replaced(words, row, short)), message) == message
                )
    whole = list(product(range(code.q), repeat=code.L))
    lengths = range(code.L - code.eps - 1, code.L + 1)
    firsts = [word for n in lengths for word in product(range(code.q), repeat=n)]
    for received in product(firsts, *[whole] * (code.M - 1)):
        message = expected.get(frozenset(received))
        assert outcome(code, received) == (None if message is None else list(message))


@pytest.mark.parametrize(
    "code",
    [
        DeletionCode(5, 16, eps=1),
        DeletionCode(8, 9, eps=1, q=4),
        DeletionCode(3, 36, eps=2),
        DeletionCode(2, 21, eps=2, q=4),
    ],
    ids=repr,
)
def test_every_deletion_pattern_is_corrected(code):
    for message in awkward_words(code.message_bits, 2)[[0, 1, -1] if code.eps == 1 else [-1]]:
        words = words_of(code.encode_bits(message))
        for row, count in product(range(code.M), range(code.eps + 1)):
            for short in twin.subsequences(words[row], count):
                assert outcome(code, replaced(words, row, short)) == message.tolist()


@pytest.mark.parametrize(
    ("M", "L", "eps", "q"), [(600, 200, 1, 2), (257, 130, 1, 4), (9, 200, 2, 2), (3, 56, 3, 2)]
)
def test_awkward_messages_survive_deletions_in_the_mark_and_at_the_ends(M, L, eps, q):
    code, mark = DeletionCode(M, L, eps=eps, q=q), -(-twin.ceil_log2(M) // (q // 2))
    for message in awkward_words(code.message_bits, 2)[[0, 1, 2, -1]]:
        table = np.asarray(code.encode_bits(message))
        assert len(np.unique(table, axis=0)) == M
        for row, places in product(
            (0, M - 2, M - 1), ([0] * 3, [mark - 1] * 3, [L] * 3, [L, 0, 9])
        ):
            short = edited(table[row], places[:eps], [None] * eps)
            assert np.array_equal(code.decode_bits(replaced(list(table), row, short)), message)


@given(st.integers(1, 70), st.integers(16, 140), st.sampled_from([2, 4]), st.integers(0, 2**32))
def test_whatever_is_decoded_explains_what_was_received(M, L, q, seed):
    rng = np.random.default_rng(seed)
    eps = 2 if 45 <= L <= 70 and M < 20 else 1
    code = DeletionCode(M, L, eps=eps, q=q)
    message = rng.integers(0, 2, code.message_bits)
    strands = code.encode_bits(message)
    assert np.array_equal(code.decode_bits(code.channel.transmit(strands, seed=seed)), message)

    received = words_of(strands)
    for row in (rng.integers(M), rng.choice([0, M - 1])):
        received[row] = tuple(random_edits(received[row], rng.integers(eps + 2), q, rng))
        if (bits := outcome(code, received)) is not None:
            assert explains(words_of(code.encode_bits(bits)), received, eps)


@pytest.mark.parametrize(("M", "L", "eps", "q"), [(20, 60, 1, 2), (20, 40, 1, 4), (4, 40, 2, 2)])
def test_the_strands_are_as_documented(M, L, eps, q):
    code = DeletionCode(M, L, eps=eps, q=q)
    message = awkward_words(code.message_bits, 2)[-1]
    *ordinary, marked = words_of(code.encode_bits(message))
    mark = (q - 1,) * -(-twin.ceil_log2(M) // (q // 2))
    assert ordinary == sorted(ordinary)
    assert [word[: len(mark)] == mark for word in [*ordinary, marked]] == [False] * (M - 1) + [True]

    h, n = DeletionHash(L, eps, q), L - len(mark)
    _, room, width = twin.code_form(n, eps, q, repetition=False)
    coset_bits = twin.vt_modulus(n, q).bit_length() - 1 if eps == 1 else width
    high, coset = divmod(reduce(xor, map(h, ordinary)), 2**coset_bits)
    bits = twin.bits_of(high, h.bits - coset_bits)
    payload, A = room - len(bits), 2 * twin.ceil_log2(M) + 2
    B, universe = L * q // 2 - A, 2**A - 2 ** (A - len(mark) * q // 2)
    text = "".join(map(str, message))
    addresses, _, plain = unpack(text, M - 1, universe, [], (M - 1) * B + payload)
    rows = [binary(address, A) + plain[i * B :][:B] for i, address in enumerate(addresses)]
    assert ordinary == [twin.to_word(list(map(int, row)), q) for row in rows]

    bits += map(int, plain[(M - 1) * B :])
    tail = (
        twin.vt_encode(bits, n, q, coset)
        if eps == 1
        else twin.salted_encode(bits, eps, q, width, coset)
    )
    assert marked == mark + tail


@pytest.mark.parametrize(("M", "q"), list(product([2, 1000, 2**13 + 1, 10**6], [2, 4])))
def test_redundancy(M, q):
    assert DeletionCode(M, 200, eps=1, q=q).redundancy <= log2(201) + 8
    assert DeletionCode(M, 200, eps=2, q=q).redundancy <= 4 * 2 * log2(200)


def test_bytes_repeats_workers_and_correct():
    code = DeletionCode(50, 80, eps=2, q=4)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    strands = code.encode(data, workers=3)
    received = list(code.channel.transmit(strands, seed=1))
    assert strands == code.encode(data) == code.correct(received)
    assert code.decode(received * 2 + received[:7], workers=2) == data


def test_damage_past_the_budget_is_named():
    code = DeletionCode(30, 60, eps=1)
    first, second, *rest, marked = code.encode(bytes(code.message_bytes))
    flipped = first[:-1] + "10"[int(first[-1])]
    for received, reason in [
        ([], "0 of them are different"),
        ([second, *rest, marked], "29 of them are different"),
        ([first[2:], second, *rest, marked], "one has 58 symbols"),
        (["N" + first[2:], second, *rest, marked], "outside the alphabet"),
        ([first[1:], "1" + second[2:], *rest, marked], "more than one is damaged"),
        ([flipped, second, *rest, marked], "wrong sum"),
        ([first, flipped, *rest, marked], "share their addresses"),
        ([first, second, *rest, "11110" + marked[5:]], "0 of them carry the mark"),
        (["1" * 60, second, *rest, marked], "2 of them carry the mark"),
    ]:
        with pytest.raises(DecodeError, match=reason):
            code.decode(received)


@pytest.mark.parametrize(("M", "eps", "q"), list(product([1, 2, 100, 10**4], [1, 2, 3], [2, 4])))
def test_the_shortest_length_that_an_error_names_works(M, eps, q):
    with pytest.raises(ParameterError) as raised:
        DeletionCode(M, 1, eps=eps, q=q)
    L = int(re.search(r"needs L >= (\d+)", str(raised.value))[1])
    with pytest.raises(ParameterError):
        DeletionCode(M, L - 1, eps=eps, q=q)
    code = DeletionCode(M, L, eps=eps, q=q)
    if eps == 1 or M <= 2:
        message = np.ones(code.message_bits, np.uint8)
        received = code.channel.transmit(code.encode_bits(message), seed=0)
        assert np.array_equal(code.decode_bits(received), message)


@pytest.mark.parametrize(
    ("M", "L", "eps", "q", "message"),
    [
        (10, 200, 0, 2, "eps >= 1"),
        (10, 200, 1, 3, "q=3"),
        (0, 200, 1, 2, "M >= 1"),
        (10, 200, 5, 2, r'about .* s and .* GB.*L <= \d+ or eps <= 4.*addresses="tags"'),
        (10**6, 200, 3, 2, r'about \d+ CPU hours.*it needs M <= \d+.*addresses="tags"'),
        (10, 30, 8, 2, "too short.*it needs eps <= 1"),
    ],
)
def test_bad_arguments(M, L, eps, q, message):
    with pytest.raises(ParameterError, match=message):
        DeletionCode(M, L, eps=eps, q=q)


@pytest.mark.parametrize(("eps", "q"), list(product([2, 3, 5, 8], [2, 4])))
def test_every_remedy_that_an_error_names_works(eps, q):
    for M, L in product([2, 1000, 10**8], [1, 60, 200, 10**5]):
        arguments = {"M": M, "L": L, "eps": eps, "q": q}
        try:
            DeletionCode(**arguments)
        except ParameterError as error:
            remedies = str(error).partition("it needs")[2].split(" or ")
        else:
            continue
        for remedy in remedies:
            changes = {name: int(n) for name, n in re.findall(r"(\w+) [<>]= (\d+)", remedy)}
            assert DeletionCode(**arguments | changes).message_bits > 0


def test_it_is_a_value_that_knows_its_cost():
    code = DeletionCode(10**6, 200, eps=2, q=4)
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))
    assert code.channel == Channel(0, 1, 2, "D")
    assert code.seconds_estimate() > 100 * DeletionCode(10**6, 200, eps=1).seconds_estimate()
