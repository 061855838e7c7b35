import math
import pickle
from itertools import combinations

import numpy as np
import pytest

from setcode import Channel, ConcatenatedCode, DecodeError, ParameterError, SequenceCode, Strands
from setcode.block import BCH, IndelCode, MagnitudeCode

INNER_CODES = [
    BCH(100, 2),
    BCH(60, 3, q=4),
    IndelCode(80, 1),
    IndelCode(50, 1, q=4),
    IndelCode(100, 2),
    MagnitudeCode(50, 2, q=6, k_plus=1, k_minus=1),
    MagnitudeCode(40, 1, q=7, k_plus=3),
]


def messages(code):
    size = code.message_bytes
    return [
        bytes(size),
        b"\xff" * size,
        (b"ab" * size)[:size],
        np.random.default_rng(0).bytes(size),
    ]


def rows_of(strands):
    words = strands.words()
    return np.split(words.symbols, words.offsets[1:-1])


@pytest.mark.parametrize("inner", INNER_CODES, ids=repr)
@pytest.mark.parametrize(("M", "s"), [(1, 0), (2, 1), (300, 0), (300, 2), (300, 40)])
def test_every_strand_may_be_damaged(M, s, inner):
    code = ConcatenatedCode(M, inner, s=s)
    assert code.channel == Channel(s, M - s, inner.eps, inner.errors, inner.k_plus, inner.k_minus)
    for seed, data in enumerate(messages(code)):
        strands = code.encode(data)
        assert len(set(strands)) == M
        assert np.asarray(strands).shape == (M, inner.n)
        received = code.channel.transmit(strands, seed)
        assert code.decode(received) == data
        assert code.correct(received) == strands


@pytest.mark.parametrize("inner", INNER_CODES, ids=repr)
def test_a_strand_is_the_inner_word_of_an_outer_strand(inner):
    code, outer = (
        ConcatenatedCode(50, inner, s=2, t=1),
        SequenceCode(50, inner.message_bits, s=2, t=1),
    )
    bits = np.random.default_rng(1).integers(2, size=outer.message_bits)
    strands = code.encode_bits(bits)
    assert np.array_equal(strands, inner.encode(np.asarray(outer.encode_bits(bits))))
    assert np.array_equal(code.decode_bits(strands), bits)


def test_a_small_code_survives_every_loss_with_an_error_in_every_place():
    code = ConcatenatedCode(5, BCH(20, 1), s=2)
    for data in messages(code):
        sent = np.asarray(code.encode(data))
        for kept in (rows for count in (3, 4, 5) for rows in combinations(range(5), count)):
            for place in range(20):
                received = sent[list(kept)]
                received[np.arange(len(kept)), (place + 7 * np.array(kept)) % 20] ^= 1
                assert code.decode(received) == data


@pytest.mark.parametrize("lost", [slice(8), slice(-8, None)], ids=["first rows", "check rows"])
@pytest.mark.parametrize("places", [[0, 1], [30, 31], [183, 184], [198, 199], [0, 199]], ids=str)
def test_errors_in_the_addresses_the_tags_and_the_checks(lost, places):
    code = ConcatenatedCode(20_000, BCH(200, 2), s=8)
    for data in messages(code)[::2]:
        received = np.delete(np.asarray(code.encode(data)), lost, axis=0)
        received[:, places] ^= 1
        assert code.decode(received[::-1]) == data


def test_entries_pushed_out_of_the_alphabet():
    code = ConcatenatedCode(2000, MagnitudeCode(100, 2, q=6, k_plus=1, k_minus=1), s=3)
    for data in messages(code):
        received = np.asarray(code.encode(data), np.int8)[3:]
        rows = np.arange(len(received))
        lowest, highest = received.argmin(axis=1), received.argmax(axis=1)
        received[rows, lowest] -= 1
        received[rows, highest] += 1
        assert (received.min(), received.max()) == (-1, 6)
        assert code.decode(received) == data


def test_insertions_and_deletions_at_both_ends():
    code = ConcatenatedCode(400, IndelCode(100, 1, q=4), s=2)
    edits = [lambda x: x[1:], lambda x: x[:-1], lambda x: "T" + x, lambda x: x + "A"]
    for data in messages(code):
        assert code.decode([edits[i % 4](x) for i, x in enumerate(code.encode(data)[2:])]) == data


@pytest.mark.parametrize("inner", INNER_CODES, ids=repr)
def test_a_flagged_strand_costs_one_and_a_wrong_one_two(inner):
    code = ConcatenatedCode(100, inner, s=3, t=2)
    data = messages(code)[-1]
    sent = rows_of(code.encode(data))
    flagged = [row[: inner.n // 2] for row in sent]
    wrong = list(inner.encode(np.random.default_rng(2).integers(2, size=(4, inner.message_bits))))
    assert code.decode(sent[7:] + flagged) == data
    assert code.decode(sent[5:] + wrong[:2] + flagged[:3]) == data
    with pytest.raises(DecodeError, match="8 of the 100 strands received were beyond the inner"):
        code.decode(sent[8:] + flagged[:8])
    with pytest.raises(DecodeError):
        code.decode(sent[4:] + wrong)


def test_many_noisy_copies_of_each_strand():
    code = ConcatenatedCode(500, BCH(100, 2, q=4), s=4)
    data = messages(code)[-1]
    strands = code.encode(data)[4:]
    noise = Channel(t=len(strands), eps=2, errors="S")
    assert (
        code.decode([x.lower() for seed in range(3) for x in noise.transmit(strands, seed)]) == data
    )


@pytest.mark.parametrize("inner", INNER_CODES[:4] + INNER_CODES[5:6], ids=repr)
def test_workers_change_nothing(inner):
    code = ConcatenatedCode(40_000, inner, s=5)
    data = messages(code)[-1]
    strands = code.encode(data, workers=3)
    assert strands == code.encode(data)
    assert code.decode(code.channel.transmit(strands, 1), workers=3) == data


def test_redundancy_is_within_corollary_11():
    code = ConcatenatedCode(10**6, BCH(200, 2), s=8)
    assert code.redundancy <= 10**6 * 2 * (math.ceil(math.log2(184)) + 1) + 8 * 184
    assert code.redundancy == pytest.approx(16 * 10**6 + code.outer.redundancy, abs=0.01)


@pytest.mark.parametrize("inner", INNER_CODES, ids=repr)
def test_junk_is_refused(inner):
    code = ConcatenatedCode(100, inner, s=3)
    noise = np.random.default_rng(3).integers(inner.q, size=(100, inner.n))
    for junk in ([], [""], ["hello"] * 100, noise, noise[:, 1:], noise - 500, Strands(noise, 256)):
        with pytest.raises(DecodeError):
            code.decode(junk)


def test_pickle_and_repr():
    code = ConcatenatedCode(100, BCH(100, 2, q=4), s=3, t=1)
    code.encode(bytes(code.message_bytes))
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"M": 0}, "M >= 1"),
        ({"M": 10**12}, "M <= "),
        ({"s": -1}, "s >= 0"),
        ({"t": 1.0}, "must be an integer"),
        ({"s": 1000}, "delta <= 999"),
        ({"M": 10**6, "inner": IndelCode(200, 3)}, r"\d+ CPU hours.*it needs M <= \d+.*tags"),
        ({"inner": "BCH"}, "must be a block code"),
        ({"inner": BCH(15, 2)}, r"inner=BCH\(n=15, eps=2\).*L >= \d+"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(ParameterError, match=message):
        ConcatenatedCode(**{"M": 1000, "inner": BCH(100, 2), **arguments})
