"""With addresses="index", bytes take a route of their own. It must agree with that of bits."""

import numpy as np
import pytest

from setcode import DecodeError, SequenceCode, Strands

SHAPES = [
    (2, 300, 1, 0, 2),
    (16, 132, 3, 1, 2),
    (16, 133, 3, 1, 2),
    (9, 197, 0, 0, 2),
    (37, 259, 3, 2, 2),
    (64, 512, 1, 20, 2),
    (100, 333, 80, 3, 4),
    (300, 200, 9, 4, 5),
]


def code_and_data(M, L, s, t, q):
    code = SequenceCode(M, L, s=s, t=t, q=q, addresses="index")
    return code, np.random.default_rng(M).bytes(code.message_bytes)


def by_bit_string(code, data):
    words = -(-code.message_bits // 64)
    return code.encode_packed(
        np.frombuffer(data.ljust(8 * words, b"\0"), ">u8").astype(np.uint64), 1
    )


def outcome(decode, received):
    try:
        return decode(received)
    except DecodeError:
        return None


@pytest.mark.parametrize("shape", SHAPES)
def test_the_strands_are_those_of_the_bit_string(shape, cpu_path):
    code, data = code_and_data(*shape)
    sent = code.encode(data)
    assert sent == by_bit_string(code, data)
    assert code.decode(code.channel.transmit(sent, seed=1)) == data


@pytest.mark.parametrize("shape", SHAPES)
def test_padding(shape):
    code, data = code_and_data(*shape)
    for size in {0, 1, len(data) // 2, len(data) - 2, len(data) - 1}:
        sent = code.encode(data[:size], pad=True)
        assert sent == by_bit_string(code, data[:size] + b"\x80")
        assert code.decode(code.channel.transmit(sent, seed=size), pad=True) == data[:size]
    for unpadded in bytes(len(data)), data[:-1] + b"\xc0":
        with pytest.raises(DecodeError):
            code.decode(code.encode(unpadded), pad=True)


def test_bits_past_the_last_byte_are_refused():
    code = SequenceCode(37, 259, s=4, addresses="index")
    sent = code.encode_bits([0] * (code.message_bits - 1) + [1])
    for received in sent, sent[np.arange(37) != 32]:
        with pytest.raises(DecodeError):
            code.decode(received)


def test_both_routes_accept_and_refuse_the_same():
    """Losses, repeats, and changed copies that replace a strand, collide with it or stray."""
    rng, (code, data) = np.random.default_rng(0), code_and_data(21, 270, 2, 2, 2)
    sent, accepted = np.asarray(code.encode(data)), 0

    def decode_bits(received):
        return np.packbits(code.decode_bits(received))[: len(data)].tobytes()

    for _ in range(400):
        lost, changed = rng.choice(21, rng.integers(6), False), rng.choice(21, rng.integers(5))
        copies = sent[changed]
        copies[np.arange(len(copies)), rng.integers(rng.choice([5, 270]), size=len(copies))] ^= 1
        kept = np.delete(sent, np.union1d(lost, changed[: rng.integers(4)]), 0)
        table = rng.permutation(np.vstack([kept, copies, kept[:2]]))
        result = outcome(code.decode, Strands(table))
        assert result == outcome(decode_bits, Strands(table))
        within = len({*map(bytes, table)} ^ {*map(bytes, sent)}) <= code.delta
        assert result == (data if within else None)
        accepted += within
    assert 100 < accepted < 350


@pytest.mark.parametrize(("M", "L", "s", "t"), [(1000, 40_003, 60, 20), (20_000, 1100, 15_000, 0)])
def test_workers_change_nothing(M, L, s, t):
    code, data = code_and_data(M, L, s, t, 2)
    sent = code.encode(data, workers=3)
    assert sent == code.encode(data) == by_bit_string(code, data)
    assert code.decode(code.channel.transmit(sent, seed=1), workers=3) == data
