"""`SubstitutionCode` with lost strands as well."""

import pickle
import random
import re
from itertools import combinations, product

import numpy as np
import pytest

from setcode import Channel, DecodeError, ParameterError, SubstitutionCode
from setcode.block import IndelCode
from setcode.bodies.tensor import TensorBody
from tests.codes.messages import KINDS, message, sent_if_any
from tests.twins import format as twin


def shortest(M, **budget):
    """By following the errors' advice."""
    L = budget["eps"]
    while True:
        try:
            return SubstitutionCode(M, L, **budget).L
        except ParameterError as error:
            L = int(re.search(r"needs L >= (\d+)", str(error))[1])


@pytest.mark.parametrize(
    "code",
    [
        SubstitutionCode(7, 20, s=1, t=1, eps=1),
        SubstitutionCode(40, 150, s=3, t=3, eps=2),
        SubstitutionCode(20, 40, s=2, t=2, eps=2, q=8),
        SubstitutionCode(20, 13, s=2, t=1, eps=1, q=4),
        SubstitutionCode(300, 16, s=2, t=1, eps=2, q=256),
        SubstitutionCode(130, 60, s=1, t=1, eps=1, q=4, addresses="header"),
    ],
    ids=repr,
)
@pytest.mark.parametrize("kind", ["zeros", "random"])
def test_strands_follow_the_documented_format(code, kind):
    bits, scheme, b = message(code, kind), code._layout.addresses, code.q.bit_length() - 1
    indel_code = IndelCode(scheme.header_rows, 3) if scheme.header_rows else None
    shape = code.M, code.L, b, code.channel.t, code.channel.eps, scheme.name, scheme.address_bits
    rows = twin.substitution_rows("".join(map(str, bits)), *shape, indel_code, code.channel.s)
    assert np.asarray(code.encode_bits(bits)).tolist() == [twin.symbols_of(row, b) for row in rows]


@pytest.mark.parametrize(
    ("M", "L", "s", "q", "rows"), [(7, 22, 1, 2, range(7)), (9, 11, 2, 4, [0, 6, 7, 8])]
)
def test_every_substitution_with_any_of_these_rows_lost(M, L, s, q, rows):
    code = SubstitutionCode(M, L, s=s, t=1, eps=1, q=q)
    bits = message(code, "zeros")
    sent = np.asarray(code.encode_bits(bits))
    for lost in combinations(rows, s):
        kept = np.delete(sent, lost, 0)
        for row, place in product(range(M - s), range(L)):
            received = kept.copy()
            received[row, place] ^= 1 + (row + place) % (q - 1)
            assert np.array_equal(code.decode_bits(received), bits)


def damaged(code, sent, rng, s, t, eps):
    """Favours the check rows. Moves a strand towards another's prefix, or hits one of its parts."""
    layout, b = code._layout, code.q.bit_length() - 1
    rows = rng.choice([range(code.M), range(s + t), range(code.M)[-2 * layout.body.checks - 1 :]])
    hit, received = rng.sample(rows, s + t), sent.copy()
    address, prefix = layout.addresses.address_bits // b, layout.addresses.prefix_bits // b
    for row in hit[s:]:
        others = [other for other in rng.choice([hit, range(code.M)]) if other != row] or [row - 1]
        other = others[np.argmin((sent[others, :address] != sent[row, :address]).sum(1))]
        if rng.random() < 0.4:
            places = np.flatnonzero(sent[row] != sent[other])[:eps]
            received[row, places] = sent[other, places]
        else:
            start = rng.choice([address - 1, prefix - 1, prefix, rng.randrange(code.L), code.L])
            start = min(start, code.L - eps)
            received[row, start : start + eps] ^= rng.randrange(1, code.q)
    return np.delete(received, hit[:s], 0)


def explains(code, sent, received):
    received, channel = np.unique(received, axis=0), code.channel
    distances = (received[:, np.newaxis] != sent).sum(2)
    return (
        code.M - channel.s <= len(set(distances.argmin(1))) == len(received)
        and distances.min(1).max() <= channel.eps
        and np.count_nonzero(distances.min(1)) <= channel.t
    )


