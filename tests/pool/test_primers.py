"""Primers are a file's name: they select its pool, and no other file is passed off for it."""

import pytest

from setcode import DecodeError, ParameterError, pool
from setcode.pool.decoder import calls
from setcode.pool.primers import check_primers
from tests.pool.reads import ADAPTER, PRIMERS, flipped, some_bytes
from tests.pool.runs import OTHER_PRIMERS, Lab

pytestmark = pytest.mark.filterwarnings("error")

DATA, OTHER = some_bytes(600), some_bytes(600, 1)
FORWARD, REVERSE = PRIMERS
NEARLY = (FORWARD[:5] + "TT" + FORWARD[7:], REVERSE)


def strands_of(data, primers):
    return list(pool.encode(data, primers=primers))


@pytest.mark.parametrize(
    "printed",
    [
        "5'-ACG TAC-3'",
        "/5Phos/ACG*T*A/iMe-dC/",
        "3\u2032-CATGCA-5\u2032",
        "5\u2019-FAM-acguac-BHQ1-3\u2019",
        "[Btn]mAmCrGT+AC",
    ],
)
def test_primers_as_order_forms_print_them(printed):
    assert check_primers((printed, "aRI")) == (b"ACGTAC", b"ARN")


@pytest.mark.parametrize("printed", ["ACGX", "5'-3'", "AC,GT", 5, "A" * 201])
def test_what_is_no_primer(printed):
    with pytest.raises(ParameterError, match="primers"):
        check_primers((printed, "ACGT"))


@pytest.mark.parametrize(
    "others",
    [OTHER_PRIMERS, (FORWARD, OTHER_PRIMERS[1]), (OTHER_PRIMERS[0], REVERSE), NEARLY, None],
    ids=["distinct", "one forward", "one reverse", "nearly", "trimmed"],
)
@pytest.mark.parametrize("place", ["first", "last", "among"])
def test_a_pool_with_one_read_in_a_hundred(monkeypatch, others, place):
    monkeypatch.setattr(calls, "TEXT_BYTES", 1 << 21)
    lab = Lab(0.01, depth=5)
    rare, common = lab.tidy(strands_of(DATA, PRIMERS)), lab.tidy(strands_of(OTHER, others) * 100)
    reads = {"first": rare + common, "last": common + rare, "among": lab.shuffled(rare + common)}
    assert pool.decode(reads[place], primers=PRIMERS) == DATA


def test_each_of_many_pools():
    lab = Lab(0.04)
    files = {(lab.bases(20), lab.bases(22)): some_bytes(300, seed) for seed in range(12)}
    reads = lab.ligated([s for primers, data in files.items() for s in strands_of(data, primers)])
    for primers in list(files)[::6]:
        assert pool.decode(reads, primers=primers) == files[primers]
    with pytest.raises(DecodeError, match="several pools.*primers"):
        pool.decode(reads)


def test_one_file_under_two_pairs_of_primers():
    reads = Lab(0.01).tidy(strands_of(DATA, PRIMERS) + strands_of(DATA, OTHER_PRIMERS) * 3)
    assert pool.decode(reads, primers=PRIMERS) == DATA


@pytest.mark.parametrize(
    "given",
    [
        (REVERSE, FORWARD),
        (FORWARD, flipped(REVERSE)),
        (flipped(REVERSE), flipped(FORWARD)),
        ("NN" + FORWARD[2:4] + "R" + FORWARD[5:], REVERSE),
        ("ACACTCTTTCCCTACACGAC" + FORWARD, REVERSE),
        (FORWARD, ""),
    ],
)
def test_any_order_direction_or_spelling(given):
    reads = Lab(0.03).tidy(strands_of(DATA, PRIMERS) + strands_of(OTHER, OTHER_PRIMERS) * 2)
    assert pool.decode(reads, primers=given) == DATA


RUNS_OF_ANOTHER_POOL = {
    "tidy": lambda strands: Lab(0.005).tidy(strands),
    "noisy": lambda strands: Lab(0.09, depth=25).tagged(strands),
    "one read each": lambda strands: strands,
    "mates": lambda strands: Lab(0.005).paired(strands, 100),
    "starts trimmed": lambda strands: [read[20:] for read in Lab(0.005).tidy(strands)],
    "most trimmed": lambda strands: [s[20:-20] for s in strands] * 20 + strands,
    "descriptors trimmed": lambda strands: [s[20:-20] for s in strands] * 9 + strands[1:6],
}


@pytest.mark.parametrize("run", RUNS_OF_ANOTHER_POOL)
@pytest.mark.parametrize("others", [OTHER_PRIMERS, (FORWARD, OTHER_PRIMERS[1]), NEARLY], ids=str)
def test_an_absent_pool_is_not_replaced(run, others):
    with pytest.raises(DecodeError, match="no pool with these primers"):
        pool.decode(RUNS_OF_ANOTHER_POOL[run](strands_of(OTHER, others)), primers=PRIMERS)


def test_a_trimmed_pool_does_not_stand_in_for_one_that_is_too_rare():
    reads = strands_of(OTHER, None) * 5 + strands_of(DATA, PRIMERS)[1:6]
    with pytest.raises(DecodeError, match="too few reads have these primers"):
        pool.decode(reads, primers=PRIMERS)


@pytest.mark.parametrize("way", [Lab.tidy, Lab.forward])
def test_trimmed_reads_may_be_the_pool_though_they_run_on(way):
    reads = [read + ADAPTER for read in way(Lab(0.02), strands_of(DATA, None))]
    assert pool.decode(reads, primers=PRIMERS) == DATA


def test_a_run_that_was_trimmed_for_one_pool():
    reads = Lab(0.01).tidy(strands_of(DATA, None) + strands_of(OTHER, OTHER_PRIMERS))
    with pytest.warns(UserWarning, match="no pool shows the given primers"):
        assert pool.decode(reads, primers=PRIMERS) == DATA


@pytest.mark.parametrize("primers", [PRIMERS, None])
def test_pools_that_the_primers_do_not_tell_apart(primers):
    reads = Lab(0.01).tidy(strands_of(DATA, primers) + strands_of(OTHER, primers))
    with pytest.raises(DecodeError, match="two pools.*do not tell them apart"):
        pool.decode(reads, primers=PRIMERS)


def test_a_dead_cycle_in_a_primer():
    lab = Lab(0.003)
    reads = lab.forward(strands_of(DATA, PRIMERS))
    assert pool.decode(lab.dead(reads, [3, 9]), primers=PRIMERS) == DATA
    with pytest.warns(UserWarning, match="differ a little"):
        assert pool.decode(lab.dead(reads, [3], "G"), primers=PRIMERS) == DATA
