import bz2
import gzip
import io
import lzma
import random
import sys
import textwrap
import tracemalloc
import warnings
import zlib
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from setcode.errors import ParameterError
from setcode.io import read_batches, read_sequences
from setcode.io.text import compression, source

seeded = settings(max_examples=300)
pytestmark = pytest.mark.filterwarnings("error")

_rng = random.Random(1)
READS = ["".join(_rng.choices("ACGT", k=_rng.randint(20, 90))) for _ in range(30)]


def wrap(text, width=17):
    return "\n".join(textwrap.wrap(text, width, break_on_hyphens=False))


def scores(read):
    return ("@+>I#" * len(read))[: len(read)]  # the marks that mislead a parser


def each(record, heading=""):
    return lambda reads: heading + "".join(record(f"r{i} é中", r) for i, r in enumerate(reads))


FORMS = {
    "fastq": each(lambda n, r: f"@{n}\n{r}\n+\n{scores(r)}\n"),
    "fastq named": each(lambda n, r: f"@{n}\n{r}\n+{n}\n{scores(r)}\n"),
    "fastq wrapped": each(lambda n, r: f"@{n}\n{wrap(r)}\n+\n{wrap(scores(r), 11)}\n"),
    "fastq blank lines": each(lambda n, r: f"\n@{n}\n{r}\n\n+\n{scores(r)}\n \n"),
    "fastq padded": each(lambda n, r: f"@{n} \n{r} \n+ \n{scores(r)} \n"),
    "fasta": each(lambda n, r: f">{n}\n{r}\n"),
    "fasta wrapped": each(lambda n, r: f">{n}\n{wrap(r)}\n\n"),
    "fasta comments": each(lambda n, r: f" >{n}\n; note\n {r}\n", "# made today\n"),
    "fasta old comment first": each(lambda n, r: f">{n}\n{r}\n", "; made today\n"),
    "list": each(lambda n, r: f"{r}\n"),
    "list under a word of nucleotides": each(lambda n, r: f"{r}\n\n", "Strand\n"),
    "list in triplets": each(lambda n, r: " ".join(textwrap.wrap(r, 3)) + "\n"),
    "list quoted": each(lambda n, r: f'"{r}"\n', '"DNA"\n'),
    "csv": each(lambda n, r: f"{n},{r}\n", "name,sequence\n"),
    "csv bare": each(lambda n, r: f"{r},{n},3\n"),
    "csv titled": each(lambda n, r: f"{n}, {r},\n,,\n", "Order 7, May\n\nid,bases,\n"),
    "csv quoted": each(lambda n, r: f'"{n},\n""x""","{r}"\n'),
    "csv with primers": each(
        lambda n, r: f"{'AC' * 40},{r}\n", "Primer sequence,Sequence (5'-3')\n"
    ),
    "csv with marks": each(lambda n, r: f">{n},{r}\n"),
    "semicolons": each(lambda n, r: f"{n};0,5;{r}\n", "sep=;\nName;GC;Sequenz\n"),
    "tabs": each(lambda n, r: f"A\t{r}\t{n}\n"),
    "counts": each(lambda n, r: f"     12 {r}\n"),
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "gbk"]
PACKERS = {
    "plain": bytes,
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "members": lambda data: gzip.compress(data[:99]) + gzip.compress(data[99:]) + bytes(9),
    "twice": lambda data: gzip.compress(gzip.compress(data)),
}


def read(data, chunk=source.CHUNK_BYTES):
    data = data.encode() if isinstance(data, str) else data
    stdin = io.TextIOWrapper(io.BytesIO(data))
    with mock.patch.object(sys, "stdin", stdin), mock.patch.object(source, "CHUNK_BYTES", chunk):
        return list(read_sequences("-"))


def read_leniently(data, chunk=source.CHUNK_BYTES):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read(data, chunk), len(caught)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("chunk", [1, 150, 1 << 18])
def test_every_form_gives_the_same_reads(form, chunk):
    assert read(FORMS[form](READS), chunk) == READS
    assert read(FORMS[form](READS).rstrip("\n"), chunk) == READS


