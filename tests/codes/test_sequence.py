import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import setcode
from setcode import DecodeError, ParameterError, SequenceCode, Strands
from setcode.block import IndelCode
from tests.codes.messages import KINDS, message, sent_if_any
from tests.twins import format as twin

SHAPES = [
    (1, 9, 0, "index"),
    (5, 3, 0, "tags"),
    (3, 4, 1, "tags"),
    (7, 7, 2, "tags"),
    (16, 8, 7, "tags"),
    (16, 13, 3, "tags"),
    (20, 151, 4, "tags"),
    (50, 23, 1, "tags"),
    (33, 7, 1, "index"),
    (32, 10, 31, "index"),
    (21, 200, 6, "index"),
    (30, 12, 1, "header"),
    (70, 90, 2, "header"),
    (120, 40, 3, "header"),
]


@pytest.mark.parametrize(("M", "L", "delta", "addresses"), SHAPES)
def test_strands_follow_the_documented_format(M, L, delta, addresses, cpu_path):
    code = SequenceCode(M, L, s=delta, addresses=addresses)
    scheme = code._layout.addresses
    A, T = code.address_bits, scheme.prefix_bits - code.address_bits
    indel_code = IndelCode(scheme.header_rows, delta) if scheme.header_rows else None
    for kind in KINDS:
        bits = message(code, kind)
        expected = twin.sequence_rows(
            "".join(map(str, bits)), M, L, delta, addresses, A, T, indel_code
        )
        assert list(code.encode_bits(bits)) == expected


@pytest.mark.parametrize(
    ("M", "L", "delta", "addresses", "kinds"),
    [
        (3, 4, 1, "tags", KINDS),
        (4, 6, 1, "tags", KINDS),
        (5, 6, 2, "tags", KINDS),
        (4, 4, 3, "index", KINDS),
        (6, 6, 2, "index", KINDS),
        (12, 7, 1, "header", KINDS),
    ],
)
def test_every_error_pattern_in_the_budget(M, L, delta, addresses, kinds):
    """A lost or foreign strand costs 1, so these are all the sets within δ of the codeword."""
    code = SequenceCode(M, L, s=delta, addresses=addresses)
    words = np.arange(2**L, dtype=np.uint64) << np.uint64(64 - L)
    for kind in kinds:
        bits = message(code, kind)
        sent = np.isin(words, code.encode_bits(bits).packed(L))
        assert sent.sum() == M
        for size in range(delta + 1):
            for flips in combinations(range(2**L), size):
                received = sent.copy()
                received[list(flips)] ^= True
                strands = Strands.from_packed(words[received, np.newaxis], L, 2)
                assert np.array_equal(code.decode_bits(strands), bits)


@pytest.mark.parametrize(("M", "L", "addresses"), [(3, 4, "tags"), (3, 4, "index")])
def test_every_set_is_decoded_just_if_a_codeword_is_near(M, L, addresses):
    code = SequenceCode(M, L, s=1, addresses=addresses)
    codewords = [set(code.encode_bits(bits)) for bits in np.ndindex(*[2] * code.message_bits)]
    words = [twin.binary(value, L) for value in range(2**L)]
    for size in range(M + 3):
        for received in combinations(words, size):
            near = [codeword for codeword in codewords if len(codeword ^ set(received)) <= 1]
            found = sent_if_any(code, received)
            assert near == ([] if found is None else [set(found)])


def test_every_message_of_a_code_whose_pivot_often_moves():
    code = SequenceCode(7, 9, s=2, addresses="tags")
    rng = np.random.default_rng(0)
    for bits in rng.integers(0, 2, (500, code.message_bits)):
        strands = code.encode_bits(bits)
        assert np.array_equal(code.decode_bits(strands[2:]), bits)


def collide(code, sent, changes, rng):
    """Lose strands and forge others out of pieces of real ones, near the ends of the order."""
    rows, received = list(sent), set(sent)
    edges = [0, code._layout.addresses.header_rows, code.M - 2 * code.delta, code.M]
    cuts = [code.address_bits, code._layout.addresses.prefix_bits, code.address_bits + 1]

    def pick():
        return rows[min(max(rng.choice(edges) + rng.randint(-3, 2), 0), code.M - 1)]

    victim = pick()
    for _ in range(changes):
        if rng.random() < 0.5:
            received.discard(victim := pick())
            continue
        cut = rng.choice([*cuts, rng.randrange(code.L), max(code.address_bits - 1, 0)])
        tail = rng.choice([pick(), "0" * code.L, twin.binary(rng.getrandbits(code.L), code.L)])
        received.add(rng.choice([victim, pick()])[:cut] + tail[cut:])
    return rng.choices(sorted(received), k=5 * bool(received)) + sorted(received)


