"""Large sets take routes of their own through a `Layout`. Here small ones are sent that way."""

import random

import numpy as np
import pytest

from setcode import DecodeError, SequenceCode, Strands
from setcode.addresses import table
from setcode.codes import layout
from setcode.codes.sequence import streamed
from tests.codes.messages import KINDS, message
from tests.codes.test_sequence import SHAPES, collide


def outcome(code, received, workers=1):
    try:
        return code.decode_bits(received, workers=workers).tolist()
    except DecodeError as error:
        return str(error)


@pytest.mark.parametrize(
    ("M", "L", "delta", "addresses"), [s for s in SHAPES if s[2:] != (3, "header")]
)
def test_both_routes_accept_and_refuse_the_same(M, L, delta, addresses, monkeypatch):
    code, rng = SequenceCode(M, L, s=delta, addresses=addresses), random.Random(M)
    for kind in KINDS:
        bits = message(code, kind)
        sent = code.encode_bits(bits)
        cases = [[], ["N" * L, ""]] + [
            ["N" * L, *collide(code, sent, delta + extra % 3, rng), "0", *sent[:extra:-9]]
            for extra in range(15)
        ]
        expected = [outcome(code, received) for received in cases]
        with monkeypatch.context() as patch:
            patch.setattr(table.SortedTable, "pays", lambda *_: True)
            patch.setattr(layout.Layout, "_overlaps", lambda *_: True)
            assert code.encode_bits(bits, workers=2) == sent
            assert [outcome(code, received, 2) for received in cases] == expected


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options",
    [
        {"L": 200, "s": 40, "t": 300},
        {"L": 37, "s": 4, "t": 2},
        {"L": 50, "q": 4, "t": 1, "addresses": "header"},
        {"L": 90, "q": 3, "s": 9, "t": 2, "edition": 2},
        {"L": 380},
    ],
    ids=str,
)
def test_many_buckets(options, kind, monkeypatch):
    monkeypatch.setattr(table, "_LEAST_ROWS", 1000)
    code = SequenceCode(40_000, **options)
    bits = message(code, kind)
    sent = code.encode_bits(bits, workers=3)
    assert sent == code.encode_bits(bits)
    received = code.channel.transmit(sent, seed=0)
    repeated = Strands.concatenate([received, received[::7]], code.q)
    for strands, workers in (received, 1), (repeated, 3):
        assert np.array_equal(code.decode_bits(strands, workers=workers), bits)


@pytest.mark.parametrize(
    ("M", "options"),
    [
        (70_000, {"L": 200, "s": 4, "t": 2}),
        (65_539, {"L": 128, "q": 4, "s": 64}),  # the check rows straddle two pieces
        (32_768, {"L": 100, "s": 1}),
        (40_000, {"L": 90, "s": 5, "addresses": "index"}),
        (40_000, {"L": 90, "q": 3, "s": 9, "edition": 2}),
    ],
    ids=str,
)
def test_encoding_in_pieces_gives_the_same_strands(M, options, monkeypatch):
    whole = SequenceCode(M, **options)
    monkeypatch.setattr(streamed, "_LEAST_ROWS", 1000)
    code, data = SequenceCode(M, **options), np.random.default_rng(M).bytes(whole.message_bytes)
    assert code._streamed
    for workers in 1, 2:
        sent = whole.encode(data)
        assert code.encode(data, workers=workers) == code.correct(sent, workers=workers) == sent
        for size in 0, len(data) // 9, len(data) // 16 * 8, len(data) - 1:
            padded = code.encode(data[:size], pad=True, workers=workers)
            assert padded == whole.encode(data[:size], pad=True)
