"""Format 2's encoder: every strand keeps to the limits, or they are refused."""

import io
import itertools
import os
import random
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from setcode import ParameterError, pool
from setcode.cli import main
from setcode.pool.encoder import motifs, recipe, salts
from setcode.pool.encoder.request import check_request
from setcode.pool.format.layout import Salts
from tests.pool.reads import flipped, junk, some_bytes
from tests.twins import pool as format_1
from tests.twins import pool2 as twin

BASES = dict(
    zip(
        "RYSWKMBDHVN",
        ["AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG", "ACGT"],
        strict=True,
    )
)
USUAL = {"max_run": 3, "gc": (45, 55)}
# Each ends in a run of three, which the strand must not prolong.
AWKWARD_PRIMERS = ("CTACAACGCAGATTACATTT", "TGGTAGCATGGTGATTCAAA")
SITES = [junk(random.Random(seed), 6) for seed in range(30)]
GAPPED = ["GGCCNNNNNGGCC", "CCANNNNNNNNNTGG", "GCNNNNNNNGC", "RGCNNNNNNNNNNNNNNNNNNNNTCA"]


def assert_complies(strands, max_run=None, gc=(0, 100), avoid=(), primers=("", ""), **_):
    assert len(set(strands)) == len(strands)
    text = "\n".join(strands)
    assert not (max_run and re.search(rf"(.)\1{{{max_run}}}", text))
    for motif in avoid:
        pattern = "".join(f"[{BASES.get(letter, letter)}]" for letter in motif)
        assert not re.search(pattern, text + "\n" + flipped(text))
    for strand in bare(strands, primers):
        percent = Fraction(100 * (strand.count("G") + strand.count("C")), len(strand))
        assert Fraction(str(gc[0])) <= percent <= Fraction(str(gc[1]))


def bare(strands, primers):
    return [each.removeprefix(primers[0]).removesuffix(flipped(primers[1])) for each in strands]


def check_pool(data, **options):
    strands = list(pool.encode(data, **options))
    assert_complies(strands, **options)
    without_primers = bare(strands, options.get("primers", ("", "")))
    assert {len(strand) for strand in without_primers} == {options.get("length", 150)}
    assert twin.decode(without_primers) == (data, sorted(options.get("avoid", ())))
    assert pool.decode(strands) == data
    return without_primers


def request_for(length, primers=None, max_run=None, gc=None, avoid=None):
    return check_request(length, 0.15, None, primers, max_run, gc, avoid, None)


@pytest.mark.parametrize("length", [60, 61, 62, 119, 120, 121, 122, 150, 333, 1000])
@pytest.mark.parametrize("data", [b"", bytes(700)], ids=len)
def test_any_file_at_any_length_between_awkward_primers(data, length):
    check_pool(data, length=length, primers=AWKWARD_PRIMERS, avoid=["GGTCTC"], **USUAL)


@pytest.mark.parametrize(
    "options",
    [
        {"max_run": 2},
        {"max_run": 2, "length": 60, "check": 32},
        {"max_run": 900},
        {"gc": (45, 45), "length": 60},
        {"gc": (50, 50), "length": 62},
        {"gc": (50, 50), "length": 120},
        {"gc": (52.5, 52.5), "length": 120},
        {"gc": (50, 50), "length": 122, "max_run": 2},
        {"gc": (45.2, 45.2), "length": 250},
        {"gc": (25, 35)},
        {"gc": (65, 100), "max_run": 3, "length": 200, "check": 9},
        {"gc": (0, 100)},
        {"gc": (48, 52), "max_run": 3, "avoid": ["GAATTC"], "length": 1000},
        {"avoid": ["GCATC"]},
        {"avoid": ["CG"], "gc": (45, 55)},
        {"avoid": ["AC"], "length": 90},
        {"avoid": ["CCWGG", "RGATCY", "GANTC"], "check": 13},
        {"avoid": SITES, "max_run": 4},
        {"avoid": GAPPED, "max_run": 3, "primers": AWKWARD_PRIMERS, "length": 300},
    ],
    ids=lambda options: str(options)[:60],
)
def test_hard_limits(options):
    check_pool(bytes(400), **options)