@seeded
@given(
    reads=st.lists(st.text("ACGTN", min_size=13, max_size=70), min_size=2, max_size=12),
    form=st.sampled_from(list(FORMS)),
    encoding=st.sampled_from(ENCODINGS),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    packer=st.sampled_from(list(PACKERS)),
    as_rna=st.booleans(),
    chunk=st.integers(1, 700),
)
def test_forms_combine(reads, form, encoding, ending, packer, as_rna, chunk):
    written = [r.lower().replace("t", "u") for r in reads] if as_rna else reads
    text = FORMS[form](written).replace("\n", ending)
    assert read(PACKERS[packer](text.encode(encoding, "replace")), chunk) == reads


@seeded
@given(
    form=st.sampled_from(list(FORMS)),
    packer=st.sampled_from(list(PACKERS)),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 30), st.binary(max_size=3)), max_size=4
    ),
    marks=st.text('\n\r@+>",;\t #A', max_size=3),
    chunk=st.integers(1, 700),
)
def test_damage_gives_sequences_or_names_a_line(form, packer, edits, marks, chunk):
    data = bytearray(PACKERS[packer](FORMS[form](READS[:6]).encode()))
    for where, dropped, added in edits:
        at = int(where * len(data))
        data[at : at + dropped] = added + marks.encode()
    try:
        reads, _ = read_leniently(bytes(data), chunk)
    except ParameterError as error:
        message = str(error)
        assert message.startswith("standard input, line ")
        assert message.isprintable()
    else:
        assert set("".join(reads)) <= set("ACGTRYSWKMBDHVNX.-")


@pytest.mark.parametrize("form", ["fastq", "fastq named", "fastq wrapped"])
def test_fastq_cut_at_any_byte_gives_its_whole_reads(form):
    data = FORMS[form](READS[:3]).encode()
    ends = [len(FORMS[form](READS[:n]).encode()) - 1 for n in (1, 2, 3)]
    for size in range(1, len(data)):
        is_between_records = size in ends or size - 1 in ends
        whole = READS[: sum(end <= size for end in ends)]
        assert read_leniently(data[:size], 64) == (whole, 0 if is_between_records else 1)


@pytest.mark.parametrize("inflate", [compression.inflater(), zlib])
@pytest.mark.parametrize("form", ["fastq", "fasta", "fasta wrapped", "list", "csv"])
def test_gzip_cut_at_any_byte_gives_its_whole_reads(form, inflate, monkeypatch):
    monkeypatch.setattr(compression, "inflater", lambda: inflate)
    data = gzip.compress(FORMS[form](READS).encode())
    sizes = [len(FORMS[form](READS[:n]).encode()) for n in range(1, len(READS) + 1)]
    for size in range(2, len(data), 5):
        held = len(zlib.decompressobj(31).decompress(data[:size]))
        whole = sum(end <= held for end in sizes)
        reads, warned = read_leniently(data[:size])
        assert reads in (READS[:whole], READS[: max(whole - 1, 0)])
        assert warned == 1


@pytest.mark.parametrize("packer", ["bz2", "xz"])
def test_other_cut_streams_warn(packer):
    data = PACKERS[packer](FORMS["fastq"](READS).encode())
    assert read_leniently(data[:-2]) == (READS, 1)


def test_fasta_that_ends_on_a_title_warns():
    with pytest.warns(UserWarning, match="standard input is cut off at line 3"):
        assert read(">a\nACGT\n>b") == ["ACGT"]


@pytest.mark.parametrize("last", ["nam", 'name,"ACG'])
def test_a_table_that_ends_within_a_row_warns(last):
    assert read_leniently(FORMS["csv"](READS) + last) == (READS, 1)


def test_files_joined_by_cat():
    for form in ("fastq", "fasta", "csv", "list under a word of nucleotides"):
        assert read(FORMS[form](READS).encode("utf-8-sig") * 2) == READS * 2


