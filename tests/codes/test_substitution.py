import math
import pickle
import random
import re
from contextlib import suppress
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import setcode
from setcode import (
    Channel,
    DecodeError,
    EncodeError,
    LimitedMagnitudeCode,
    ParameterError,
    SubstitutionCode,
    TooSlowError,
)
from setcode.block import IndelCode
from setcode.codes.salt import Salting
from setcode.codes.substitution.spacing import Spacing
from tests.codes.messages import KINDS, message, sent_if_any
from tests.twins import format as twin


@pytest.mark.parametrize(
    "code",
    [
        SubstitutionCode(5, 20, t=1, eps=1),
        SubstitutionCode(40, 150, t=3, eps=2),
        SubstitutionCode(20, 40, t=2, eps=2, q=8),
        SubstitutionCode(80, 33, t=1, eps=1, addresses="header"),
        SubstitutionCode(100, 60, t=1, eps=1, q=4, addresses="header"),
    ],
    ids=repr,
)
@pytest.mark.parametrize("kind", KINDS)
def test_strands_follow_the_documented_format(code, kind, cpu_path):
    bits, scheme, b = message(code, kind), code._layout.addresses, code.q.bit_length() - 1
    indel_code = IndelCode(scheme.header_rows, 2) if scheme.header_rows else None
    shape = code.M, code.L, b, code.channel.t, code.channel.eps, scheme.name, scheme.address_bits
    rows = twin.substitution_rows("".join(map(str, bits)), *shape, indel_code)
    assert np.asarray(code.encode_bits(bits)).tolist() == [twin.symbols_of(row, b) for row in rows]


@pytest.mark.parametrize("q", [2, 4, 7, 256])
def test_quotients_follow_the_documented_format(q):
    code = LimitedMagnitudeCode(20, 90, t=1, eps=1, q=q, k_plus=1)
    bits, residue_code = message(code, "random"), SubstitutionCode(20, 90, t=1, eps=1)
    rows = twin.limited_magnitude_rows("".join(map(str, bits)), q, residue_code)
    assert np.asarray(code.encode_bits(bits)).tolist() == rows


def moves_of(code):
    channel = code.channel
    if channel.errors == "S":
        return range(1, code.q)
    return [move for move in range(-channel.k_minus, channel.k_plus + 1) if move]


def moved(code, table, errors):
    table = table.astype(np.int16)
    for row, place, move in errors:
        table[row, place] += move
    return table % code.q if code.channel.errors == "S" else table


@pytest.mark.parametrize(
    "code",
    [
        SubstitutionCode(5, 20, t=1, eps=1),
        SubstitutionCode(5, 24, t=1, eps=2),
        SubstitutionCode(6, 12, t=1, eps=1, q=4),
        SubstitutionCode(80, 33, t=1, eps=1, addresses="header"),
        LimitedMagnitudeCode(5, 12, t=1, eps=1, q=5, k_plus=1, k_minus=1),
        LimitedMagnitudeCode(5, 20, t=1, eps=1, q=6, k_plus=0, k_minus=1),
    ],
    ids=repr,
)
@pytest.mark.parametrize("kind", ["zeros", "random"])
def test_every_pattern_in_one_strand(code, kind):
    bits = message(code, kind)
    sent = np.asarray(code.encode_bits(bits))
    for row, size in product(range(code.M), range(code.channel.eps + 1)):
        for places in combinations(range(code.L), size):
            for moves in product(moves_of(code), repeat=size):
                received = moved(code, sent, zip([row] * size, places, moves, strict=True))
                assert np.array_equal(code.decode_bits(received[::-1]), bits)


def test_every_pattern_in_two_strands_of_each_kind():
    code = SubstitutionCode(9, 22, t=2, eps=1)
    bits = message(code, "zeros")
    sent = np.asarray(code.encode_bits(bits))
    pairs = [(0, 1), (0, 8), (3, 4), (4, 5), (7, 8)]
    for rows, places in product(pairs, product(range(22), repeat=2)):
        received = moved(code, sent, zip(rows, places, [1, 1], strict=True))
        assert np.array_equal(code.decode_bits(received), bits)


