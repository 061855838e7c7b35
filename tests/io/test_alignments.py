import gzip
import io
import random
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from setcode.errors import ParameterError, SetcodeError
from setcode.io import plan_run, read_sequences
from setcode.io.text import bgzf
from setcode.io.text.compression import GZIP, decompress
from tests.io.runs import as_bgzf, in_pieces, save, some_reads, whole

pysam = pytest.importorskip("pysam")
pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]

READS = some_reads(150)


def write(path, records, *, is_aligned=False):
    header = {"HD": {"VN": "1.6"}, "SQ": [{"SN": "pool", "LN": 999}] if is_aligned else []}
    with pysam.AlignmentFile(path, "wb" if path.endswith("bam") else "w", header=header) as file:
        for name, flags, read in records:
            record = pysam.AlignedSegment()
            if flags & 0x10:
                read = read.translate(str.maketrans("ACGT", "TGCA"))[::-1]
            record.query_name, record.flag, record.query_sequence = name, flags, read
            if is_aligned:
                record.reference_id, record.reference_start = 0, 5
                record.cigarstring = f"{len(read) or 9}M"
            file.write(record)
    return path


def unaligned():
    """In small blocks, which start anywhere in a record."""
    write("calls.bam", [(f"r{i}", 4, read) for i, read in enumerate(READS)])
    return as_bgzf(b"".join(decompress(iter([Path("calls.bam").read_bytes()]), GZIP)), 700)


@pytest.mark.parametrize("path", ["run.bam", "run.sam"])
def test_aligned_records_give_each_read_once_as_sequenced(path):
    records = [(f"p{i // 2}", (0x41, 0x91)[i % 2], read) for i, read in enumerate(READS)]
    records += [("p1", 0x141, READS[2]), ("p2", 0x841, READS[4][:30]), ("lost", 0, "")]
    random.Random(0).shuffle(records)
    write(path, records, is_aligned=True)
    pairs = sorted(f"{one}\t{two}" for one, two in zip(READS[::2], READS[1::2], strict=True))
    assert sorted(whole(path)[0]) == sorted(in_pieces(path, piece_bytes=999)[0]) == pairs
    assert sorted(read_sequences(path)) == sorted(READS)


@pytest.mark.parametrize("size", [90, 400, 2000])
def test_bam_splits_at_records(size):
    save("http:run.bam", unaligned())
    assert len(plan_run(["http:run.bam"], size).pieces) > 2
    assert in_pieces("http:run.bam", piece_bytes=size) == (READS, [])


def test_records_longer_than_a_block():
    reads = some_reads(4, shortest=90_000, longest=100_000)
    write("long.bam", [(f"r{i}", 4, read) for i, read in enumerate(reads)])
    assert in_pieces("long.bam", piece_bytes=9000) == (reads, [])


def test_bam_in_plain_gzip_must_be_unpacked():
    bare = gzip.decompress(unaligned())
    with pytest.raises(ParameterError, match="unpack it once"):
        whole(save("run.bam", gzip.compress(bare)))
    assert whole(save("run.bam", bare))[0] == READS


def test_bam_from_a_stream():
    assert list(read_sequences(io.BytesIO(unaligned()))) == READS


@settings(max_examples=40)
@given(where=st.floats(0.1, 0.95), is_cut=st.booleans(), size=st.integers(400, 9000))
def test_damage_to_bam_costs_a_block(where, is_cut, size, capfd):
    data = unaligned()
    at = int(where * len(data))
    save("run.bam", data[:at] if is_cut else data[:at] + b"\xaa" * 12 + data[at + 12 :])
    for reads, (warning,) in (whole("run.bam"), in_pieces("run.bam", piece_bytes=size)):
        assert reads == [read for read in READS if read in reads]
        assert len(reads) >= (where * 150 - 15 if is_cut else 133)
        assert ("cut off at record" if is_cut else "corrupt") in warning
    assert capfd.readouterr().err == ""


def test_bam_without_its_last_block_or_its_header(capfd):
    data = unaligned()
    reads, (warning,) = whole(save("run.bam", data.removesuffix(bgzf.LAST_BLOCK)))
    assert reads == READS
    assert "run.bam is cut off" in warning
    with pytest.raises(ParameterError, match="BAM with a damaged header"):
        whole(save("run.bam", as_bgzf(b"BAM\1\xff\xff\0\0" + bytes(900))[:-40]))
    assert capfd.readouterr().err == ""


def test_without_pysam_the_message_says_what_to_install(monkeypatch):
    save("run/calls.bam", unaligned())
    monkeypatch.setitem(sys.modules, "pysam", None)
    with pytest.raises(SetcodeError, match=r"pysam.*\[bam\]"):
        whole("run")
