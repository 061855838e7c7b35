import math
import pickle
from itertools import combinations, groupby, pairwise, product

import numpy as np
import pytest

import setcode
from setcode import (
    Channel,
    ConcatenatedCode,
    DecodeError,
    EnzymaticCode,
    LimitedMagnitudeCode,
    ParameterError,
    Strands,
)
from setcode.block import BCH, MagnitudeCode
from setcode.codes.enzymatic.matching import UNMATCHED, find_equal, find_near
from setcode.codes.enzymatic.turns import TurnCode
from tests.codes.test_concatenated import messages
from tests.twins import ternary


def concatenated(M, s, L=40, eps=2, q=6, k_plus=1, k_minus=1):
    return ConcatenatedCode(M, MagnitudeCode(L, eps, q=q, k_plus=k_plus, k_minus=k_minus), s=s)


RUN_CODES = [
    concatenated(1, 0, L=7, eps=1),
    concatenated(2, 1),
    concatenated(81, 0),
    concatenated(243, 2, q=2, k_minus=0),
    concatenated(244, 100, L=41, q=9, k_plus=0, k_minus=3),
    concatenated(30, 5, L=9, eps=1, q=256),
    LimitedMagnitudeCode(100, 100, t=3, eps=2, q=4, k_plus=1),
    LimitedMagnitudeCode(300, 60, t=40, eps=1, q=6, k_plus=1, k_minus=1),
    LimitedMagnitudeCode(300, 100, t=5, eps=2, q=7, k_plus=1, k_minus=1, edition=2),
]


def runs(sequence):
    return [[letter, len(list(group))] for letter, group in groupby(sequence)]


def spelled(run_list):
    return "".join(letter * length for letter, length in run_list)


def turns(sequence):
    letters = [0] + ["ACGT".index(letter) for letter, _ in runs(sequence)]
    return [(after - before - 1) % 4 for before, after in pairwise(letters)]


@pytest.mark.parametrize("alphabet", [2, 4])
@pytest.mark.parametrize("run_code", RUN_CODES, ids=repr)
def test_the_whole_budget(run_code, alphabet):
    code = EnzymaticCode(run_code, alphabet=alphabet)
    assert (code.M, code.L, code.q) == (run_code.M, run_code.L, run_code.q)
    for seed, data in enumerate(messages(code)):
        strands = code.encode(data)
        assert (strands.q, len(set(strands))) == (alphabet, code.M)
        received = code.channel.transmit(strands, seed)
        assert code.decode(received) == code.decode(list(received) * 2) == data
        assert code.correct(received) == strands
    ones = np.ones(code.message_bits, np.uint8)
    assert code.decode_bits(code.channel.transmit(code.encode_bits(ones), 0)).all()


@pytest.mark.parametrize("run_code", RUN_CODES, ids=repr)
def test_binary_sequences_spell_out_the_run_codes_strands(run_code):
    data, shortest = messages(run_code)[-1], 1 + run_code.channel.k_minus
    expected = [
        spelled(("10"[i % 2], symbol + shortest) for i, symbol in enumerate(row))
        for row in np.asarray(run_code.encode(data)).tolist()
    ]
    code = EnzymaticCode(run_code, alphabet=2)
    assert list(code.encode(data)) == expected
    assert code.redundancy == run_code.redundancy


@pytest.mark.parametrize(("M", "L", "s"), [(2, 9, 1), (9, 21, 8), (10, 14, 3), (100, 43, 12)])
def test_the_letters_form_a_ternary_reed_solomon_word(M, L, s):
    code = EnzymaticCode(concatenated(M, s, L=L, eps=1, q=30))
    rows = [turns(sequence) for sequence in code.encode(messages(code)[-1])]
    assert ternary.is_codeword(rows, s)
    assert not ternary.is_codeword(rows, s + 1)


@pytest.mark.parametrize(("M", "s"), [(1, 0), (2, 1), (100, 7), (10**5, 8), (10**8, 10**6)])
def test_the_letters_lose_under_two_bits(M, s):
    code = EnzymaticCode(concatenated(M, s, L=100))
    carried = code.message_bits - code.run_code.message_bits
    assert 0 <= (M - s) * 100 * math.log2(3) - carried < 2
    words = M * 100 * math.log2(18) - math.lgamma(M + 1) / math.log(2)
    assert code.redundancy == pytest.approx(words - code.message_bits, abs=0.01)


def test_the_channel_resizes_exactly_eps_runs_and_keeps_the_letters():
    code = EnzymaticCode(concatenated(200, 7, q=10, k_plus=2, k_minus=2))
    assert isinstance(code.channel, Channel)
    sent = {tuple(turns(x)): runs(x) for x in code.encode(messages(code)[-1])}
    received = code.channel.transmit([spelled(row) for row in sent.values()], seed=5)
    moves = np.array(
        [
            [a[1] - b[1] for a, b in zip(runs(x), sent[tuple(turns(x))], strict=True)]
            for x in received
        ]
    )
    assert np.count_nonzero(moves, axis=1).tolist() == [2] * 193
    assert set(moves.flat) == {-2, -1, 0, 1, 2}