@pytest.mark.parametrize(
    "data", [b"", b"\n \r\n", b"\xef\xbb\xbf", b"# none\n", gzip.compress(b"")]
)
def test_an_empty_file_has_no_reads(data):
    assert read(data) == []


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (">a\nACGT\n>b\nAC\nG7T\n", "line 5: '7' is not a nucleotide"),
        (">a\nACGT\n@b\nACGT\n+\nIIII\n", "line 3: '@' is not"),
        ("@a\nACGT\n+\nIIII\nACGT\n", "line 5: expected a record"),
        ("@a\n+\nIIII\n", "line 2: a record has quality scores, but no bases"),
        ("@a\nACGTACGT\n+\nIIII\n@b\nACGTAC\n+\nIIIIII\n", "line 4: the number of quality"),
        ("@a\nAC T\n+\nIIII\n", "line 4: the number of quality scores does not match the 3"),
        ("@HD\tVN:1.6\nr\t4\t*\n", "line 2: expected the 11 fields"),
        ("<!DOCTYPE html>\n", "line 1: this is HTML"),
        (f"{READS[0]}?\n{READS[1]}\n", "line 1: '\\?' is not"),
        (f"{READS[0]}\n\nhello\n", "line 3: 'e' is not"),
        (f"{READS[0]}\n" * 300 + "AC,GT\n", "line 301: more than one cell"),
        (f"a,{READS[0]}\nb\n", "line 2: no column 2"),
        (f'a,{READS[0]}\n"b,{READS[1]}\nc,{READS[2]}\n', "line 2: a quoted cell"),
        (f"{READS[0]},{READS[0]}\n", "line 1: columns 1 and 2 both hold sequences"),
        ("Dear all,\nthe pool is late.\n", "line 1: expected FASTA, FASTQ"),
        (gzip.compress(gzip.compress(b"BAM\x01\0\0")), "line 1: this is BAM"),
        (b"PK\x03\x04\x14\0", "line 1: this is a zip"),
        (bytes(range(256)), "line 1: this is binary"),
        (gzip.compress(b">a\nACGT\n")[:-8] + bytes(8), "line 3: the compressed data is corrupt"),
    ],
    ids=lambda value: value if str(value).startswith("line") else "",
)
def test_faults_name_the_line(data, message):
    with pytest.raises(ParameterError, match=f"standard input, {message}"):
        read(data)


@pytest.mark.parametrize(("start", "ending"), [(b"", b""), (b">a\n", b"\n"), (b"@a\n", b"\n")])
def test_an_endless_sequence_is_refused(start, ending):
    with pytest.raises(ParameterError, match="longer than 16777216"):
        read(start + (b"A" * (1 << 16) + ending) * 270)


def test_unreadable_paths(tmp_path):
    for path in (tmp_path, tmp_path / "absent.fastq", "a\0b"):
        with pytest.raises(ParameterError, match="cannot read"):
            list(read_sequences(path))
    with pytest.raises(ParameterError, match="path must be"):
        list(read_sequences(0))


def test_memory_is_bounded_and_the_name_is_ignored(tmp_path):
    path = tmp_path / "reads.fasta.bz2"
    path.write_bytes(gzip.compress(FORMS["fastq"](READS * 10).encode() * 1000, 1))  # 40 MB
    tracemalloc.start()
    try:
        count = sum(map(len, read_batches(path)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == 300_000
    assert peak < 8 << 20


def test_public_valid_files(public_data):
    def public(name):
        return list(read_sequences(public_data / "fastq" / name))

    for name in ("example.fastq", "example.fastq.gz", "example.fastq.bgz", "example_dos.fastq"):
        assert public(name) == public("example.fasta")
    for name in ("longreads", "wrapping"):
        assert public(f"{name}_original_sanger.fastq") == public(f"{name}_as_sanger.fastq")
    assert public("misc_rna_original_sanger.fastq")[0] == "ACGT" * 10 + "A"
    assert public("misc_dna_original_sanger.fastq")[3] == "GATCRYWSMKHBVDN" * 2
    assert [len(r) for r in public("tricky.fastq")] == [36] * 4
    assert [len(r) == 0 for r in public("zero_length.fastq")] == [False, False, True, False, False]


def test_public_faulty_files(public_data):
    folder = public_data / "fastq"
    cut = sorted(folder.glob("error_trunc_*"))
    assert cut
    for path in cut:
        with pytest.warns(UserWarning, match=f"{path.name} is cut off"):
            assert len(list(read_sequences(path))) == 4
    lines = {"double_qual": 13, "double_seq": 15, "long_qual": 16, "no_qual": 5, "short_qual": 12}
    for name, line in lines.items():
        with pytest.raises(ParameterError, match=f"error_{name}.fastq, line {line}:"):
            list(read_sequences(folder / f"error_{name}.fastq"))