@pytest.mark.parametrize("seed", range(60))
def test_aimed_errors_at_random_sizes(seed):
    rng = random.Random(seed)
    s, t, eps = rng.randint(1, 6), rng.randint(1, 6), rng.randint(1, 4)
    M = 2 * (s + 2 * t) + rng.choice([1, 2, rng.randint(3, 200)])
    budget = {"s": s, "t": t, "eps": eps, "q": rng.choice([2, 2, 4, 4, 8, 32])}
    L = shortest(M, **budget) + rng.choice([0, rng.randrange(25), rng.randrange(200)])
    code = SubstitutionCode(M, L, **budget)
    bits = message(code, rng.choice(KINDS))
    sent = np.asarray(code.encode_bits(bits))
    for _ in range(5):
        received = damaged(code, sent, rng, rng.choice([s, s, rng.randrange(s)]), t, eps)
        assert np.array_equal(code.decode_bits(np.vstack([received[::-1], received[-9:]])), bits)
        excess = rng.choice(
            [(s + 1, 0, 1), (s - 1, t + 1, 1), (0, 1, eps + 1), (s, t, 2 * eps + 1)]
        )
        received = damaged(code, sent, rng, *excess)
        found = sent_if_any(code, received)
        assert found is None or explains(code, np.asarray(found), received)


@pytest.mark.parametrize("length", range(38, 48))
def test_bodies_on_both_sides_of_a_head_too_narrow_for_its_checks(length):
    body, rng = TensorBody(100, length, 2, 2, 1, 7), np.random.default_rng(length)
    sent = np.array([rng.integers(2**width, size=100, dtype=np.uint64) for width in body.widths])
    sent[body.free_columns :, -4:], sent[:, -2:] = 0, 0
    body.fill_checks(sent, 1)
    received = sent.copy()
    received[:, [5, 99]] = 0
    received[0, 97] ^= np.uint64(3 << body.widths[0] - 2)
    assert body.repair(received, np.array([5, 99], np.uint64), 1).tolist() == [97]
    assert np.array_equal(received, sent)


def test_the_header_survives_a_loss_among_its_rows():
    code = SubstitutionCode(130, 60, s=1, t=1, eps=1, q=4, addresses="header")
    bits, rng = message(code, "zeros"), random.Random(0)
    sent = np.asarray(code.encode_bits(bits))
    for _ in range(12):
        assert np.array_equal(code.decode_bits(damaged(code, sent, rng, 1, 1, 1)), bits)


def test_redundancy():
    assert SubstitutionCode(10**6, 200, s=1, t=8, eps=1).redundancy <= 1750
    assert SubstitutionCode(10**6, 200, s=1, t=100, eps=1).redundancy <= 17_800
    for M, L, q in product([100, 10**4, 10**6], [100, 1000], [2, 4]):
        none, four = (SubstitutionCode(M, L, s=s, t=4, eps=2, q=q).redundancy for s in (0, 4))
        assert four - none <= 4.2 * L * q / 2, "a loss costs about one strand"


def test_workers_and_values():
    code = SubstitutionCode(40_000, 90, s=30, t=20, eps=1, q=4)
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))
    assert code.channel == Channel(30, 20, 1, "S")
    data = bytes(code.message_bytes)
    sent = code.encode(data, workers=3)
    assert sent == code.encode(data)
    assert code.decode(code.channel.transmit(sent, seed=0), workers=3) == data
    assert (
        repr(SubstitutionCode(9, 30, s=0, t=1, eps=1)) == "SubstitutionCode(M=9, L=30, t=1, eps=1)"
    )
    for received in [], sent[31:], ["A" * 90, *sent[1:]]:
        with pytest.raises(DecodeError):
            code.decode(received)


@pytest.mark.parametrize(
    "changes",
    [{"s": 600}, {"s": 10**30}, {"s": -1}, {"t": 250}, {"L": 30}, {"s": 600, "t": 600}],
    ids=str,
)
def test_the_values_that_an_error_suggests_work(changes):
    arguments = {"M": 1000, "L": 200, "s": 4, "t": 2, "eps": 2} | changes
    with pytest.raises(ParameterError) as caught:
        SubstitutionCode(**arguments)
    remedy = {name: int(n) for name, n in re.findall(r"(\w+) [<>]= (\d+)", str(caught.value))}
    assert remedy.keys() == changes.keys()
    assert SubstitutionCode(**arguments | remedy).message_bits > 0