def test_no_two_equal_bases_in_a_row():
    check_pool(b"Goldman", max_run=1, loss=0)


@pytest.mark.parametrize("check", range(8, 33))
def test_every_width_of_check(check):
    check_pool(some_bytes(200, check), length=52 + check, check=check)


def test_motifs_beyond_the_automaton_are_avoided_across_joins(monkeypatch):
    monkeypatch.setattr(motifs, "MOST_STATES", 2)
    motifs.motifs_of.cache_clear()
    avoid = ["TTTAC", "GATTT", "ACGNNT"]
    check_pool(some_bytes(3000), length=200, primers=AWKWARD_PRIMERS, avoid=avoid, max_run=3)
    motifs.motifs_of.cache_clear()


def test_a_block_whose_row_finds_no_salt_takes_another_variant(small_blocks, monkeypatch):
    monkeypatch.setattr(salts.Salting, "for_blocks_of", lambda self, _: Salts(first=5))
    variants, encode_block = [], recipe.encode_block
    monkeypatch.setattr(
        recipe,
        "encode_block",
        lambda *each: variants.append(each[2].variant) or encode_block(*each),
    )
    check_pool(some_bytes(9000), **USUAL)
    assert max(variants) > 0


def test_the_search_ends_when_no_salt_can_do(monkeypatch):
    monkeypatch.setattr(salts.Salting, "for_blocks_of", lambda self, _: Salts(first=1))
    with pytest.raises(ParameterError, match="no salts"):
        list(pool.encode(bytes(1000), **USUAL))


@pytest.mark.parametrize(
    "options",
    [USUAL, {"gc": (38, 42), "avoid": ["GANTC"]}, {"max_run": 3, "primers": AWKWARD_PRIMERS}],
    ids=str,
)
def test_the_chance_that_sizes_the_salt_is_that_of_random_strands(options):
    request = request_for(80, **options)
    salting = salts.size_salts(request)
    assert salting.salts.later_segments == 0
    strands = np.frombuffer(b"ACGT", np.uint8)[np.random.default_rng(0).integers(0, 4, (10**5, 80))]
    gc = np.isin(strands, list(b"GC")).sum(axis=1)
    head, tail = (
        np.tile(np.frombuffer(each, np.uint8), (10**5, 1)) for each in (request.head, request.tail)
    )
    fewest, most = request.gc_counts()
    complies = (
        request.motifs.admit(np.hstack((head, strands, tail))) & (fewest <= gc) & (gc <= most)
    )
    assert salting.chance / 2**29 == pytest.approx(complies.mean(), rel=0.04)


def test_the_automaton_agrees_with_a_plain_search():
    matcher = motifs.Motifs(2, ["ARG", "CNNT"])
    words = ["".join(word) for word in itertools.product("ACGT", repeat=6)]
    letters = np.frombuffer("".join(words).encode(), np.uint8).reshape(-1, 6)
    forbidden = re.compile(r"(.)\1\1|A[AG]G|C[CT]T|C..T|A..G")
    assert matcher.admit(letters).tolist() == [not forbidden.search(word) for word in words]


@pytest.mark.parametrize("size", [10_000, 30_000, 10**6, 10**9, 10**11])
def test_the_usual_limits_cost_few_strands(size):
    plain, limited = (
        recipe.draw_up(request_for(150, **options), size, bytes(32)).plan.strands
        for options in ({}, USUAL)
    )
    assert limited <= 1.035 * plain


@pytest.mark.parametrize("options", [USUAL, {"check": 8}, {"max_run": 2, "length": 60}], ids=str)
def test_a_format_1_decoder_can_read_the_version(options):
    starts = [
        each[:60] for each in pool.encode(b"x", **options) if each.startswith(format_1.MARKER)
    ]
    records = filter(
        None, (format_1.read_strand(each, 34, *format_1.FIRST_KEYS) for each in starts)
    )
    versions = [int(body[:6], 2) for header, body in records if header.endswith("0")]
    assert len(versions) >= 6
    assert set(versions) == {2}


