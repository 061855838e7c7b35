"""`DeletionCode` with one deletion in each of t strands."""

import pickle
import random
import re
from itertools import combinations, count, product

import numpy as np
import pytest

from setcode import Channel, DecodeError, DeletionCode, ParameterError, TooSlowError
from setcode.codes.deletion import checks
from setcode.codes.deletion.many import ManyShortStrands
from setcode.codes.deletion.marks import Mark
from setcode.codes.salt import Salting
from tests.codes.messages import KINDS, message, sent_if_any
from tests.twins import many_deletions as twin
from tests.twins.indel import deletions


@pytest.fixture(params=[64, 0], ids=["whole fingerprints", "split ones"])
def widest_field(request, monkeypatch):
    """The second kind of checks is for millions of strands, or very long ones, unless forced."""
    monkeypatch.setattr(checks, "_WIDEST_FIELD", request.param)
    return request.param


def words_of(strands):
    return list(map(tuple, np.asarray(strands).tolist()))


def shortened(words, hits):
    places = dict(hits)
    return [
        word[: places[row]] + word[places[row] + 1 :] if row in places else word
        for row, word in enumerate(words)
    ]


def explains(sent, received, t):
    lost, gained = set(sent) - set(received), set(received) - set(sent)
    sources = [[word for word in lost if short in deletions({word})] for short in gained]
    return len(gained) <= t and sorted(sources) == [[word] for word in sorted(lost)]


def shortest(M, t, q):
    with pytest.raises(ParameterError) as raised:
        DeletionCode(M, 1, eps=1, t=t, q=q)
    return int(re.search(r"needs L >= (\d+)", str(raised.value))[1])


@pytest.mark.parametrize(
    ("M", "L", "t", "q"),
    [
        (2, 40, 2, 2),
        (9, 24, 2, 2),
        (30, 70, 7, 2),
        (12, 14, 12, 4),
        (40, 100, 3, 4),
        (70, 36, 3, 2),
    ],
)
@pytest.mark.parametrize("kind", ["zeros", "random"])
def test_strands_follow_the_documented_format(M, L, t, q, kind, widest_field):
    code = DeletionCode(M, L, eps=1, t=t, q=q)
    bits = message(code, kind)
    assert code.message_bits == twin.best_plan(M, L, t, q, widest_field).message_bits
    expected = twin.encode("".join(map(str, bits)), M, L, t, q, widest_field)
    assert words_of(code.encode_bits(bits)) == expected


@pytest.mark.parametrize(("M", "t", "q"), [(4, 2, 2), (5, 2, 4), (3, 3, 4)])
def test_every_pattern_is_corrected_at_the_shortest_length(M, t, q):
    code = DeletionCode(M, shortest(M, t, q), eps=1, t=t, q=q)
    bits = message(code, "zeros")
    words = words_of(code.encode_bits(bits))
    for rows in combinations(range(M), t):
        whole = [word for row, word in enumerate(words) if row not in rows]
        for short in product(*(deletions({words[row]}) for row in rows)):
            assert np.array_equal(code.decode_bits([*short, *whole]), bits)