@pytest.mark.parametrize(("M", "L", "delta", "addresses"), SHAPES)
def test_errors_aimed_at_addresses_headers_and_checks(M, L, delta, addresses):
    code, rng = SequenceCode(M, L, s=delta, addresses=addresses), random.Random(M)
    for kind in KINDS:
        bits = message(code, kind)
        sent = code.encode_bits(bits)
        for _ in range(8 if (addresses, delta) == ("header", 3) else 80):
            assert np.array_equal(code.decode_bits(collide(code, sent, delta, rng)), bits)
            received = collide(code, sent, delta + rng.randint(1, 3), rng)
            found = sent_if_any(code, received)
            assert found is None or len(set(found) ^ set(received)) <= delta


@settings(max_examples=400)
@given(
    M=st.integers(1, 300),
    L=st.integers(1, 30) | st.integers(1, 300),
    s=st.integers(0, 4) | st.integers(0, 100),
    t=st.integers(0, 1) | st.integers(0, 30),
    errors=st.sampled_from("SDL"),
    q=st.sampled_from([2, 4, 8, 128, 256]) | st.integers(2, 256),
    addresses=st.sampled_from(["auto", "tags", "index", "header"]),
    kind=st.sampled_from(KINDS),
)
def test_whatever_is_accepted_works(M, L, s, t, errors, q, addresses, kind):
    with suppress(ParameterError):
        code = None
        code = SequenceCode(M, L, s=s, t=t, errors=errors, q=q, addresses=addresses)
    if code is not None:
        bits = message(code, kind)
        sent = code.encode_bits(bits)
        assert np.asarray(sent).shape == (M, L)
        assert np.asarray(sent).max() < q
        assert len(set(sent)) == M
        received = code.channel.transmit(sent, seed=M)
        assert np.array_equal(code.decode_bits(received), bits)
        assert code.correct(received) == sent
        exact = math.log2(math.comb(q**L, M)) - code.message_bits
        assert code.redundancy == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize(
    "arguments",
    [
        {"M": 10**6, "L": 200, "s": 4, "t": 2},
        {"M": 10**5, "L": 200, "s": 2000, "t": 300, "addresses": "tags"},
        {"M": 10**5, "L": 60, "s": 200, "t": 50, "q": 4},
        {"M": 10**5, "L": 100, "s": 30000, "t": 1000},
        {"M": 8192, "L": 28, "s": 4095, "addresses": "tags", "q": 4},
        {"M": 2**16, "L": 33, "s": 3, "addresses": "tags"},
        {"M": 10**5, "L": 200, "t": 1, "addresses": "header"},
        {"M": 30, "L": 10**5, "s": 3, "t": 2, "q": 256},
    ],
    ids=str,
)
@pytest.mark.parametrize("kind", ["zeros", "random"])
def test_large_codes_with_two_workers(arguments, kind):
    code = SequenceCode(**arguments)
    data = np.packbits(message(code, kind))[: code.message_bytes].tobytes()
    sent = code.encode(data, workers=2)
    assert sent == code.encode(data)
    assert code.decode(code.channel.transmit(sent, seed=1), workers=2) == data


def test_redundancy_targets():
    M, L = 10**6, 200
    assert SequenceCode(M, L, s=4, t=2).redundancy <= 8 * L + math.log2(17) + 4
    assert SequenceCode(M, L, s=8000, t=1000).redundancy <= 1.03 * 10_000 * L
    assert SequenceCode(M, L, s=98000, t=1000).redundancy <= 100_000 * L
    for delta in (1, 2, 3):
        code = SequenceCode(M, L, s=delta, addresses="header")
        assert code.address_bits == 40
        assert code.redundancy <= delta * (L + 1) + 4 * delta * math.log2(delta * 41) + 4
    for q in (3, 5, 255):
        assert SequenceCode(M, L, s=1, q=q).redundancy < M + L * math.log2(q)


@pytest.mark.parametrize(
    ("M", "L", "s"), [(1000, 100, 2), (1000, 100, 300), (1000, 19, 1), (1, 8, 0)]
)
def test_auto_carries_the_most(M, L, s):
    sizes = {}
    for addresses in ("tags", "index", "header"):
        with suppress(ParameterError):
            sizes[addresses] = SequenceCode(M, L, s=s, addresses=addresses).message_bits
    code = SequenceCode(M, L, s=s)
    assert code.message_bits == sizes[code.addresses] == max(sizes.values())