def test_the_summary_gives_the_limits_and_their_cost():
    data, file = some_bytes(30_000), io.BytesIO()
    summary = pool.encode_to(data, file, primers=AWKWARD_PRIMERS, avoid="gaauuc", check=12, **USUAL)
    assert str(summary.limits) == "runs ≤ 3, GC 45–55%, no GAATTC"
    assert (summary.version, summary.check_bits, summary.longest_run) == (2, 12, 3)
    assert summary.gc_without_primers == (68 / 150, 82 / 150)
    unlimited = pool.encode_to(data, io.BytesIO(), check=12)
    assert summary.cost == summary.strands / unlimited.strands - 1 > 0


def test_the_command_reports_limits_and_refuses_bad_ones(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("file").write_bytes(bytes(500))
    command = "encode file -o pool.txt --max-run 3 --avoid GAATTC --avoid ggatcc --check 16 --gc"
    assert main([*command.split(), "0", "4"]) == 2
    assert os.listdir() == ["file"]
    assert main([*command.split(), "45", "55.5"]) == 0
    assert "no GAATTC or GGATCC" in capsys.readouterr().out
    options = {"max_run": 3, "gc": (45, 55.5), "avoid": ["GAATTC", "GGATCC"], "check": 16}
    assert Path("pool.txt").read_text().split() == list(pool.encode(bytes(500), **options))


def test_the_order_of_motifs_and_an_empty_list_change_nothing():
    sites = ["GAATTC", "GGATCC"]
    assert list(pool.encode(b"x", avoid=sites)) == list(pool.encode(b"x", avoid=sites[::-1] * 2))
    assert list(pool.encode(b"x", avoid=[])) == list(pool.encode(b"x"))


@pytest.mark.parametrize("options", [USUAL, {"max_run": 2, "length": 100}], ids=str)
def test_the_nearest_number_of_strands_works(options):
    with pytest.raises(ParameterError, match="nearest") as refusal:
        pool.encode(bytes(20_000), strands=50, **options)
    nearest = int(str(refusal.value).rpartition("=")[2])
    assert len(list(pool.encode(bytes(20_000), strands=nearest, **options))) == nearest


class Unreadable(io.RawIOBase):
    def read(self, size=-1):
        raise AssertionError("the data was read before the limits were refused")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_run": 0}, "max_run >= 1"),
        ({"max_run": 2.5}, "integer"),
        ({"check": 7}, "check >= 8"),
        ({"check": 33}, "check <= 32"),
        ({"gc": 50}, "pair"),
        ({"gc": (55, 45)}, "low <= high"),
        ({"gc": (45, float("nan"))}, "pair"),
        ({"gc": (0.45, 0.55)}, "percent"),
        ({"gc": (50.1, 50.2)}, "50% or 50.67%"),
        ({"gc": (50, 50), "length": 60}, "odd count"),
        ({"gc": (0, 5)}, "widen gc"),
        ({"gc": (100, 100), "length": 1000}, "widen gc"),
        ({"avoid": ["A"]}, "fewer or longer motifs"),
        ({"avoid": ["N" * 20]}, "fewer or longer motifs"),
        ({"avoid": ["SS"], "gc": (55, 60)}, "cannot be met"),
        ({"avoid": ["TCAGC", "TGTGT", "TATCG", "CCGCC"]}, "markers"),
        ({"avoid": ["GAXTTC"]}, "IUPAC"),
        ({"avoid": [""]}, "IUPAC"),
        ({"avoid": 7}, "list of motifs"),
        ({"avoid": itertools.repeat("ACGTAC")}, "20,000 letters"),
        ({"max_run": 2, "primers": AWKWARD_PRIMERS}, "forward primer .* run"),
        ({"avoid": ["GAATCAC"], "primers": AWKWARD_PRIMERS}, "reverse primer .* GAATCAC"),
        ({"avoid": ["ACATTTN"], "primers": AWKWARD_PRIMERS}, "other primers"),
    ],
)
def test_bad_limits_are_refused_before_the_data_is_read(options, cause):
    with pytest.raises(ParameterError, match=f"(?i){cause}"):
        pool.encode(Unreadable(), **options)