def test_a_small_code_survives_every_loss_with_an_error_in_every_run():
    code = EnzymaticCode(concatenated(4, 2, L=10, eps=1, q=6))
    for data in messages(code)[::3]:
        sent = list(code.encode(data))
        for kept in (rows for count in (2, 3, 4) for rows in combinations(sent, count)):
            for place, move in product(range(10), (-1, 1)):
                received = [runs(sequence) for sequence in kept]
                for i, row in enumerate(received):
                    row[(place + 3 * i) % 10][1] += move * (-1) ** i
                assert code.decode(map(spelled, received)) == data


@pytest.mark.parametrize("lost", [slice(300), slice(-300, None), slice(0, 3000, 10)], ids=str)
def test_losses_in_the_data_or_the_checks_and_errors_at_both_ends(lost):
    code = EnzymaticCode(concatenated(3000, 300))
    for data in messages(code)[::2]:
        sent = list(code.encode(data, workers=2))
        del sent[lost]
        assert code.decode([x[1:] + x[-1] for x in sent], workers=2) == data


def test_a_sequence_that_synthesis_cannot_make_is_a_loss():
    code = EnzymaticCode(concatenated(50, 5))
    data = messages(code)[-1]
    sent = list(code.encode(data))
    last_run = runs(sent[2])[-1][1]
    broken = [
        spelled(runs(sent[0])[1:]),
        "A" + sent[1],
        sent[2][:-last_run] + "N" * last_run,
        sent[3] + sent[3][-1] * 65536,
        "",
    ]
    assert code.decode(broken + sent[5:]) == data
    with pytest.raises(DecodeError, match="45 of the 49 sequences received consist of 40 runs"):
        code.decode(broken + sent[6:])


def test_wrong_letters_are_noticed_while_checks_are_spare():
    code = EnzymaticCode(concatenated(50, 3))
    data = messages(code)[-1]
    sent = list(code.encode(data))
    relettered = [x.translate(str.maketrans("CGT", "GTC")) for x in sent]
    with pytest.raises(DecodeError, match="letters fail their checks"):
        code.decode(sent[2:-1] + relettered[-1:])
    assert code.decode(sent + relettered[10:13]) == data
    with pytest.raises(DecodeError, match="4 strands are missing or in dispute"):
        code.decode(sent + relettered[10:14])


@pytest.mark.parametrize("alphabet", [2, 4])
@pytest.mark.parametrize("run_code", RUN_CODES[1:], ids=repr)
def test_junk_is_refused(run_code, alphabet):
    code = EnzymaticCode(run_code, alphabet=alphabet)
    flat = np.tile(1 - np.arange(code.L) % 2, (code.M, 1))
    for junk in ([], [""], ["hello"] * 100, flat[:, 1:], flat - 3, np.empty((0, 0), np.uint8)):
        with pytest.raises(DecodeError):
            code.decode(junk)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(
    ("M", "L", "s"),
    [(7000, 100, 1), (730, 17, 728), (2200, 64, 729), (6561, 15, 6560), (60_000, 21, 500)],
)
def test_the_ternary_code_restores_any_rows(M, L, s, workers):
    code, random = TurnCode(M, L, s), np.random.default_rng(M)
    digits = [random.integers(run.radix, size=run.length, dtype=np.uint64) for run in code.digits]
    table = code.encode(digits, 1)
    known = random.permutation(M) >= s
    table[~known] = 0
    assert all(map(np.array_equal, code.decode(table, known, workers), digits))


def test_equal_rows_are_found_when_only_their_last_words_differ():
    sent = np.array([[7, 2], [7, 1], [3, 1], [7, 1]], np.uint64)
    received = np.array([[7, 1], [3, 2], [3, 1], [7, 2], [7, 1], [3, 2]], np.uint64)
    assert find_equal(sent, received).tolist() == [1, UNMATCHED, 2, 0, 1, UNMATCHED]


def test_near_rows_are_found_when_they_share_their_only_clean_block():
    sent = np.zeros((6, 8), np.int16)
    sent[:, 1::2] = 3 * np.arange(6)[:, None]
    received = sent[::-1].copy()
    received[1:, 1] -= 1
    received = np.vstack([received, np.full(8, 1, np.int16)])
    source = find_near(Strands(sent, 16), received, Channel(0, 5, 1, "LM", 1, 1))
    assert source.tolist() == [5, 4, 3, 2, 1, 0, UNMATCHED]


def test_pickle_and_repr():
    code = EnzymaticCode(concatenated(50, 3), alphabet=2)
    names = {**vars(setcode), **vars(setcode.block)}
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code), names)
    assert pickle.loads(pickle.dumps(code.channel)) == code.channel


@pytest.mark.parametrize(
    ("run_code", "alphabet", "message"),
    [
        (concatenated(50, 3), 3, "alphabet=3 must be one of 2, 4"),
        (None, 4, "must be a LimitedMagnitudeCode"),
        (ConcatenatedCode(50, BCH(100, 2)), 4, "over a MagnitudeCode"),
        (EnzymaticCode(concatenated(50, 3)), 4, "must be a LimitedMagnitudeCode"),
        (ConcatenatedCode(50, MagnitudeCode(50, 1, q=4, k_plus=1), t=1), 2, "it needs t = 0"),
        (concatenated(10**4, 2, L=8, eps=1, q=255), 4, "L >= 9"),
    ],
)
def test_bad_parameters(run_code, alphabet, message):
    with pytest.raises(ParameterError, match=message):
        EnzymaticCode(run_code, alphabet=alphabet)
