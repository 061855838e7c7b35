"""`ConcatenatedCode` over an inner code of the user's, sound or not."""

import pickle
from itertools import product

import numpy as np
import pytest

from setcode import ConcatenatedCode, DecodeError, InnerCode, ParameterError
from setcode.block import BCH, IndelCode, MagnitudeCode
from setcode.block.checked import _within_edits


class Own:
    """One of our codes, with nothing but the protocol showing."""

    def __init__(self, code, **changes):
        names = "n", "q", "eps", "errors", "message_bits", "k_plus", "k_minus", "encode", "decode"
        vars(self).update({name: getattr(code, name) for name in names} | changes)


SOUND = [
    BCH(63, 2),
    BCH(40, 1, q=4),
    IndelCode(50, 1),
    MagnitudeCode(40, 2, q=6, k_plus=1, k_minus=1),
]


@pytest.mark.parametrize("inner", SOUND, ids=repr)
def test_it_gives_the_same_set_as_ours(inner):
    own, ours = ConcatenatedCode(80, Own(inner), s=3, t=1), ConcatenatedCode(80, inner, s=3, t=1)
    assert isinstance(own.inner, Own)
    assert isinstance(own.inner, InnerCode)
    assert isinstance(inner, InnerCode)
    sent = own.encode(b"mine", pad=True, workers=2)
    assert (sent, own.channel) == (ours.encode(b"mine", pad=True), ours.channel)
    received = [*own.channel.transmit(sent, seed=1), [], [1] * 200]
    assert pickle.loads(pickle.dumps(own)).decode(received, pad=True) == b"mine"


def test_any_edit_and_foreign_letters():
    code = ConcatenatedCode(40, Own(IndelCode(40, 2, q=4), eps=1, errors="L"))
    sent = code.encode(b"mine", pad=True)
    assert code.decode(code.channel.transmit(sent, seed=1), pad=True) == b"mine"
    assert code.decode([s[:9] + "N" + s[10:] for s in sent], pad=True) == b"mine"


GOOD = BCH(63, 2)


def decoder(change):
    return {"decode": lambda words: change(*GOOD.decode(words))}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"n": 63.0}, "n=63.0 must be an integer"),
        ({"errors": "X"}, "errors='X'"),
        ({"errors": "LM"}, "k_plus"),
        ({"message_bits": 64}, "message_bits <= 63"),
        ({"decode": None}, "methods"),
        ({"eps": 3}, "claims eps=3"),
        ({"errors": "D"}, "claims eps=2"),
        ({"encode": lambda bits: GOOD.encode(bits)[:, 1:]}, "shape"),
        ({"encode": lambda bits: GOOD.encode(bits) * 2}, "outside 0 to 1"),
        ({"encode": lambda bits: GOOD.encode(bits) / 1}, "integers"),
        ({"encode": lambda bits: GOOD.encode(bits * 0)}, "undamaged"),
        (decoder(lambda bits, ok: bits), "pair"),
        (decoder(lambda bits, ok: (bits, True)), "shape"),
        (decoder(lambda bits, ok: (bits * 3, ok)), "zeros and ones"),
        (decoder(lambda bits, ok: (bits[::-1], ok)), "undamaged"),
        (decoder(lambda bits, ok: (bits, ~ok)), "undamaged"),
    ],
)
def test_a_broken_protocol_is_named(changes, cause):
    with pytest.raises(
        ParameterError, match=f"inner code Own breaks the InnerCode protocol.*{cause}"
    ):
        ConcatenatedCode(50, Own(GOOD, **changes)).encode(b"mine", pad=True)


@pytest.mark.parametrize("inner", [None, "BCH", BCH])
def test_what_is_no_code_is_refused(inner):
    with pytest.raises(ParameterError, match="InnerCode protocol"):
        ConcatenatedCode(50, inner)


def test_a_decoder_that_turns_bad_gives_no_wrong_data():
    own = Own(GOOD)
    code = ConcatenatedCode(50, own)
    sent = code.encode(bytes(code.message_bytes))
    last_bit = np.arange(GOOD.message_bits) == GOOD.message_bits - 1
    own.decode = decoder(lambda bits, ok: (bits ^ last_bit, ok))["decode"]
    with pytest.raises(DecodeError, match="inner code"):
        code.decode(sent)
    with pytest.raises(ParameterError, match="InnerCode protocol"):
        ConcatenatedCode(50, own).decode(sent)


def edit_distance(a, b):
    if not a or not b:
        return len(a) + len(b)
    kept = edit_distance(a[1:], b[1:]) + (a[0] != b[0])
    return min(kept, 1 + edit_distance(a[1:], b), 1 + edit_distance(a, b[1:]))


@pytest.mark.parametrize(
    ("length", "most"), [(4, 0), (3, 1), (4, 1), (5, 1), (2, 2), (4, 2), (5, 2)]
)
def test_the_band_agrees_with_the_definition(length, most):
    pairs = list(product(product((0, 1), repeat=4), product((0, 1), repeat=length)))
    sent, received = (np.array(side, np.int16) for side in zip(*pairs, strict=True))
    expected = [edit_distance(a, b) <= most for a, b in pairs]
    assert _within_edits(sent.astype(np.uint8), received, most).tolist() == expected
