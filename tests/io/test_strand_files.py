"""`Strands.save` and `Strands.load`."""

import errno
import gzip
import io
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import ParameterError, Strands

GOLDEN = Path(__file__).parents[1] / "golden" / "strands.npz"
GOLDEN_STRANDS = Strands([(0, 4, 2), (), (1, -1, 5, 10**6, 3), (3,) * 30], 5)
TEXT_NAMES = ["a.txt", "a.fasta", "A.TXT.GZ", "a.fa.xz"]
DNA = ["ACGTACGTACGTACGTAAAC", "TTGACCATGATTACAGATTC", "GATTACAGATTACAGATTAC"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("strands")


def through(path, strands):
    strands.save(path)
    return Strands.load(str(path))


def load(folder, content, name="a.txt"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Strands.load(folder / name)


def specified_arrays(rows, q):
    """The layout, from its specification."""
    wide = [i for i, row in enumerate(rows) if not all(0 <= entry < q for entry in row)]
    packed = []
    for i, row in enumerate(rows):
        width = 16 if i in wide else (q - 1).bit_length()
        bits = "".join(f"{entry % 2**16:0{width}b}" for entry in row)
        packed += [int(bits[at : at + 64].ljust(64, "0"), 2) for at in range(0, len(bits), 64)]
    lengths = list(map(len, rows))
    return {"setcode_strands": 1, "q": q, "lengths": lengths, "wide": wide, "packed": packed}


@given(st.data(), st.sampled_from([2, 3, 4, 5, 16, 100, 255, 256]), st.booleans())
def test_npz_holds_any_strands_as_specified(folder, data, q, stray):
    entries = st.integers(-3, q + 3) if stray else st.integers(0, q - 1)
    rows = data.draw(st.lists(st.lists(entries, max_size=70), max_size=6))
    assert through(folder / "a.npz", Strands(rows, q)) == Strands(rows, q)
    with np.load(folder / "a.npz") as arrays:
        assert {key: arrays[key].tolist() for key in arrays} == specified_arrays(rows, q)


def test_the_golden_file(folder):
    assert Strands.load(GOLDEN) == GOLDEN_STRANDS
    GOLDEN_STRANDS.save(folder / "a.npz")
    with np.load(GOLDEN) as golden, np.load(folder / "a.npz") as saved:
        assert list(golden) == list(saved)
        for key in golden:
            np.testing.assert_array_equal(saved[key], golden[key], strict=True)


@given(st.data(), st.sampled_from([2, 4]), st.sampled_from(TEXT_NAMES))
def test_text_gives_back_the_strands_and_q(folder, data, q, name):
    letters = data.draw(st.sampled_from(["01", "0", "01N"] if q == 2 else ["ACGT", "A", "ACGTN"]))
    strands = Strands(data.draw(st.lists(st.text(letters, max_size=70), max_size=12)), q)
    assert through(folder / name, strands) == strands


@pytest.mark.parametrize("name", ["a.npz", *TEXT_NAMES])
@pytest.mark.parametrize(("q", "letter"), [(2, "1"), (4, "C")])
def test_edge_cases_and_many_blocks(folder, name, q, letter):
    late_letter = ["N" * 1000] * 600 + [letter]
    many = [letter * 99] * 9000 + ["", "N"] + [letter * 700_000]
    for rows in [], [""], ["", ""], ["NN"], late_letter, many:
        assert through(folder / name, Strands(rows, q)) == Strands(rows, q)


def test_text_is_plain(folder):
    Strands(["ACGT", "", "GN"]).save(folder / "a.txt")
    assert (folder / "a.txt").read_text() == "ACGT\n*\nGN\n"
    Strands(["01"] * 10).save(folder / "a.fasta")
    assert (folder / "a.fasta").read_text().endswith(">strand09\n01\n>strand10\n01\n")


@pytest.mark.parametrize(
    ("strands", "name"),
    [
        (Strands([[0, 2]], 3), "b.txt"),
        (Strands([[0, -1]], 4), "b.fasta"),
        (Strands([[2]], 2), "b.txt.gz"),
        *((Strands(["AC"]), name) for name in ("b", "b.npy", "b.npz.gz", "b.gz", "b.csv")),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, strands, name):
    with pytest.raises(ParameterError, match=r"\.npz"):
        strands.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a.npz", "a.txt", "a.fasta.gz"])
def test_a_failed_save_leaves_the_old_file(tmp_path, name):
    resource = pytest.importorskip("resource")
    old, limits = Strands(DNA), resource.getrlimit(resource.RLIMIT_FSIZE)
    old.save(tmp_path / name)
    large = Strands(np.random.default_rng(0).integers(4, size=(50_000, 100), dtype=np.uint8), 4)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, limits[1]))
    try:
        with pytest.raises(OSError, match=name) as raised:
            large.save(tmp_path / name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert raised.value.errno == errno.EFBIG
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert Strands.load(tmp_path / name) == old


AS_SAVED = {
    "CRLF, no last ending": lambda rows: "\r\n".join(rows),
    "CR": lambda rows: "\r".join(rows) + "\r",
    "byte-order mark": lambda rows: "\ufeff" + "\n".join(rows),
    "UTF-16": lambda rows: "\r\n".join(rows).encode("utf-16"),
    "blank lines, comments": lambda rows: "# CATS 0101\n\n" + " \n\n".join(rows) + "\n\n\n",
    "spaces": lambda rows: "".join(f"\t{row[:9]} {row[9:]}\xa0\n" for row in rows),
    "lower case, RNA": lambda rows: "\n".join(rows).lower().replace("t", "u"),
    "wrapped FASTA": lambda rows: (
        ";old\n" + "".join(f">GAG 01\n{r[:7]}\n{r[7:]}\n\n" for r in rows)
    ),
    "gzip by another name": lambda rows: gzip.compress("\n".join(rows).encode()),
}
DNA_AS_SAVED = {
    "heading": lambda rows: "strand\n" + "\n".join(rows),
    "table": lambda rows: "id,seq\n" + "".join(f"{'10' * 20},{row}\n" for row in rows),
    "FASTQ": lambda rows: "".join(f"@r\n{row}\n+\n{'0' * len(row)}\n" for row in rows),
}


@pytest.mark.parametrize("form", [*AS_SAVED, *DNA_AS_SAVED])
def test_text_as_people_save_it(folder, form):
    assert load(folder, (AS_SAVED | DNA_AS_SAVED)[form](DNA)) == Strands(DNA)
    if form in AS_SAVED:
        binary = ["0110100110010110", "1111000011110000"]
        assert load(folder, AS_SAVED[form](binary)) == Strands(binary)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no strands"),
        ("# nothing\n", "no strands"),
        ("0101\n0121\n", "line 2"),
        (">a\nACGT\n>b\nAC?T\n", "line 4"),
        ("Dear colleague,\nhere they are.\n", "line"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        ("ACGT\nTTGA\nGA", "cut off"),
        (">a\nACGT\n>b", "cut off"),
        (gzip.compress(b"ACGT\n" * 99)[:-9], "cut off"),
        (gzip.compress(b"name,seq\n" + b"a,ACGTACGTACGTACGTACGT\n" * 99)[:-4], "cut off"),
    ],
)
def test_bad_text_is_named(folder, content, cause):
    with pytest.raises(ParameterError, match=cause):
        load(folder, content)


def test_bad_paths(folder):
    for path in folder / "absent.npz", folder:
        with pytest.raises(OSError, match="cannot read"):
            Strands.load(path)
    with pytest.raises(ParameterError, match="path"):
        Strands.load(3)


def test_a_cut_or_changed_npz_never_gives_other_strands(folder):
    whole = GOLDEN.read_bytes()
    for size in range(0, len(whole), 7):
        with pytest.raises(ParameterError, match=r"cut off|empty"):
            load(folder, whole[:size], "a.npz")
    for at in range(len(whole)):
        changed = whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :]
        try:
            loaded = load(folder, changed, "a.npz")
        except ParameterError:
            continue
        assert loaded == GOLDEN_STRANDS


