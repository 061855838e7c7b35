import random
from collections import Counter
from itertools import chain

import numpy as np
import pytest

from setcode.errors import ParameterError
from setcode.io import read_sequences
from setcode.pool import simulate
from setcode.pool.simulate import PROFILES, Profile, Simulation

_rng = random.Random(2)
POOL = ["".join(_rng.choices("ACGT", k=_rng.randint(95, 105))) for _ in range(500)]


def reads_of(pool, **options):
    return list(chain.from_iterable(Simulation(pool, **options).batches()))


def reverse_complement(strand):
    return strand[::-1].translate(str.maketrans("ACGT", "TGCA"))


def test_the_seed_decides_the_reads():
    assert reads_of(POOL, seed=3) == reads_of(POOL, seed=3) != reads_of(POOL, seed=4)


def test_coverage_is_uneven_and_directions_are_mixed(monkeypatch):
    monkeypatch.setitem(PROFILES, "perfect", Profile(1e-15, 0, 0))
    monkeypatch.setattr(simulate, "_BATCH_BASES", 30_000)
    run = Simulation(POOL, profile="perfect", depth=6.5)
    reads = list(chain.from_iterable(run.batches()))
    seen = Counter(reads)
    coverage = np.array([seen[strand] + seen[reverse_complement(strand)] for strand in POOL])
    assert coverage.sum() == len(reads) == run.read_count == 3250
    assert coverage.var() > 1.5 * coverage.mean()  # even coverage would be Poisson: equal
    assert run.unread == np.count_nonzero(coverage == 0) > 0
    forward = np.isin(reads, POOL)
    assert forward.mean() == pytest.approx(0.5, abs=0.04)
    assert np.mean(forward[1:] == forward[:-1]) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("name", PROFILES)
def test_errors_come_at_the_profiles_rates(name):
    profile = PROFILES[name]
    text = "".join(reads_of(["A" * 100], profile=name, depth=20_000))
    # In either direction, C and G come from 2 in 3 substitutions and 1 in 2 insertions.
    foreign = (text.count("C") + text.count("G")) / 2e6
    assert foreign == pytest.approx(profile.substitution * 2 / 3 + profile.insertion / 2, rel=0.05)
    assert 1 - len(text) / 2e6 == pytest.approx(profile.deletion - profile.insertion, rel=0.1)


@pytest.mark.parametrize("pool", [POOL, ["A"], ["", "ACGT"]])
def test_fastq_holds_the_reads(tmp_path, pool):
    path = tmp_path / "reads.fastq"
    path.write_bytes(b"".join(text for _, text in Simulation(pool, profile="nanopore").fastq()))
    assert list(read_sequences(path)) == reads_of(pool, profile="nanopore")


@pytest.mark.parametrize(
    ("pool", "options", "message"),
    [
        ([], {}, "no strands"),
        (["ACGT", "ACNT"], {}, "strand 2 of the pool"),
        (POOL, {"profile": "pacbio"}, "'illumina', 'nanopore'"),
        (POOL, {"depth": 0}, "depth=0"),
        (POOL, {"depth": float("nan")}, "depth=nan"),
        (POOL, {"depth": 1e30}, "at most 1000000"),
        (POOL, {"seed": -1}, "seed=-1"),
    ],
)
def test_bad_arguments(pool, options, message):
    with pytest.raises(ParameterError, match=message):
        Simulation(pool, **options)


@pytest.fixture
def perfect(monkeypatch):
    monkeypatch.setitem(PROFILES, "illumina", Profile(1e-15, 0, 0))
    monkeypatch.setattr(simulate, "_BATCH_BASES", 30_000)
    return {*POOL, *map(reverse_complement, POOL)}


def test_mates_read_both_ends_and_on_into_the_adapters(perfect):
    reads = reads_of(POOL, depth=1, paired=150)
    assert len(reads) == 1000
    for first, second in zip(reads[::2], reads[1::2], strict=True):
        insert, _, dark = first.partition(simulate.ADAPTERS[0])
        assert insert in perfect
        assert dark == "G" * (116 - len(insert))
        assert second.startswith(reverse_complement(insert) + simulate.ADAPTERS[1])


def test_ligated_strands_lie_between_barcodes(perfect):
    run = Simulation([strand[:90] for strand in POOL], depth=2, ligate=7, barcode=24)
    reads = list(chain.from_iterable(run.batches()))
    copies = [read[at : at + 90] for read in reads for at in range(24, len(read) - 24, 90)]
    assert (len(reads), len(copies)) == (run.read_count, 1000) == (143, 1000)
    assert set(copies) <= {end for strand in perfect for end in (strand[:90], strand[-90:])}
    assert 48 < len({read[:24] for read in reads}) <= 96
