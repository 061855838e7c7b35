import gzip
import io
import os
import re
import threading
from itertools import pairwise

import pytest

from setcode import ParameterError, pool
from setcode.io.forms import form_for
from tests.pool.reads import PRIMERS, flipped, some_bytes
from tests.twins import pool as twin


@pytest.mark.parametrize("length", [60, 61, 119, 120, 126, 150, 999, 1000])
@pytest.mark.parametrize("data", [b"", b"\0", b"\xff", bytes(3000), some_bytes(3001)], ids=len)
def test_any_file_at_any_length(data, length):
    strands = list(pool.encode(data, length=length))
    assert all(re.fullmatch(f"[ACGT]{{{length}}}", strand) for strand in strands)
    assert len(set(strands)) == len(strands)
    assert pool.decode(strands) == data
    assert twin.decode(strands) == data


@pytest.mark.parametrize("length", [60, 75, 150])
def test_many_blocks_follow_the_specification(small_blocks, length):
    data = some_bytes(11_111)
    strands = list(pool.encode(data, length=length))
    assert len(strands) > 4 * 128
    assert twin.decode(strands) == pool.decode(strands) == data


@pytest.mark.parametrize("data", [bytes(100_000), b"\x1b" * 100_000, b"setcode " * 12_500], ids=len)
def test_dull_files_make_random_looking_strands(data):
    file = io.BytesIO()
    summary = pool.encode_to(data, file, form="txt")
    strands = file.getvalue().decode().split()
    shares = [(strand.count("G") + strand.count("C")) / 150 for strand in strands]
    longest = max(len(run[0]) for run in re.finditer(r"(.)\1{5,}", "\n".join(strands)))
    assert summary == pool.Summary(
        len(data), len(strands), 150, 1, 0.15, min(shares), max(shares), longest
    )
    assert 0.25 < min(shares) < max(shares) < 0.75
    assert longest <= 14
    for start in (0, 60, 125):
        assert all(a != b for a, b in pairwise(sorted(s[start : start + 25] for s in strands)))


@pytest.mark.parametrize(
    ("name", "heading", "record"),
    [
        ("pool.fasta", "", ">strand{:03}\n{}\n"),
        ("csv", "", ">strand{:03}\n{}\n"),
        ("pool.CSV", "name,sequence\n", "strand{:03},{}\n"),
        ("pool.tsv.xz", "name\tsequence\n", "strand{:03}\t{}\n"),
        ("pool.txt", "", "{1}\n"),
    ],
)
def test_the_extension_chooses_the_form(small_blocks, name, heading, record):
    data, file = some_bytes(11_111), io.BytesIO()
    pool.encode_to(data, file, form=form_for(name), primers=PRIMERS)
    strands = list(pool.encode(data, primers=PRIMERS))
    records = (record.format(*each) for each in enumerate(strands, 1))
    assert file.getvalue().decode() == heading + "".join(records)
    file.seek(0)
    assert list(pool.read_sequences(file)) == strands


def test_primers_flank_the_same_strands():
    plain = pool.encode(b"hello")
    primed = pool.encode(b"hello", primers=(PRIMERS[0].lower(), PRIMERS[1]))
    assert list(primed) == [PRIMERS[0] + strand + flipped(PRIMERS[1]) for strand in plain]


def test_files_and_buffers_give_the_strands_of_their_bytes(small_blocks, tmp_path):
    data = some_bytes(20_000)
    expected = list(pool.encode(data))
    (tmp_path / "file").write_bytes(b"skip" + data)
    with open(tmp_path / "file", "rb") as file:
        file.read(4)
        assert list(pool.encode(file)) == expected
    for source in (bytearray(data), memoryview(data), gzip.open(io.BytesIO(gzip.compress(data)))):  # noqa: SIM115
        assert list(pool.encode(source)) == expected

    reader, writer = os.pipe()
    feeder = threading.Thread(target=lambda: (os.write(writer, data), os.close(writer)))
    feeder.start()
    with open(reader, "rb", buffering=0) as pipe:
        assert list(pool.encode(pipe)) == expected
    feeder.join()


@pytest.mark.parametrize("changed", [b"jello", b"hell"])
def test_a_file_that_changes_midway_is_refused(changed):
    file = io.BytesIO(b"hello")
    strands = pool.encode(file)
    file.seek(0)
    file.truncate(file.write(changed))
    with pytest.raises(ParameterError, match="changed"):
        list(strands)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 59}, "length >= 60"),
        ({"length": 1001}, "length <= 1000"),
        ({"length": 150.0}, "integer"),
        ({"loss": -0.1}, "from 0 to 0.95"),
        ({"loss": 15}, "from 0 to 0.95"),
        ({"loss": float("nan")}, "loss=nan"),
        ({"loss": "0.1"}, "loss="),
        ({"strands": 0}, "strands >= 1"),
        ({"strands": 3}, "strands=3 is too few"),
        ({"strands": 10**30}, "too large"),
        ({"strands": 10**15}, "nearest that works"),
        ({"primers": "ACGT"}, "pair"),
        ({"primers": ("ACGT",)}, "pair"),
        ({"primers": ("ACGT", "ACNT")}, "ACNT"),
        ({"primers": ("A" * 201, "ACGT")}, "at most 200"),
        ({"executor": 4}, "executor"),
        ({"data": "text"}, "not str"),
        ({"data": 7}, "not int"),
        ({"data": io.StringIO("text")}, "'rb'"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(arguments, message):
    with pytest.raises(ParameterError, match=re.escape(message)):
        pool.encode(**{"data": b"hello", **arguments})
