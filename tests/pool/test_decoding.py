import io
import pickle
import random
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from setcode import DecodeError, ParameterError, pool
from setcode._native.pool import take_text
from setcode.pool.decoder import bins, calls, gather
from setcode.pool.decoder.consensus import Found
from setcode.pool.format.block import Block, encode_block
from setcode.pool.format.layout import Layout
from tests.pool.reads import ADAPTER, PRIMERS, damaged, flipped, junk, noisy_reads, some_bytes
from tests.twins.pool import MARKER, read_parameters

DATA = some_bytes(12_000)


@pytest.fixture(params=["one block", "many blocks"])
def any_blocks(request):
    if request.param == "many blocks":
        request.getfixturevalue("small_blocks")


def decoded(reads, **options):
    """The report, once the file is known to be right."""
    file = io.BytesIO()
    report = pool.decode_to(reads, file, **options)
    assert file.getvalue() == DATA
    return report


def split_pool(**options):
    """Descriptor strands, and the rest."""
    strands = list(pool.encode(DATA, **options))
    return [s for s in strands if s.startswith(MARKER)], [s for s in strands if s[:12] != MARKER]


def test_exactly_the_spare_strands_may_be_lost():
    descriptors, strands = split_pool()
    needed = decoded(descriptors + strands).needed
    report = decoded(descriptors[:1] + strands[-needed:])
    assert (report.margin, report.lost, report.exact) == (0, len(strands) - needed, needed)
    with pytest.raises(DecodeError, match=f"found {needed - 1} strands, and {needed} are needed"):
        pool.decode(descriptors + strands[1 - needed :])


@pytest.mark.parametrize(("data", "loss"), [(b"", 0.15), (b"x", 0.5), (DATA[:100], 0.9)], ids=str)
@pytest.mark.parametrize("length", [60, 150])
def test_tiny_files_survive_the_stated_loss(data, loss, length):
    strands, rng = list(pool.encode(data, loss=loss, length=length)), random.Random(0)
    for _ in range(15):
        assert pool.decode(strand for strand in strands if rng.random() >= loss) == data


@pytest.mark.parametrize(("length", "edits"), [(60, 3), (150, 7), (1000, 30)])
def test_consensus_when_no_read_is_right(any_blocks, length, edits):
    report = decoded(noisy_reads(pool.encode(DATA, length=length), depth=10, edits=edits))
    assert report.consensus > 0.7 * report.strands


@pytest.mark.parametrize("edits", [1, 2])
def test_single_reads_are_repaired_descriptor_and_all(edits):
    report = decoded(noisy_reads(pool.encode(DATA), depth=1, edits=edits))
    assert report.repaired > 0.8 * report.strands


def test_errors_that_every_read_shares_are_repaired():
    rng = random.Random(0)
    molecules = [damaged(rng, strand, 2) for strand in pool.encode(DATA)]
    assert decoded(noisy_reads(molecules, depth=7, edits=3)).repaired > 300


def test_unknown_bases_abstain(any_blocks):
    rng = random.Random(0)
    reads = noisy_reads(pool.encode(DATA), depth=4, edits=0)
    reads = ["".join("N" if rng.random() < 0.04 else base for base in read) for read in reads]
    assert decoded(reads).wrong == 0


@pytest.mark.parametrize("cycles", [150, 151, 160, 200])
def test_reads_may_run_on_into_an_adapter(any_blocks, cycles):
    reads = noisy_reads(pool.encode(DATA), depth=10, edits=4)
    assert decoded((read + ADAPTER + "G" * 30)[:cycles] for read in reads).consensus > 300


@pytest.mark.parametrize("primers", [PRIMERS, None], ids=["given", "inferred"])
@pytest.mark.parametrize("most_junk", [0, 300])
def test_with_primers_the_strand_may_lie_anywhere(any_blocks, primers, most_junk):
    rng = random.Random(0)
    reads = [
        junk(rng, rng.randint(0, most_junk)) + read + junk(rng, rng.randint(0, most_junk))
        for read in noisy_reads(pool.encode(DATA, primers=PRIMERS), depth=10, edits=6)
    ]
    assert decoded(reads, primers=primers).consensus > 300


def test_primers_may_be_trimmed_already_or_given_in_the_other_order(any_blocks):
    decoded(noisy_reads(pool.encode(DATA), depth=8, edits=4), primers=PRIMERS)
    primed = pool.encode(DATA, primers=PRIMERS)
    decoded(noisy_reads(primed, depth=8, edits=4), primers=PRIMERS[::-1])


@pytest.mark.parametrize(("length", "primers"), [(150, PRIMERS), (135, PRIMERS), (240, None)])
def test_mates_that_each_cover_part_of_the_strand(any_blocks, length, primers):
    rng = random.Random(0)
    molecules = noisy_reads(pool.encode(DATA, length=length, primers=primers), depth=4, edits=0)
    mates = [damaged(rng, end, 1)[:150] for read in molecules for end in (read, flipped(read))]
    assert decoded(mates).exact_reads == 0


def test_junk_of_every_kind_is_ignored(any_blocks):
    rng = random.Random(0)
    reads = noisy_reads(pool.encode(DATA), depth=6, edits=3)
    reads += [junk(rng, rng.randrange(400)) for _ in range(5000)] + [junk(rng, 300_000)]
    reads += ["", "N" * 150, "A" * 150, "G" * 150, "AC" * 90, MARKER * 40, "é\0\ud800" * 50] * 100
    rng.shuffle(reads)
    decoded(reads)


