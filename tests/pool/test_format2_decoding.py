"""Format 2's decoder: limits change nothing for it, and a short check never gives a wrong file."""

import io
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from setcode import DecodeError, pool
from setcode.pool.decoder.blocks import decode_block
from setcode.pool.decoder.consensus import Found, Origin
from setcode.pool.format import descriptor
from setcode.pool.format.block import Block, encode_block
from setcode.pool.format.layout import Layout, Options
from tests.pool.channels import pool_of_823, sequenced
from tests.pool.reads import ADAPTER, PRIMERS, junk, replay, some_bytes

USUAL = {"max_run": 3, "gc": (45, 55)}
DATA = some_bytes(6000)


def decoded(reads, **options):
    file = io.BytesIO()
    report = pool.decode_to(reads, file, **options)
    assert file.getvalue() == DATA
    return report


def is_descriptor(strand):
    return strand.encode().startswith(descriptor.MARKERS)


@pytest.mark.parametrize("seed", range(3))
def test_limited_strands_decode_from_the_worst_replay(public_data, seed):
    data, strands = pool_of_823(1.55, seed, **USUAL)
    traces = public_data / "traces" / "illumina-worst-cov10.tsv.gz"
    assert pool.decode(replay(strands, traces, seed=seed)) == data


@pytest.mark.parametrize(("check", "density"), [(12, 1.78), (8, 1.82)])
def test_a_short_check_holds_more_on_deep_clean_reads(check, density):
    for seed in range(2):
        data, strands = pool_of_823(density, seed, check=check)
        assert pool.decode(sequenced(strands, depth=10, rate=0.005, seed=seed)) == data


@pytest.mark.parametrize(
    "options",
    [
        {"check": 8},
        {"check": 17, "length": 60, **USUAL},
        {"check": 32, "max_run": 2},
        {"check": 10, "length": 600, "avoid": ["GCATC"], **USUAL},
        {"check": 8, "primers": PRIMERS, "avoid": ["GAATTC"]},
    ],
    ids=str,
)
def test_many_blocks_from_reads_with_four_percent_errors(small_blocks, options):
    reads = sequenced(list(pool.encode(DATA, **options)), depth=15, rate=0.04)
    with ThreadPoolExecutor(2) as executor:
        decoded(reads, executor=executor)


@pytest.mark.parametrize("check", [8, 12, 20])
def test_a_pool_for_no_loss_decodes(check):
    """Though some strands pass a short check backwards as well, and some hold a marker."""
    data = some_bytes(10**6, check)
    assert pool.decode(pool.encode(data, loss=0, check=check)) == data


@pytest.mark.parametrize("check", [8, 12])
def test_barcodes_adapters_and_junk_around_a_short_check(check):
    rng = random.Random(check)
    reads = sequenced(list(pool.encode(DATA, check=check, primers=PRIMERS)), depth=8, rate=0.01)
    reads = [junk(rng, rng.randrange(12)) + read + ADAPTER for read in reads]
    reads += [junk(rng, 230) for _ in range(3000)] + ["G" * 230] * 500
    decoded(reads)


def test_lost_blocks_are_left_as_zeros(small_blocks):
    strands = list(pool.encode(DATA * 2, check=8, **USUAL))
    file = io.BytesIO()
    report = pool.decode_to(sequenced(strands[:-90], depth=8, rate=0.01), file, partial=True)
    (missing,) = report.missing
    assert file.getvalue() == (DATA * 2)[: missing.start] + bytes(len(missing))


@pytest.mark.parametrize("depth", [0.8, 1.5, 2.5])
def test_too_few_reads_never_give_a_wrong_file(depth):
    rng, strands = random.Random(0), list(pool.encode(DATA, check=8))
    reads = sequenced(strands, depth=depth, rate=0.02) + list(filter(is_descriptor, strands))
    with pytest.raises(DecodeError):
        pool.decode(reads + [junk(rng, 150) for _ in range(5000)])


def test_doubtful_rows_are_erasures_first():
    """As errors, the 30 rows that one read each speaks for would be beyond 40 spare strands."""
    layout = Layout(150, 2000, 100, 60, version=2, options=Options(check_bits=8))
    true, false = (encode_block(layout, 0, Block(some_bytes(2000, n), bytes(16))) for n in (0, 1))
    exact = Found.from_exact_reads(np.concatenate((false[:30], true[30:], true[30:])))
    no_records = np.empty((0, layout.strand_format().record_size), np.uint8)
    block = decode_block(layout, 0, exact, no_records)
    assert (block.data, block.strands[Origin.WRONG]) == (some_bytes(2000, 0), 30)


@pytest.mark.parametrize(
    ("options", "cycles"), [({}, (40, 41, 90, 149)), ({"check": 12}, (40, 90))]
)
def test_cycles_that_are_unknown_in_every_read_are_filled_in(options, cycles):
    reads = [
        strand
        if is_descriptor(strand)
        else "".join("N" if at in cycles else base for at, base in enumerate(strand))
        for strand in pool.encode(DATA, **options)
    ]
    decoded(reads * 2)


def test_any_parts_are_refused_or_written_back():
    rng, accepted = random.Random(0), 0
    layout = Layout(150, 10**6, 9000, 8000, 77, 2, Options(12, max_run=3, motif_bytes=3))
    for _ in range(2000):
        parts = list(descriptor.to_parts(layout))
        for _ in range(rng.randrange(4)):
            parts[rng.randrange(len(parts))] ^= 1 << rng.randrange(54)
        try:
            changed = descriptor.from_parts(parts)
        except ValueError:
            continue
        accepted += 1
        assert descriptor.to_parts(changed) == tuple(parts)
        assert changed.strand_format().row_words == -(-changed.row_bits // 64)
    assert 500 < accepted < 2000
