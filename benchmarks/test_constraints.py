"""Pools within limits and with a chosen check: their cost, and which check suits which reads."""

import os
import subprocess
import sys
from bisect import bisect_left
from functools import partial
from time import perf_counter, process_time

import numpy as np
import pytest

from setcode import DecodeError, ParameterError, pool
from tests.conftest import public_data  # noqa: F401
from tests.pool.channels import pool_of_823, sequenced
from tests.pool.reads import replay, some_bytes

MB = 10**6
USUAL = {"max_run": 3, "gc": (45, 55)}
WORST_REPLAY = "illumina-worst-cov10"


@pytest.fixture
def channel(request):
    """By the name of a replay, or by the depth and the rate of edits."""

    def named(name):
        if not isinstance(name, str):
            return partial(sequenced, depth=name[0], rate=name[1])
        traces = request.getfixturevalue("public_data") / "traces" / f"{name}.tsv.gz"
        return partial(replay, traces=traces)

    return named


def described(name):
    return name if isinstance(name, str) else f"{name[0]} reads a strand, {name[1]:.1%} edits"


def least_seconds(jobs, rounds):
    """Of processor time, taking the jobs in turn."""

    def seconds(job):
        start = process_time()
        job()
        return process_time() - start

    return np.min([[seconds(job) for job in jobs] for _ in range(rounds)], axis=0)


def highest_density(read, seeds, hundredths, **options):
    """The highest of these bits/nt at which every seed decodes."""

    def fails(step, seed):
        try:
            data, strands = pool_of_823(step / 100, seed, **options)
            return pool.decode(read(strands, seed=seed)) != data
        except (DecodeError, ParameterError):
            return True

    too_high = bisect_left(hundredths, True, key=lambda step: any(fails(step, s) for s in seeds))
    return hundredths[too_high - 1] / 100 if too_high else 0


def test_the_usual_limits(report, quick):
    data = some_bytes(MB // 20 if quick else MB)
    plain, limited = (list(pool.encode(data, **options)) for options in ({}, USUAL))
    what = "runs ≤ 3 and GC 45–55%, over format 1"
    report(f"{what}: more strands", 100 * (len(limited) / len(plain) - 1), "%", at_most=3.5)

    jobs = [lambda each=each: list(pool.encode(data, **each)) for each in ({}, USUAL)]
    before, after = least_seconds(jobs, 1 if quick else 7)
    report(f"{what}: time to encode", after / before, "×", at_most=3)

    runs = [sequenced(strands, depth=6, rate=0.005) for strands in (plain, limited)]
    assert pool.decode(runs[1]) == data
    before, after = least_seconds([partial(pool.decode, run) for run in runs], 1 if quick else 5)
    report(f"{what}: time to decode", after / before, "×", at_most=1.3)


@pytest.mark.parametrize(
    ("length", "limits"),
    [
        (150, {"max_run": 4, "gc": (40, 60)}),
        (150, {"max_run": 2}),
        (150, {"gc": (30, 40)}),
        (300, USUAL),
        (1000, {"max_run": 3, "gc": (48, 52), "avoid": ("GAATTC",)}),
    ],
    ids=str,
)
def test_other_limits(report, quick, length, limits):
    data = some_bytes(MB // 50 if quick else 2 * MB)
    jobs = [
        lambda each=each: list(pool.encode(data, length=length, **each)) for each in ({}, limits)
    ]
    plain, limited = (job() for job in jobs)
    assert pool.decode(limited) == data
    before, after = least_seconds(jobs, 1 if quick else 2)
    what = f"{length} nt, {pool.Limits(**limits)}, over format 1"
    report(f"{what}: more strands", 100 * (len(limited) / len(plain) - 1), "%")
    report(f"{what}: time to encode", after / before, "×")


@pytest.mark.parametrize(
    ("name", "options", "target"),
    [
        (WORST_REPLAY, USUAL, 1.55),
        ((10, 0.005), {"check": 12}, 1.78),
        ((10, 0.005), {"check": 8}, None),
    ],
    ids=str,
)
def test_highest_density_of_ten_seeds(report, quick, channel, name, options, target):
    least = round(100 * (target or 1.8))
    steps = range(least, least + (1 if quick else 7))
    highest = highest_density(channel(name), range(1 if quick else 10), steps, **options)
    what = f"check {options['check']}" if "check" in options else pool.Limits(**options)
    report(f"highest density, {what}, {described(name)}", highest, "bits/nt", at_least=target)


@pytest.mark.parametrize(
    "name",
    [(10, 0.005), (10, 0.04), (5, 0.005), (5, 0.02), (3, 0.01), (2, 0.01), WORST_REPLAY],
    ids=str,
)
def test_which_check_suits_which_reads(report, quick, channel, name):
    """Each of two seeds decodes."""
    for check in (12,) if quick else (8, 12, 16, 24):
        steps = range(100, 101) if quick else range(100, 185, 2)
        highest = highest_density(channel(name), range(1 if quick else 2), steps, check=check)
        report(f"density by check, {described(name)}: {check} bits", highest, "bits/nt")


def test_a_second_worker_on_a_300_mb_file(report, quick, tmp_path):
    if (os.cpu_count() or 1) < 2:
        pytest.skip("needs two cores")
    file, output = tmp_path / "file", tmp_path / "pool.fasta"
    file.write_bytes(np.random.default_rng(0).bytes(MB if quick else 300 * MB))

    def seconds(workers):
        words = ["encode", file, "-o", output, "--workers", str(workers)]
        start = perf_counter()
        subprocess.run([sys.executable, "-m", "setcode", *words], check=True, capture_output=True)
        elapsed = perf_counter() - start
        output.unlink()
        return elapsed

    one, two = np.min([[seconds(1), seconds(2)] for _ in range(1 if quick else 2)], axis=0)
    file.unlink()
    report("encode 300 MB, one worker", one, "s")
    report("encode 300 MB, two workers over one", one / two, "×", at_least=1.5)