def test_reads_may_be_lower_case_rna_or_the_lines_of_a_file():
    strands = list(pool.encode(DATA))
    decoded(strand.lower().replace("t", "u") for strand in strands)
    text = "\r\n".join(strands)
    assert decoded(io.StringIO(text, newline="")).reads == len(strands)
    assert decoded(io.BytesIO(text.encode())).reads == len(strands)


def forged_strands(count):
    """Strands with a valid checksum and the first addresses, but wrong bodies."""
    layout = Layout(*read_parameters(list(pool.encode(DATA))))
    rows = encode_block(layout, 0, Block(bytes(len(DATA)), bytes(32)))[:count]
    return [bytes(letters).decode() for letters in layout.strand_format().write(0, rows)]


def test_collisions_for_an_address_are_weighed_by_their_reads():
    descriptors, strands = split_pool()
    assert decoded(descriptors + forged_strands(300) * 2 + strands * 3).wrong == 0
    assert decoded(descriptors + forged_strands(50) + strands).lost == 50
    outvoted = decoded(descriptors + forged_strands(20) * 2 + strands)
    assert (outvoted.wrong, outvoted.margin) == (20, len(strands) - outvoted.needed - 40)
    with pytest.raises(DecodeError, match="some of those found are wrong"):
        pool.decode(descriptors + forged_strands(200) * 2 + strands)


def test_many_noisy_reads_outweigh_one_that_fits_the_checksum():
    reads = noisy_reads(pool.encode(DATA), depth=10, edits=4)
    assert decoded(forged_strands(300) + reads).wrong < 5


def test_valid_blocks_of_another_file_fail_the_file_checksum():
    descriptors, strands = split_pool()
    with pytest.raises(DecodeError, match="file's checksum"):
        pool.decode(descriptors + forged_strands(len(strands)))


@pytest.mark.parametrize("lost", [[0], [2], [4], [0, 1, 3], [1, 2, 3, 4]], ids=str)
def test_lost_blocks_are_named_and_the_rest_is_written(small_blocks, lost):
    descriptors, strands = split_pool()
    report = decoded(descriptors + strands)
    assert report.blocks == 5
    each = len(strands) // 5
    kept = descriptors + [s for i, s in enumerate(strands) if i // each not in lost or i % each < 9]

    file = io.BytesIO()
    report = pool.decode_to(kept, file, partial=True)
    expected = bytearray(DATA)
    for gap in report.missing:
        expected[gap.start : gap.stop] = bytes(len(gap))
    assert file.getvalue() == expected
    assert sum(map(len, report.missing)) == pytest.approx(len(lost) * len(DATA) / 5, rel=0.05)
    with pytest.raises(
        pool.TooFewReadsError, match=f"{len(lost)} of 5 blocks: found {9 * len(lost)} "
    ) as error:
        pool.decode(kept)
    named = re.findall(r"(\d+)-(\d+)", str(error.value))
    assert [range(int(first), int(last) + 1) for first, last in named] == report.missing
    assert pickle.loads(pickle.dumps(error.value)).report == report


def test_partial_with_nothing_to_write_is_an_error(small_blocks):
    descriptors, strands = split_pool()
    file = io.BytesIO()
    with pytest.raises(DecodeError, match="5 of 5 blocks"):
        pool.decode_to(descriptors + strands[::2], file, partial=True)
    assert file.getvalue() == b""


@pytest.mark.parametrize("edits", [0, 4])
def test_little_memory_changes_nothing(small_blocks, monkeypatch, edits):
    descriptors, strands = split_pool()
    reads = sorted(noisy_reads(strands, depth=40, edits=edits)) + descriptors
    monkeypatch.setattr(bins, "MEMORY_BYTES", 20_000)
    monkeypatch.setattr(gather, "EXACT_BYTES", 5_000)
    monkeypatch.setattr(gather, "NOISY_BYTES", 300_000)
    monkeypatch.setattr(calls, "TEXT_BYTES", 30_000)
    assert decoded(reads).reads == len(reads)


@given(st.lists(st.text("ACé\0", max_size=40)), st.integers(1, 100))
def test_texts_hold_every_read_whole_and_in_order(reads, size):
    remaining, lines = iter(reads), []
    while text := take_text(remaining, size):
        lines += text.split()
    assert lines == [read.encode("ascii", "replace") for read in reads if read]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2), st.integers(1, 5)), max_size=30))
def test_merging_counts_each_row_once(entries):
    table = np.array(entries, np.int64).reshape(-1, 3)
    merged = Found(table[:, :2].astype(np.uint64), table[:, 2]).merged()
    expected = {}
    for *row, reads in entries:
        expected[tuple(row)] = expected.get(tuple(row), 0) + reads
    assert sorted(zip(map(tuple, merged.rows.tolist()), merged.reads, strict=True)) == sorted(
        expected.items()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"reads": "reads.fastq"}, "read_sequences"),
        ({"reads": None}, "iterable"),
        ({"reads": ["ACGT", 5]}, "must all be str"),
        ({"file": io.StringIO()}, "'wb'"),
        ({"file": "out.bin"}, "'wb'"),
        ({"primers": ["ACGT"]}, "pair"),
        ({"executor": "threads"}, "executor"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ParameterError, match=message):
        pool.decode_to(**{"reads": [], "file": io.BytesIO(), **arguments})