def golden_but(save=np.savez, **changes):
    with np.load(GOLDEN) as golden:
        arrays = {
            key: value for key, value in (dict(golden) | changes).items() if value is not None
        }
    save(file := io.BytesIO(), **arrays)
    return file.getvalue()


def unsigned(values):
    return np.array(values, np.uint64)


def one_row(q, length, word, wide=()):
    arrays = {"q": q, "lengths": [length], "wide": wide, "packed": [word]}
    return {key: unsigned(value) for key, value in arrays.items()}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"setcode_strands": None}, "not one that Strands.save wrote"),
        ({"setcode_strands": unsigned(2)}, "upgrade"),
        ({"packed": None}, "no array packed"),
        ({"packed": np.array([print], object)}, "object"),
        ({"packed": np.zeros(4, np.uint8)}, "uint8"),
        ({"q": unsigned(257)}, "q is 257"),
        ({"q": unsigned([4])}, "shape"),
        ({"wide": unsigned([2, 2])}, "ascending"),
        ({"wide": unsigned([2**63])}, "ascending"),
        ({"lengths": unsigned([3, 0, 5, 2**64 - 1])}, "strand 3"),
        ({"lengths": unsigned([3, 0, 5])}, "strand 3"),
        (one_row(5, 21, 5 << 1), "strand 0"),  # a symbol that is q
        (one_row(4, 3, 1), "strand 0"),  # padding
        (one_row(4, 1, 3 << 48, wide=[0]), "strand 0"),  # wide for no reason
        (one_row(4, 1, 0x7FFF << 48, wide=[0]), "strand 0"),
    ],
)
def test_bad_npz_is_named(folder, changes, cause):
    with pytest.raises(ParameterError, match=cause):
        load(folder, golden_but(**changes), "a.npz")


def test_npz_that_numpy_compressed_again(folder):
    assert load(folder, golden_but(np.savez_compressed), "a.npz") == GOLDEN_STRANDS


def test_sizes_are_checked_before_anything_is_allocated(folder):
    bomb = golden_but(np.savez_compressed, lengths=np.zeros(1 << 25, np.uint8))
    lying = io.BytesIO(golden_but(packed=None))
    with zipfile.ZipFile(lying, "a") as archive, archive.open("packed.npy", "w") as member:
        header = {"descr": "<u8", "fortran_order": False, "shape": (1 << 27,)}
        np.lib.format.write_array_header_1_0(member, header)
    tracemalloc.start()
    try:
        for content in bomb, lying.getvalue():
            with pytest.raises(ParameterError, match="claims"):
                load(folder, content, "a.npz")
        assert tracemalloc.get_traced_memory()[1] < 1 << 22
    finally:
        tracemalloc.stop()
