"""The forms in which strands may be given."""

import ctypes
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import Channel, ParameterError, SequenceCode, Strands, channel
from setcode.block import BCH, DeletionHash

FORMS = {
    "str": lambda text, row: text,
    "lower case": lambda text, row: text.lower(),
    "line": lambda text, row: text + "\n",
    "line from Windows": lambda text, row: text + "\r\n",
    "line split at its LF": lambda text, row: text + "\r",
    "first line": lambda text, row: "\ufeff" + text,
    "bytes": lambda text, row: text.encode(),
    "bytes of a line": lambda text, row: ("\ufeff" + text + "\r\n").encode(),
    "bytearray": lambda text, row: bytearray(text + "\n", "ascii"),
    "numpy str": lambda text, row: np.str_(text),
    "symbols as bytes": lambda text, row: row.tobytes(),
    "memoryview": lambda text, row: row.data,
    "array": lambda text, row: row,
    "strided array": lambda text, row: np.repeat(row, 2)[::2],
    "list": lambda text, row: row.tolist(),
    "numpy integers": lambda text, row: tuple(row),
}


def spelled(table, q):
    return ["".join(("01" if q == 2 else "ACGT")[symbol] for symbol in row) for row in table]


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("q", [2, 4])
def test_every_form_gives_the_same_strands(form, q):
    rng = np.random.default_rng(q)
    rows = [rng.integers(q, size=length, dtype=np.uint8) for length in [*range(140), 1000]]
    texts = spelled(rows, q)
    strands = Strands(map(form, texts, rows), q)
    assert strands.words().symbols.tolist() == np.concatenate(rows).tolist()
    assert list(strands) == [strands[i] for i in range(len(rows))] == texts


@given(st.lists(st.text("ACGTacgtN01\n\r é", max_size=40)), st.sampled_from([2, 4]))
def test_any_other_letter_reads_as_n(texts, q):
    letters = "01" if q == 2 else "ACGT"
    bare = (text.removesuffix("\n").removesuffix("\r").upper() for text in texts)
    expected = ["".join(c if c in letters else "N" for c in text) for text in bare]
    assert list(Strands(texts, q)) == expected


@pytest.mark.parametrize(
    ("words", "q", "rows"),
    [
        (["ACGT", "ttNa"], 4, ["ACGT", "TTNA"]),
        ([b"AAAA\n"], 4, ["AAAA"]),
        (["", "N"] * 500 + ["A"], 4, ["", "N"] * 500 + ["A"]),
        ([[0, 3], "GT"], 4, ["AT", "GT"]),
        (np.array(["AC", "G"]), 4, ["AC", "G"]),
        (Strands([[0, 1]], 4), 4, ["AC"]),
        (["01A1", "0"], 2, ["01N1", "0"]),
        ([[0, 1, 2]], 2, ["01N"]),
        ([b"\0\1"], 2, ["01"]),
        ([], 2, []),
    ],
)
def test_the_alphabet_when_none_is_given(words, q, rows):
    for strands in Strands(words), Strands(words if isinstance(words, Strands) else iter(words)):
        assert (strands.q, list(strands)) == (q, rows)


@pytest.mark.parametrize("q", [3, 10, 11, 14, 256])
def test_ten_and_thirteen_are_symbols_at_other_q(q):
    rows = [(1, 10), (1, 13, 10), (13,), (239, 187, 191, 0)]
    assert list(Strands(map(bytes, rows), q)) == rows
    lines = [(1, 2), (0,)] if q <= 10 else [(1, 2, 10), (0, 13, 10)]
    assert list(Strands(io.BytesIO(b"\1\2\n\0\r\n"), q)) == lines


def test_damage_does_not_turn_text_into_symbols_or_back():
    strands = Strands([b"AC\0T", b"\0\3A\1", b"\0\5\2"], 4)
    assert list(strands) == ["ACNT", "ATNC", "ANG"]
    assert strands[1:].words().symbols.tolist() == [0, 3, 65, 1, 0, 5, 2]


@pytest.mark.parametrize("q", [2, 4])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_all_that_takes_strands_takes_lines_and_bytes(tmp_path, q, ending):
    code, inner, hashing = SequenceCode(50, 40, q=q), BCH(40, 1, q=q), DeletionHash(40, 1, q)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    sent, path = code.encode(data), tmp_path / "strands.txt"
    path.write_bytes("".join(strand + ending for strand in sent).encode())
    raw = [row.tobytes() for row in np.asarray(sent)]
    for use in (
        code.decode,
        lambda words: inner.decode(words)[0].tolist(),
        lambda words: Channel(1, 2).transmit(words, seed=0),
        lambda words: list(map(hashing, words)),
    ):
        with path.open() as text, path.open(newline="") as kept, path.open("rb") as binary:
            assert use(text) == use(kept) == use(binary) == use(raw) == use(sent)


def test_the_channel_finds_the_least_alphabet():
    table = np.random.default_rng(0).integers(200, size=(20, 30), dtype=np.uint8)
    table[0, -1] = 10
    assert set(Channel().transmit([row.tobytes() for row in table])) == set(map(tuple, table))
    assert set(Channel().transmit(["01N", "1"])) == {"01N", "1"}


def test_a_long_shuffle_keeps_every_strand(monkeypatch):
    monkeypatch.setattr(channel, "_LONGEST_SHUFFLE", 7)
    sent = [f"{number:08b}" for number in range(200)]
    received = list(Channel().transmit(sent, seed=0))
    assert received != sent == sorted(received)


def test_many_rows_of_changing_length():
    """The reader guesses its room from the first rows, and from how many are said to come."""
    rows = ["A"] * 300 + ["ACGT" * 500] * 300 + ["N" * 99] * 300 + [""] * 100_000
    assert list(Strands(rows)) == rows
    assert list(Strands(rows[300:])) == rows[300:]


@pytest.mark.parametrize(
    "data",
    [
        np.array([b"a", b"b"], object),
        np.zeros(1, [("size", "i8"), ("name", object)]),
        (ctypes.c_char_p * 2)(b"a", b"b"),
        (ctypes.py_object * 2)(b"a", b"b"),
    ],
    ids=["objects", "a field of objects", "pointers", "ctypes objects"],
)
def test_memory_addresses_are_no_data(data):
    with pytest.raises(ParameterError, match="objects"):
        SequenceCode(50, 40).encode(data, pad=True)


def test_other_arrays_are_data():
    code = SequenceCode(50, 40)
    for data in np.ones(2, [("Offset", "i4")]), np.ones(2, complex), np.eye(3, dtype=bool).T:
        assert code.decode(code.encode(data, pad=True), pad=True) == data.tobytes()


@pytest.mark.parametrize(
    "words", ["ACGT", b"01", 5, [5], [None], [[0.5]], [np.array([b"a"], object)], [[[0]]]]
)
def test_what_is_no_collection_of_strands(words):
    with pytest.raises(ParameterError):
        Strands(words)
