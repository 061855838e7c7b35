"""Strands are found wherever they lie, and the descriptor survives whatever the blocks do."""

import io
import random

import pytest

from setcode import DecodeError, pool
from setcode.pool.decoder import assemble, calls, gather
from setcode.pool.encoder import planning
from tests.pool.reads import PRIMERS, flipped, some_bytes
from tests.pool.runs import DIMER, Lab

# Each takes a lab, the strands, and the length of the primer before each.
KINDS = {
    "tags": lambda lab, strands, _: lab.tagged(strands),
    "long tags": lambda lab, strands, _: lab.tagged(strands, 0, 500),
    "barcodes": lambda lab, strands, _: lab.barcoded(strands),
    "ligated": lambda lab, strands, _: lab.ligated(strands),
    "ligated by linkers": lambda lab, strands, _: lab.ligated(strands, linker=25),
    "circles": lambda lab, strands, _: lab.circles(strands),
    "clipped": lambda lab, strands, lead: lab.clipped(strands, lead + 12),
    "first base lost": lambda lab, strands, lead: [r[lead + 1 :] for r in lab.forward(strands)],
    "mates overlap": lambda lab, strands, _: lab.paired(strands, half(strands) + 10),
    "mates barely overlap": lambda lab, strands, _: lab.paired(strands, half(strands) + 2),
    "mates meet": lambda lab, strands, _: lab.paired(strands, half(strands)),
    "mates run on": lambda lab, strands, _: lab.paired(strands, len(strands[0]) + 30),
    "mates clipped": lambda lab, strands, lead: lab.paired(strands, len(strands[0]), lead + 15),
    "mates are neighbours": lambda lab, strands, _: [
        mate for pair in lab.mates(strands, half(strands) + 20) for mate in pair
    ],
    "mates in one record": lambda lab, strands, _: [
        a + b for a, b in lab.mates(strands, half(strands) + 25)
    ],
    "mates meet in one record": lambda lab, strands, _: [
        a + b for a, b in lab.mates(strands, half(strands))
    ],
    "mates around a spacer": lambda lab, strands, _: [
        a + "N" * 8 + flipped(b) for a, b in lab.mates(strands, half(strands) + 15)
    ],
}


def half(strands):
    return (len(strands[0]) + 1) // 2


@pytest.fixture
def blocks_of_64(monkeypatch):
    monkeypatch.setattr(planning, "MAX_BLOCK_STRANDS", 64)


def stored(length=150, **options):
    data = some_bytes(length * 18)
    return data, list(pool.encode(data, length=length, **options))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options",
    [{}, {"length": 200, "primers": PRIMERS}, {"length": 300, "max_run": 3, "check": 12}],
    ids=["plain", "primers", "format 2"],
)
def test_noisy_runs(blocks_of_64, kind, options):
    data, strands = stored(**options)
    lab = Lab(0.008 if "mates" in kind or "lost" in kind else 0.03)
    reads = KINDS[kind](lab, strands, 20 * ("primers" in options))
    assert pool.decode(reads) == data


@pytest.mark.parametrize("kind", ["tags", "ligated", "circles", "mates meet"])
@pytest.mark.parametrize("length", [60, 1000])
def test_the_shortest_and_longest_strands(kind, length):
    data, strands = stored(length)
    assert pool.decode(KINDS[kind](Lab(0.005 if "mates" in kind else 0.04), strands, 0)) == data


@pytest.mark.parametrize(("length", "clip"), [(60, 4), (60, 12), (66, 9), (80, 15)])
def test_the_shortest_strands_clipped(length, clip):
    data, strands = stored(length)
    assert pool.decode(Lab(0.005, depth=16).clipped(strands, clip)) == data


@pytest.mark.parametrize("length", [60, 150, 1000])
def test_a_linker_draws_no_strands_together(length):
    data = some_bytes(8000)
    strands = list(pool.encode(data, length=length))
    report = pool.decode_to(Lab(0.02).ligated(strands, linker=25), io.BytesIO())
    assert report.lost < 0.1 * report.strands