def test_a_text_survives_a_full_budget():
    text = (Path(__file__).read_bytes() * 20)[:76_864]
    code = SequenceCode(2300, 150, s=40, t=20, q=4)
    data = text.ljust(code.message_bytes, b"\0")
    assert code.decode(list(code.channel.transmit(code.encode(data), seed=0))) == data


@pytest.fixture(scope="module")
def small():
    code = SequenceCode(40, 30, s=2, t=1, q=4)
    data = random.Random(0).randbytes(code.message_bytes)
    return code, data, code.encode(data)


def test_every_form_of_input(small):
    code, data, sent = small
    table = np.asarray(sent)
    frozen = np.asfortranarray(table, np.int64)[::-1]
    frozen.flags.writeable = False
    forms = [
        table,
        frozen,
        table.astype(">u2"),
        table.tolist(),
        list(table),
        set(sent),
        (row.lower() for row in sent),
        [row.encode() for row in sent] * 3,
        np.array(list(sent)),
        Strands(table, 7),
        [*list(sent)[4:], "", "N" * 30, "é" * 30, "ACGT" * 1000, [2**40] * 30, [-1] * 30],
    ]
    for received in forms:
        assert code.decode(received) == data
    assert np.array_equal(table, np.asarray(sent))
    padded = np.repeat(np.frombuffer(data, np.uint8), 2)
    for form in (bytearray(data), memoryview(data), padded[::2]):
        assert code.encode(form) == sent


def test_entries_never_wrap_into_the_alphabet(small):
    code, _, sent = small
    with pytest.raises(DecodeError, match="0 have L=30"):
        code.decode(np.asarray(sent).astype(np.int64) + 2**16)


def test_junk_and_too_much_damage(small):
    code, _, sent = small
    junk = np.random.default_rng(0).integers(0, 4, (10**4, 30))
    crowd = junk.copy()
    crowd[:, :10] = 0
    for received in ([], np.empty((0, 30), int), ["hello"], junk, junk[:40], crowd, sent[5:]):
        with pytest.raises(DecodeError, match="no codeword lies within delta=4"):
            code.decode(received)


@pytest.mark.parametrize(
    "received", [None, 5, "ACGT", [None], [[0.5]], np.zeros((4, 30)), np.zeros(30, int), [[[0]]]]
)
def test_things_that_are_not_strands(small, received):
    with pytest.raises(ParameterError):
        small[0].decode(received)


def test_bad_messages(small):
    code, data, _ = small
    for bad in (data[1:], data + b"0", "text", None, np.array([None] * len(data))):
        with pytest.raises(ParameterError, match="data"):
            code.encode(bad)
    for bad in ([0], np.full(code.message_bits, 2), np.zeros(code.message_bits)):
        with pytest.raises(ParameterError, match="bits"):
            code.encode_bits(bad)
    with pytest.raises(ParameterError, match="workers"):
        code.encode(data, workers=0)
    assert code.message_bits % 8
    with pytest.raises(DecodeError, match="decode_bits"):
        code.decode(code.encode_bits(message(code, "ones")))


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ({"M": 0}, "M >= 1"),
        ({"M": 10**12}, "M <= 100000000"),
        ({"M": 10**5000}, "M <= 100000000"),
        ({"M": 1e3}, "integer"),
        ({"M": True}, "integer"),
        ({"L": 6}, "L >= 7"),
        ({"L": 10**6}, "L <= 100000"),
        ({"s": -1}, "s >= 0"),
        ({"s": 100}, "delta <= 99"),
        ({"t": 10**30}, "delta <= 99"),
        ({"s": 50, "addresses": "tags"}, "delta <= 49"),
        ({"s": 4, "addresses": "header"}, "delta <= 3"),
        ({"M": 4, "s": 2, "addresses": "header"}, "delta <= 0"),
        ({"M": 10**6, "L": 30, "s": 8, "addresses": "tags"}, "L >= 40"),
        ({"q": 1}, "q >= 2"),
        ({"q": 257}, "q <= 256"),
        ({"errors": "LM"}, "one of"),
        ({"addresses": None}, "one of"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_parameters_name_what_works(arguments, text):
    with pytest.raises(ParameterError, match=text):
        SequenceCode(**{"M": 100, "L": 50} | arguments)


def test_a_code_is_a_value(small):
    code, data, sent = small
    for copy in (pickle.loads(pickle.dumps(code)), eval(repr(code), vars(setcode))):
        assert copy == code
        assert hash(copy) == hash(code)
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(copy.encode, [data] * 8)) == [sent] * 8
    with pytest.raises(AttributeError, match="immutable"):
        code.M = 3
