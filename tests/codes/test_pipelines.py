"""`pad=True` and `explain`, for every code."""

import hashlib

import numpy as np
import pytest

from setcode import (
    ConcatenatedCode,
    DecodeError,
    DeletionCode,
    EnzymaticCode,
    LimitedMagnitudeCode,
    ParameterError,
    SequenceCode,
    Strands,
    SubstitutionCode,
)
from setcode.block import BCH, IndelCode, MagnitudeCode

CODES = [
    SequenceCode(60, 50, s=2, t=1, q=4),
    SequenceCode(60, 50, s=2, t=1, q=3),
    SequenceCode(60, 9, s=3, t=1, q=200),
    SequenceCode(300, 518, s=9, t=2, addresses="index"),
    SubstitutionCode(60, 100, t=2, eps=1),
    LimitedMagnitudeCode(60, 100, t=2, eps=1, q=6, k_plus=1),
    DeletionCode(60, 50, eps=1, q=4),
    ConcatenatedCode(60, BCH(63, 2), s=3),
    ConcatenatedCode(60, IndelCode(60, 1, q=4), s=3),
    EnzymaticCode(ConcatenatedCode(60, MagnitudeCode(40, 2, q=6, k_plus=1, k_minus=1), s=5)),
]
every_code = pytest.mark.parametrize("code", CODES, ids=repr)


@every_code
def test_padding_is_0x80_and_zeros(code):
    size = code.message_bytes
    for data in (
        b"",
        b"\x80",
        b"a\x80\0\0",
        bytes(7),
        bytes(8),
        bytes(size - 1),
        b"\x80" * (size - 1),
    ):
        sent = code.encode(data, pad=True)
        assert sent == code.encode((data + b"\x80").ljust(size, b"\0"))
        assert code.decode(code.channel.transmit(sent, seed=1), pad=True) == data


def test_padded_strands_are_pinned():
    text = "\n".join(CODES[0].encode(b"GATTACA\0", pad=True))
    assert hashlib.sha256(text.encode()).hexdigest()[:32] == "674950ba04b337800a77f3a69f7745d6"


@pytest.mark.parametrize("size", [0, 1, 8 * 4096 - 1, 8 * 4096, 100_000, 130_000])
def test_long_padding_comes_off(size):
    code, data = SequenceCode(6000, 200, s=1), b"\xff" * size
    assert code.decode(code.encode(data, pad=True), pad=True) == data


@every_code
def test_absent_padding_and_long_data_are_named(code):
    size = code.message_bytes
    for data in bytes(size), b"\x80\x01".ljust(size, b"\0"), b"\x81" * size:
        with pytest.raises(DecodeError, match="no padding.*pad=False"):
            code.decode(code.encode(data), pad=True)
    with pytest.raises(ParameterError, match=f"at most {size - 1}.*fit"):
        code.encode(bytes(size), pad=True)
    with pytest.raises(ParameterError, match="pad=True"):
        code.encode(b"short")
    with pytest.raises(ParameterError, match="pad='yes'"):
        code.encode(b"short", pad="yes")


def as_tuples(strands):
    words = strands.words()
    return [tuple(row.tolist()) for row in np.split(words.symbols, words.offsets[1:])[:-1]]


@every_code
def test_explain_gives_the_differences_of_the_sets(code):
    sent = code.encode(b"message", pad=True)
    received = Strands(code.channel.transmit(sent, seed=2), sent.q)
    received = Strands.concatenate([received, received[::2]], sent.q)
    ours, theirs = as_tuples(sent), as_tuples(received)
    for form in received, iter(theirs):
        found = code.explain(form, pad=True)
        assert found.data == b"message"
        assert as_tuples(found.missing) == [row for row in ours if row not in theirs] != []
        assert as_tuples(found.unexpected) == [r for r in dict.fromkeys(theirs) if r not in ours]
    whole = code.explain(sent)
    assert (whole.data, len(whole.missing), len(whole.unexpected)) == (code.decode(sent), 0, 0)


def test_explain_tells_apart_strands_that_pack_alike():
    code = SequenceCode(20, 20, s=4, q=4)
    sent = list(code.encode(bytes(code.message_bytes)))
    odd = [sent[0] + "A", "", "A", "AA", sent[1][:-1] + "N"]
    assert list(code.explain(sent + odd + odd).unexpected) == odd


def test_a_longer_strand_never_stands_in_for_one_that_packs_almost_alike():
    """Lengths and last bits differ by little, which a careless hash lets cancel."""
    for last in "ACGT":
        for length in range(29, 32):
            short, long = "A" * length, "A" * 31 + last
            for _ in range(20):
                sides = Strands([short], q=4).differences([long])
                assert [list(side) for side in sides] == [[short], [long]]