def within_budget(code, sent, received):
    """Both tables are in row order, and prefixes lie too far apart for rows to trade places."""
    moves = received - sent if code.channel.errors == "LM" else (received - sent) % code.q
    errors = np.count_nonzero(moves, axis=1)
    return (
        np.isin(moves, [0, *moves_of(code)]).all()
        and np.count_nonzero(errors) <= code.channel.t
        and errors.max() <= code.channel.eps
    )


def aimed_errors(code, rng, strands, count):
    """All in one zone: the address, the tag, the salt, the syndrome or either end."""
    layout = (code if isinstance(code, SubstitutionCode) else code._form._residues)._layout
    per_symbol = (layout.addresses.prefix_bits + sum(layout.body.widths)) // code.L
    address, prefix = (
        bits // per_symbol for bits in (layout.addresses.address_bits, layout.addresses.prefix_bits)
    )
    head = prefix + sum(layout.body.widths[: layout.body.free_columns]) // per_symbol
    start = rng.choice([0, address - count, address - 1, prefix - 1, head - count, code.L])
    start = max(min(start, code.L - count), 0)
    edges = [0, layout.addresses.header_rows, code.M - 4 * code.channel.t, code.M - strands]
    first = max(min(rng.choice(edges), code.M - strands), 0)
    places = product(range(first, first + strands), range(start, start + count))
    return [(row, place, rng.choice(moves_of(code))) for row, place in places]


@pytest.mark.parametrize(
    "code",
    [
        SubstitutionCode(3000, 200, t=3, eps=2),
        SubstitutionCode(3000, 100, t=1, eps=2, q=4, addresses="header"),
        SubstitutionCode(500, 1000, t=20, eps=7),
        SubstitutionCode(40, 30, t=2, eps=1, q=256),
        LimitedMagnitudeCode(3000, 200, t=2, eps=2, q=4, k_plus=1),
        LimitedMagnitudeCode(300, 70, t=2, eps=3, q=30, k_plus=2, k_minus=3),
    ],
    ids=repr,
)
@pytest.mark.parametrize("kind", KINDS)
def test_errors_aimed_at_each_part(code, kind):
    bits, rng, (t, eps) = message(code, kind), random.Random(0), (code.channel.t, code.channel.eps)
    sent = np.asarray(code.encode_bits(bits))
    for _ in range(25):
        received = moved(code, sent, aimed_errors(code, rng, t, eps))
        assert np.array_equal(code.decode_bits(np.vstack([received, received[-9:]])), bits)
        received = moved(
            code, sent, aimed_errors(code, rng, *rng.choice([(t + 1, 1), (1, eps + 1)]))
        )
        found = sent_if_any(code, received)
        assert found is None or within_budget(code, np.asarray(found), received)


@pytest.mark.parametrize(
    "code",
    [
        SubstitutionCode(2**20, 200, t=2, eps=2),
        LimitedMagnitudeCode(2**20, 200, t=2, eps=2, q=4, k_plus=1),
    ],
    ids=repr,
)
def test_full_size(code):
    assert code.redundancy <= 420
    data = bytes(code.message_bytes)
    received = code.channel.transmit(code.encode(data, workers=2), seed=0)
    assert code.decode(received, workers=2) == data


def test_redundancy_is_logarithmic_in_m():
    small, large = (SubstitutionCode(M, 200, t=2, eps=2).redundancy for M in (2**10, 2**24))
    assert large - small <= (8 * 2 + 2 * 2) * (24 - 10)


def test_later_salts_are_used_and_decoded(monkeypatch):
    code, salts = SubstitutionCode(5, 20, t=1, eps=1), set()
    salted = Salting._salted
    monkeypatch.setattr(Salting, "_salted", lambda *args: salts.add(args[2]) or salted(*args))
    for seed in range(300):
        bits = message(code, "random", seed)
        sent = code.encode_bits(bits)
        assert np.array_equal(code.decode_bits(code.channel.transmit(sent, seed)), bits)
        table = np.asarray(sent)[:, : code._layout.addresses.prefix_bits]
        assert min((a != b).sum() for a, b in combinations(table, 2)) >= 3
    assert len(salts) > 1
    monkeypatch.setattr(Spacing, "holds", lambda *_: False)
    with pytest.raises(EncodeError, match="salts"):
        code.encode_bits(bits)


@pytest.mark.parametrize("kind", KINDS)
def test_long_strands_whose_quotients_are_no_power_of_two(kind):
    code = LimitedMagnitudeCode(5, 4200, t=1, eps=2, q=28, k_plus=0, k_minus=2)
    bits = message(code, kind)
    assert np.array_equal(code.decode_bits(code.channel.transmit(code.encode_bits(bits), 0)), bits)


