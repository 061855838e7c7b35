"""Damage costs only the reads that it touches, whether a file is read whole or in pieces."""

import bz2
import gzip
import io
import lzma
import random
import re
import textwrap
import warnings
import zlib
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from setcode.errors import ParameterError
from setcode.io import EmptyRunError, plan_run, read_sequences
from setcode.io.text import bgzf, compression, source
from tests.io.runs import as_bgzf, fastq, in_pieces, numbered, save, some_reads, whole
from tests.twins.reads import fastq_reads

pytestmark = pytest.mark.usefixtures("folder")

READS = some_reads(40)
FASTQ = fastq(numbered(READS))


def wrap(text):
    return "\n".join(textwrap.wrap(text, 12, break_on_hyphens=False))


def nested(read):
    """Scores that look like records of their own."""
    return (("@" + "A" * 11 + "C" * 12 + "+" * 12 + "G" * 12) * 3)[: len(read)]


def each(record):
    return "".join(record(f"r{i}", read) for i, read in enumerate(READS)).encode()


TEXTS = {
    "fastq": each(lambda n, r: f"@{n}\n{r}\n+\n{'@' * len(r)}\n"),
    "fastq wrapped": each(lambda n, r: f"@{n}\n{wrap(r)}\n+{n}\n{wrap(nested(r))}\n"),
    "fasta": each(lambda n, r: f">{n}\n{wrap(r)}\n"),
    "list": b"Order 7\nStrand\n" + each(lambda n, r: f"{r}\n"),
    "sam": b"@HD\tVN:1.6\n" + each(lambda n, r: f"{n}\t4\t*\t0\t0\t*\t*\t0\t0\t{r}\t*\n"),
}


def zstd(data):
    return pytest.importorskip("zstandard").ZstdCompressor(write_checksum=True).compress(data)


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zstd]


@settings(max_examples=400)
@given(
    lines=st.lists(
        st.sampled_from(["@a", "@", "@ab", "+", "+a", "AC", "g", "U N", "I", "II", " ", "#"])
    ),
    chunk=st.integers(1, 40),
)
def test_the_scanner_agrees_with_its_twin(lines, chunk):
    lines = [*FASTQ.decode().splitlines()[:8], "@a", "AC", *lines]
    file = io.BytesIO("\n".join([*lines, ""]).encode())
    with (
        mock.patch.object(source, "CHUNK_BYTES", chunk),
        mock.patch.object(compression, "HEAD_BYTES", 1),
        warnings.catch_warnings(record=True, action="always") as caught,
    ):
        reads = list(read_sequences(file, skip_damage=True))
    assert (reads, len(caught)) == fastq_reads(lines)


@pytest.mark.parametrize("form", TEXTS)
@pytest.mark.parametrize("pack", [bytes, as_bgzf])
@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
def test_every_read_is_in_one_piece(form, pack, ending):
    save("run", pack(TEXTS[form].replace(b"\n", ending)))
    assert len(plan_run(["run"], 300).pieces) > 3
    for size in (29, 300):
        assert in_pieces("run", piece_bytes=size) == (READS, [])


@settings(max_examples=120)
@given(
    form=st.sampled_from(list(TEXTS)),
    edits=st.lists(
        st.tuples(st.floats(0.3, 1), st.integers(0, 90), st.text("\n\r@+>A \0?", max_size=4)),
        max_size=5,
    ),
    is_bgzf=st.booleans(),
    size=st.integers(100, 900),
    chunk=st.integers(30, 900),
)
def test_pieces_find_what_one_pass_does(form, edits, is_bgzf, size, chunk):
    data = bytearray(TEXTS[form])
    for where, dropped, added in edits:
        at = int(where * len(data))
        data[at : at + dropped] = added.encode()
    save("run", as_bgzf(bytes(data), 333) if is_bgzf else data)
    reads, warned = whole("run")
    with mock.patch.object(source, "CHUNK_BYTES", chunk):
        found, told = in_pieces("run", piece_bytes=size)
    assert (sorted(found), told) == (sorted(reads), warned)
    assert len(set(READS) - set(reads)) <= 4 * len(edits)
    assert len(warned) <= 1


@pytest.mark.parametrize(("lost", "line"), [(0, 41), (1, 42), (2, 43), (3, 44)])
def test_a_lost_line_costs_its_record(lost, line):
    lines = FASTQ.splitlines(keepends=True)
    del lines[120 + lost], lines[40 + lost]
    reads, (warning,) = whole(save("run.fq", b"".join(lines)))
    assert reads == READS[:10] + READS[11:30] + READS[31:]
    assert re.match(rf"run.fq, line {line}: .*; skipped 2 damaged places, and kept 38", warning)
    with pytest.raises(ParameterError, match=f"line {line}"):
        list(read_sequences("run.fq"))


@pytest.mark.parametrize("form", TEXTS)
@pytest.mark.parametrize(
    "log", [b"[info] done, 7 of 9\n", b"> loading\n", b"a note\n" * 900], ids=len
)
def test_log_lines_cost_nothing(form, log):
    before = b"" if form == "list" and log.startswith(b">") else log  # which would make it FASTA
    reads, warned = whole(save("run", before + TEXTS[form] + log))
    assert (list(filter(None, reads)), len(warned)) == (READS, 1)


