"""Files in DNA: speed, density on replays of real errors, growth with size, and a second worker."""

import filecmp
import math
import os
import subprocess
import sys
from pathlib import Path
from time import perf_counter

import numpy as np
import pytest

from benchmarks.yardstick import best_seconds
from setcode import DecodeError, pool
from setcode.pool.planning import plan_for_loss
from tests.conftest import shared  # noqa: F401
from tests.pool.reads import replay, some_bytes

MB = 10**6
ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def traces(shared):  # noqa: F811
    return lambda name: shared / "data" / "traces" / f"{name}.tsv.gz"


def command(*arguments):
    """Runs setcode; gives the seconds that it took and its peak memory in MiB."""
    # A small parent of its own, since a child's peak starts from its parent's.
    launcher = (
        "import resource, subprocess, sys;"
        "subprocess.run([sys.executable, '-m', 'setcode', *sys.argv[1:]], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = perf_counter()
    words = [sys.executable, "-c", launcher, *map(str, arguments), "--force"]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=True)
    peak = int(done.stdout.split()[-1]) / (2**20 if sys.platform == "darwin" else 2**10)
    return perf_counter() - start, peak


def test_encode(measure, report, sort, quick):
    data = some_bytes(MB // 20 if quick else MB)
    strands, seconds = measure(lambda: list(pool.encode(data)))
    assert pool.decode(strands) == data
    report("pool: encode 1 MB", seconds / sort, "sorts", at_most=5)


@pytest.mark.parametrize(("name", "target"), [("illumina-best-cov10", 60), ("nanopore", 400)])
def test_decode(measure, report, sort, quick, traces, name, target):
    data = some_bytes(MB // 20 if quick else MB)
    reads = replay(list(pool.encode(data)), traces(name), seed=0, depth=10)
    decoded, seconds = measure(lambda: pool.decode(reads), rounds=2)
    assert decoded == data
    report(f"pool: decode 1 MB, 10 reads a strand, {name}", seconds / sort, "sorts", at_most=target)


@pytest.mark.parametrize(
    ("name", "depth", "target"),
    [
        ("illumina-best-cov10", None, 1.60),
        ("illumina-worst-cov50", None, 1.60),
        ("illumina-worst-cov10", None, 1.50),
        ("nanopore", 10, 1.50),
    ],
)
def test_highest_density(report, quick, traces, name, depth, target):
    """The highest density, in steps of 0.01 bits/nt, at which each of ten seeds decodes."""

    def decodes(density, seed):
        data = some_bytes(math.ceil(density * 126 * 823 / 8), seed)
        strands = list(pool.encode(data, length=126, strands=823))
        try:
            return pool.decode(replay(strands, traces(name), seed=seed, depth=depth)) == data
        except DecodeError:
            return False

    densities = [target] if quick else [step / 100 for step in range(171, 100, -1)]
    seeds = range(1 if quick else 10)
    highest = next(each for each in densities if all(decodes(each, seed) for seed in seeds))
    report(f"pool: highest density, {name}", highest, "bits/nt", at_least=target)


def test_cost_of_a_block(report, quick, traces):
    size = plan_for_loss(100 * MB, 150, 0.15).layout.block_bytes // (20 if quick else 1)
    blocks = 1 if quick else 4
    data = some_bytes(blocks * size)
    strands = list(pool.encode(data))
    report(
        "pool: a block, encode", best_seconds(lambda: list(pool.encode(data))) / blocks * 1000, "ms"
    )
    for name in ("exact", "illumina-best-cov10", "nanopore"):
        reads = strands if name == "exact" else replay(strands, traces(name), seed=0, depth=10)
        seconds = best_seconds(
            lambda reads=reads: pool.decode(reads), rounds=1 if name == "nanopore" else 3
        )
        report(f"pool: a block, decode {name}", seconds / blocks * 1000, "ms")


def round_trip(folder, size, workers):
    """Encodes, shuffles the strands and decodes; gives the commands' seconds and peak MiB."""
    original, strands, reads, copy = (folder / name for name in ("in", "pool.txt", "reads", "out"))
    rng = np.random.default_rng(0)
    original.write_bytes(rng.bytes(size))
    encoding = command("encode", original, "-o", strands, "--workers", workers)
    lines = np.memmap(strands, "V151", "r")
    with open(reads, "wb") as file:
        for chosen in np.array_split(rng.permutation(len(lines)), 100):
            file.write(lines[chosen].tobytes())
    del lines
    strands.unlink()
    decoding = command("decode", reads, "-o", copy, "--workers", workers)
    assert filecmp.cmp(original, copy, shallow=False)
    for path in (original, reads, copy):
        path.unlink()
    return encoding[0] + decoding[0], max(encoding[1], decoding[1])


def test_growth_from_1_to_10_mb(report, quick, tmp_path):
    small, large = (
        round_trip(tmp_path, size // (100 if quick else 1), 1) for size in (MB, 10 * MB)
    )
    report("pool: time, 10 MB over 1 MB", large[0] / small[0], "×", at_most=12)
    report("pool: memory, 10 MB over 1 MB", large[1] / small[1], "×", at_most=12)


def test_a_300_mb_file(report, quick, tmp_path):
    sizes = (30 * MB, 300 * MB)
    small, large = (round_trip(tmp_path, size // (300 if quick else 1), 2) for size in sizes)
    report("pool: 300 MB there and back, two workers", large[0], "s")
    report("pool: 300 MB there and back, peak memory", large[1], "MiB", at_most=1024)
    report("pool: time, 300 MB over 30 MB", large[0] / small[0], "×", at_most=12)


def speed_up(rounds, *arguments):
    if (os.cpu_count() or 1) < 2:
        pytest.skip("needs two cores")
    times = [[command(*arguments, "--workers", n)[0] for n in (1, 2)] for _ in range(rounds)]
    one, two = np.min(times, axis=0)
    return one / two


def test_two_workers_encode(report, quick, tmp_path):
    (tmp_path / "in").write_bytes(some_bytes(MB if quick else 100 * MB))
    ratio = speed_up(1 if quick else 2, "encode", tmp_path / "in", "-o", tmp_path / "pool.fasta")
    (tmp_path / "pool.fasta").unlink()
    report("pool: encode 100 MB, two workers over one", ratio, "×", at_least=1.5)


def test_two_workers_decode(report, quick, tmp_path, traces):
    data = some_bytes(MB // 20 if quick else 3 * MB)
    reads = replay(list(pool.encode(data)), traces("nanopore"), seed=0, depth=10)
    (tmp_path / "reads").write_text("\n".join(reads))
    ratio = speed_up(1, "decode", tmp_path / "reads", "-o", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == data
    report("pool: decode 3 MB of nanopore reads, two workers over one", ratio, "×", at_least=1.5)