def aimed_hits(code, rng, size):
    """In the marked strands, the rows next to them or any; in the mark, the address or an end."""
    layout = code._layout
    edge, address = layout.ordinary.count, layout.ordinary.address_bits // (code.q // 2)
    first = rng.choice([0, edge - size // 2, edge - size, code.M])
    first = max(min(first, code.M - size), 0)
    rows = rng.choice([range(first, first + size), rng.sample(range(code.M), size)])
    zone = rng.choice([layout.marked.mark.length + 1, address + 1, code.L])
    places = rng.choice([range(zone), range(zone - 2, zone)])
    return [(row, rng.choice(places)) for row in rows]


@pytest.mark.parametrize("seed", range(30))
def test_aimed_deletions_at_random_sizes(seed, widest_field):
    rng = random.Random(seed)
    M, q = rng.randint(2, rng.choice([8, 60, 400])), rng.choice([2, 4])
    t = rng.randint(2, rng.choice([3, 12, M + 1]))
    L = shortest(M, t, q) + rng.choice([0, 1, rng.randrange(150)])
    code = DeletionCode(M, L, eps=1, t=t, q=q)
    bits = message(code, rng.choice(KINDS))
    words = words_of(code.encode_bits(bits))
    for _ in range(4):
        received = shortened(words, aimed_hits(code, rng, rng.choice([min(t, M), 1])))
        received += rng.choices(received, k=rng.choice([0, M]))
        assert np.array_equal(code.decode_bits(received[::-1]), bits)

        row, place = rng.randrange(len(received)), rng.randrange(L - 1)
        word = received[row]
        for worse in (
            shortened(words, aimed_hits(code, rng, min(t + 1, M))),
            [
                *received[:row],
                (*word[:place], word[place] ^ 1, *word[place + 1 :]),
                *received[row + 1 :],
            ],
        ):
            found = sent_if_any(code, worse)
            assert found is None or explains(words_of(found), worse, t)


def test_later_salts_keep_every_two_strands_from_being_confused(monkeypatch, widest_field):
    code, salts, salted = DeletionCode(64, 36, eps=1, t=2), set(), Salting._salted
    monkeypatch.setattr(Salting, "_salted", lambda *args: salts.add(args[2]) or salted(*args))
    for seed in range(60):
        bits = message(code, "random", seed)
        sent = code.encode_bits(bits)
        assert np.array_equal(code.decode_bits(code.channel.transmit(sent, seed)), bits)
        starts = [
            deletions({word[: code._layout.ordinary.address_bits]}) for word in words_of(sent)
        ]
        assert not any(a & b for a, b in combinations(starts[: code._layout.ordinary.count], 2))
    assert len(salts) > 1


@pytest.mark.parametrize("flaw", ["a later salt", "confusable addresses"])
def test_a_consistent_set_that_the_encoder_never_writes_is_refused(flaw, monkeypatch):
    code = DeletionCode(64, 36, eps=1, t=2)
    honest, calls = ManyShortStrands._far_apart, count()

    def far_apart(*arguments):
        return flaw == "confusable addresses" or (next(calls) > 0 and honest(*arguments))

    messages = [message(code, "random", seed) for seed in range(60)]
    sent = [code.encode_bits(bits) for bits in messages]
    with monkeypatch.context() as patch:
        patch.setattr(ManyShortStrands, "_far_apart", far_apart)
        forged = [code.encode_bits(bits) for bits in messages]
    differing = [other for one, other in zip(sent, forged, strict=True) if one != other]
    assert differing
    assert all(sent_if_any(code, other) is None for other in differing)


@pytest.mark.parametrize("q", [2, 4])
def test_no_address_can_pass_for_the_mark(q):
    b = q // 2
    for length in range(2, 5):
        mark, P = Mark(length, q), length + 1
        ranks = np.arange(mark.universe(P * b), dtype=np.uint64)
        addresses = mark.addresses(ranks, P * b)
        assert np.array_equal(mark.ranks(addresses, P * b), ranks)
        for number, word in enumerate(product(range(q), repeat=P)):
            passes = any(set(short[: length - 1]) == {q - 1} for short in deletions({word}))
            assert passes == (number not in addresses)
            if passes:
                with pytest.raises(DecodeError):
                    mark.ranks(np.array([number], np.uint64), P * b)


def test_fingerprints_give_way_where_no_field_holds_them():
    widths = [DeletionCode(10**6, L, eps=1, t=3, q=4)._layout.checks.widths for L in (283, 284)]
    assert widths == [(64,), (44, 21)]


def test_redundancy():
    assert DeletionCode(10**6, 1000, eps=1, t=8, q=4).redundancy <= 590
    assert DeletionCode(10**6, 200, eps=1, t=2).redundancy <= 152
    assert DeletionCode(10**6, 200, eps=1, t=8, q=4).redundancy <= 590
    for log_M, t, q in product([8, 14, 20], [2, 30], [2, 4]):
        code = DeletionCode(2**log_M, 200, eps=1, t=t, q=q)
        assert code.redundancy <= t * (2 * log_M + 28) + 25


def test_workers_and_values():
    code = DeletionCode(40_000, 90, eps=1, t=50, q=4)
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))
    assert code.channel == Channel(0, 50, 1, "D")
    data = bytes(code.message_bytes)
    sent = code.encode(data, workers=3)
    assert sent == code.encode(data)
    assert code.decode(code.channel.transmit(sent, seed=0), workers=3) == data
    assert repr(DeletionCode(9, 30, eps=1, t=1)) == "DeletionCode(M=9, L=30, eps=1)"
    assert DeletionCode(1, 30, eps=1, t=5).message_bits == DeletionCode(1, 30, eps=1).message_bits


def test_damage_of_another_kind_is_refused():
    code = DeletionCode(30, 60, eps=1, t=3)
    first, *rest = code.encode(bytes(code.message_bytes))
    for received in (
        [],
        rest,
        [first[2:], *rest],
        [first + "0", *rest],
        ["N" + first[2:], *rest],
        [first, first[1:], *rest],
        [first, first[1:], *rest[1:]],
        [first[1:], first[:-1], *rest[1:]],
        [word[1:] for word in (first, *rest)],
        np.random.default_rng(0).integers(0, 2, (30, 60)),
    ):
        with pytest.raises(DecodeError):
            code.decode(received)


@pytest.mark.parametrize(
    "changes", [{"L": 30}, {"eps": 2}, {"M": 10**8}, {"t": 10**5, "M": 10**6}, {"t": 0}], ids=str
)
def test_the_value_that_an_error_suggests_works(changes):
    arguments = {"M": 1000, "L": 200, "eps": 1, "t": 2} | changes
    with pytest.raises(ParameterError) as caught:
        DeletionCode(**arguments)
    assert isinstance(caught.value, TooSlowError) == (arguments["t"] == 10**5)
    name, value = re.search(r"needs (\w+) [<>]= (\d+)", str(caught.value)).groups()
    assert name in changes
    assert DeletionCode(**arguments | {name: int(value)}).message_bits > 0