@pytest.mark.parametrize("places", [[1], [15], [10, 20], [3, 9, 10, 30]], ids=str)
@pytest.mark.parametrize("length", [None, 20])
def test_stray_titles_do_not_make_a_list_fasta(places, length):
    expected = [read[:length] for read in READS]
    lines = list(expected)
    for at in reversed(places):
        lines.insert(at, "> loading")
    reads, (warning,) = whole(save("run", "\n".join([*lines, ""]).encode()))
    assert reads == expected
    assert f"line {places[0] + 1}:" in warning


@pytest.mark.parametrize(("length", "width"), [(None, 99), (None, 21), (50, 21), (60, 20)])
def test_fasta_without_its_first_title_is_still_fasta(length, width):
    expected = [(read * 3)[:length] for read in READS]
    records = (">r\n" + "\n".join(textwrap.wrap(read, width)) + "\n" for read in expected)
    reads, (warning,) = whole(save("run", "".join(records).encode()[3:]))
    assert reads == expected[1:]
    assert "line 1:" in warning


def test_zeros_in_place_of_data():
    reads, (warning,) = whole(save("run", bytes(700) + FASTQ[700:2000] + bytes(99) + FASTQ[2099:]))
    assert set(reads) < set(READS)
    assert len(reads) >= 31
    assert "line 1:" in warning


def test_zeros_before_the_data_and_without_end():
    assert whole(save("run", bytes(300_000) + FASTQ))[0] == READS[1:]
    with pytest.raises(ParameterError, match="line 1: longer than"):
        whole("/dev/zero")


def test_an_endless_line_is_skipped():
    reads, (warning,) = whole(save("run", FASTQ + b"A" * (17 << 20) + b"\n" + FASTQ))
    assert "\t".join(reads).count("\t") == 79
    assert "line 161: longer than" in warning


@pytest.mark.parametrize("pack", PACKERS)
def test_bytes_after_the_stream_cost_nothing(pack):
    save("run", pack(TEXTS["fasta"]) + b"transfer complete\n")
    assert whole("run") == (
        READS,
        ["run: other bytes follow the compressed data, and are not used"],
    )


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("harm", ["cut", "flipped", "log"])
def test_reading_goes_on_at_the_next_member(pack, harm):
    one, two, three = (pack(fastq(numbered(READS)[at : at + 13])) for at in (0, 13, 26))
    two = {"cut": two[:150], "flipped": two[:150] + b"\xff" * 4 + two[154:], "log": b"oops\n"}[harm]
    reads, (warning,) = whole(save("run", one + two + three))
    assert (reads[:13], reads[-13:]) == (READS[:13], READS[26:39])
    assert "corrupt" in warning


@pytest.mark.parametrize("inflater", [compression.inflater(), zlib])
def test_gzip_of_any_header_and_size(inflater, monkeypatch):
    monkeypatch.setattr(compression, "inflater", lambda: inflater)
    header = b"\x1f\x8b\x08\x1e" + bytes(6) + b"\2\0ab" + b"n" * 600 + b"\0note\0"
    header += zlib.crc32(header).to_bytes(4, "little")[:2]
    members = (gzip.compress(b">a\nACGT\n" * count)[10:] for count in (0, 1, 2, 70_000))
    save("run", b"".join(header + member for member in members) * 3)
    assert whole("run") == (["ACGT"] * 210_009, [])


def test_a_log_line_before_gzip():
    reads, (warning,) = whole(save("run", b"nohup: ignoring input\n" + gzip.compress(FASTQ)))
    assert reads == READS
    assert "line 1" in warning


def test_zstandard_with_skippable_frames_and_great_ratio():
    skippable = b"\x50\x2a\x4d\x18\4\0\0\0abcd"
    save("run", skippable + zstd(FASTQ) + skippable + zstd(b"\n" * 3_000_000))
    assert whole("run") == (READS, [])


@pytest.mark.parametrize("form", ["fastq", "fasta", "list", "sam"])
def test_a_bad_block_of_bgzf_costs_its_reads(form):
    rng, data = random.Random(1), as_bgzf(TEXTS[form], 200)
    for _ in range(12):
        at = rng.randrange(300, len(data) - 40)
        save("run", data[:at] + b"\xaa\x55" + data[at + 2 :])
        for reads, warned in (whole("run"), in_pieces("run", piece_bytes=400)):
            assert len(set(reads)) == len(reads) >= 28
            assert set(reads) <= set(READS)
            assert len(warned) == (reads != READS)


def test_bgzf_without_its_last_block():
    save("run", as_bgzf(FASTQ).removesuffix(bgzf.LAST_BLOCK))
    expected = READS, ["run is cut off at line 160; using the whole reads before that point"]
    assert whole("run") == in_pieces("run", piece_bytes=300) == expected


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (b"", EmptyRunError, "run is empty"),
        (b"@HD\tVN:1.6\n", EmptyRunError, "only headers"),
        (FASTQ[:20], EmptyRunError, "cut off at line 2, before its first read"),
        (b"```\n| a | b |\n|---|---|\n| 1 | 2 |\n```\n", ParameterError, r"not '\| a \| b \|'"),
        (b"Dear all,\n" * 99 + b"\0", ParameterError, "binary data|Dear all"),
        (b"@a\nMKLVPQEF\n+\nIIIIIIII\n", ParameterError, "line 2: 'L' .* no record in it is whole"),
        (bytes(100_000), ParameterError, "binary data"),
    ],
    ids=range(7),
)
def test_without_reads_the_error_says_what_is_there(data, error, message):
    with pytest.raises(error, match=message):
        whole(save("run", data))