def test_unplaced_reads_meet_in_bins(blocks_of_64, monkeypatch):
    monkeypatch.setattr(assemble, "BIN_BASES", 10_000)
    data = some_bytes(8000)
    strands = list(pool.encode(data))
    assert pool.decode(Lab(0.03).tagged(strands)) == data
    assert pool.decode(Lab(0.03).ligated(strands)) == data


@pytest.mark.parametrize(
    ("cycles", "letter"),
    [
        ([0], "N"),
        ([0], "G"),
        ([11], "C"),
        ([30], "A"),
        ([65], "N"),
        ([1, 5, 9], "N"),
        ([4, 8], "T"),
    ],
)
def test_dead_cycles(blocks_of_64, cycles, letter):
    data, strands = stored()
    lab = Lab(0.003)
    assert pool.decode(lab.dead(lab.forward(strands), cycles, letter)) == data


@pytest.mark.parametrize("length", [60, 150])
def test_the_descriptor_survives_high_error_rates(length):
    data, strands = stored(length)
    assert pool.decode(Lab(0.1, depth=30).tidy(strands)) == data


@pytest.mark.parametrize("junk", [DIMER, "G" * 150], ids=["dimers", "dark"])
@pytest.mark.parametrize("kind", [Lab.tidy, Lab.tagged])
def test_abundant_junk_crowds_nothing_out(monkeypatch, junk, kind):
    monkeypatch.setattr(gather, "NOISY_BYTES", 400_000)
    data, strands = stored()
    lab = Lab(0.03)
    assert pool.decode(lab.shuffled(kind(lab, strands) + lab.noisy([junk] * 30_000))) == data


def test_junk_is_named_when_little_else_was_read():
    _, strands = stored()
    with pytest.raises(DecodeError, match="adapter dimers"):
        pool.decode(strands[::2] + [DIMER] * 3000)


def test_false_pairs_cost_nothing(blocks_of_64):
    _, strands = stored()
    reads = Lab(0.03, depth=8).tidy(strands)
    pairs = ["\t".join(pair) for pair in zip(reads[::2], reads[1::2], strict=True)]
    alone, paired = (pool.decode_to(each, io.BytesIO()) for each in (reads, pairs))
    assert paired == alone


@pytest.mark.parametrize(
    ("length", "primers", "cycles", "short"),
    [
        (200, None, 75, 50),
        (200, PRIMERS, 100, 40),
        (400, None, 150, 100),
        (1000, None, 495, 10),
        (200, None, 98, 4),
    ],
)
def test_mates_that_leave_a_gap_are_too_short(length, primers, cycles, short):
    _, strands = stored(length, primers=primers)
    with pytest.raises(DecodeError, match=f"too short by {short} nt"):
        pool.decode(Lab(0.003).paired(strands, cycles))


@pytest.mark.parametrize(("cycles", "short"), [(130, 70), (50, 10)])
def test_single_reads_that_are_too_short(cycles, short):
    _, strands = stored(200)
    with pytest.raises(DecodeError, match=f"too short by {short} nt"):
        pool.decode(read[:cycles] for read in Lab(0.003).forward(strands))


def test_a_run_may_change_its_kind_midway(blocks_of_64, monkeypatch):
    monkeypatch.setattr(calls, "TEXT_BYTES", 20_000)
    data, strands = stored()
    lab, descriptors = Lab(0.03), [s for s in strands if s.startswith("TCAGCATCGTGA")]
    assert pool.decode(descriptors * 20 + lab.tagged(strands)) == data
    assert pool.decode(lab.tagged(descriptors * 3) + lab.tidy(strands)) == data


def test_no_line_breaks_the_sorter():
    data, strands = stored(primers=PRIMERS)
    rng = random.Random(0)
    pieces = [*PRIMERS, *map(flipped, PRIMERS), "\t", "N" * 40, "TCAGCATCGTGA", "\r", "AC" * 50]
    pieces += [strand[rng.randrange(190) :] for strand in strands]
    lines = ["".join(rng.choices(pieces, k=rng.randrange(8))) for _ in range(1500)]
    assert pool.decode(Lab(0.02).tagged(strands * 2) + lines, primers=PRIMERS) == data