def test_entries_pushed_out_of_range():
    code = LimitedMagnitudeCode(50, 60, t=2, eps=3, q=8, k_plus=2, k_minus=1)
    bits = message(code, "random")
    sent = np.asarray(code.encode_bits(bits))
    errors = [(3, place, -1) for place in np.flatnonzero(sent[3] == 0)[:3]]
    errors += [(4, place, 2) for place in np.flatnonzero(sent[4] == 7)[:3]]
    received = moved(code, sent, errors)
    assert (received.min(), received.max()) == (-1, 9)
    for form in (received, received.tolist(), setcode.Strands(received, 8)):
        assert np.array_equal(code.decode_bits(form), bits)
    for move in (8, -8, 2**14):
        assert sent_if_any(code, moved(code, sent, [(0, 0, move)])) is None


@settings(max_examples=200)
@given(
    M=st.integers(1, 200),
    L=st.integers(1, 150),
    t=st.integers(1, 4),
    eps=st.integers(1, 4),
    q=st.sampled_from([2, 4, 8, 256]) | st.integers(2, 256),
    moves=st.none() | st.tuples(st.integers(0, 3), st.integers(0, 3)),
    kind=st.sampled_from(KINDS),
)
def test_whatever_is_accepted_works(M, L, t, eps, q, moves, kind):
    code = None
    with suppress(ParameterError):
        if moves:
            code = LimitedMagnitudeCode(M, L, t=t, eps=eps, q=q, k_plus=moves[0], k_minus=moves[1])
        else:
            code = SubstitutionCode(M, L, t=t, eps=eps, q=q)
    if code is not None:
        assert pickle.loads(pickle.dumps(code)) == eval(repr(code), vars(setcode)) == code
        bits = message(code, kind)
        sent = code.encode_bits(bits)
        assert np.array_equal(code.decode_bits(code.channel.transmit(sent, seed=M)), bits)
        exact = math.log2(math.comb(q**L, M)) - code.message_bits
        assert code.redundancy == pytest.approx(exact, abs=1e-6)


def test_damage_of_another_kind_is_refused():
    code = SubstitutionCode(50, 80, t=2, eps=1)
    sent = code.encode(bytes(code.message_bytes))
    junk = np.random.default_rng(0).integers(0, 2, (50, 80))
    for received in ([], junk, sent[1:], Channel(t=1, eps=1, errors="D").transmit(sent, 0)):
        with pytest.raises(DecodeError):
            code.decode(received)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"L": 30}, "L"),
        ({"L": 10**5}, "L"),
        ({"eps": 40}, "eps"),
        ({"M": 2**24, "eps": 3, "t": 1, "addresses": "header"}, "eps"),
        ({"t": 500}, "t"),
        ({"addresses": "header"}, "t"),
        ({"M": 2, "t": 1}, "M"),
        ({"t": 0}, "t"),
    ],
    ids=str,
)
def test_the_value_that_an_error_suggests_works(arguments, name):
    arguments = {"M": 1000, "L": 200, "t": 2, "eps": 2} | arguments
    with pytest.raises(ParameterError) as caught:
        SubstitutionCode(**arguments)
    value = int(re.search(rf"needs {name} [<>]= (\d+)", str(caught.value))[1])
    assert SubstitutionCode(**arguments | {name: value}).message_bits > 0


def test_a_distance_check_that_would_not_finish_is_too_slow():
    with pytest.raises(TooSlowError):
        SubstitutionCode(10**7, 200, t=2, eps=5)
    with pytest.raises(ParameterError) as caught:
        SubstitutionCode(1000, 20, t=2, eps=1)
    assert not isinstance(caught.value, TooSlowError)


def test_bad_alphabets():
    with pytest.raises(ParameterError, match="power of two"):
        SubstitutionCode(100, 100, t=1, eps=1, q=6)
    with pytest.raises(ParameterError, match="q >= 4"):
        LimitedMagnitudeCode(100, 100, t=1, eps=1, q=3, k_plus=1, k_minus=1)
    with pytest.raises(ParameterError, match="k_plus >= 1"):
        LimitedMagnitudeCode(100, 100, t=1, eps=1, q=3, k_plus=0)
