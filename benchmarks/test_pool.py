"""Files in DNA: speed, density on replays of real errors, growth with size, and a second worker."""

import filecmp
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from time import perf_counter, process_time, thread_time

import numpy as np
import pytest

from setcode import DecodeError, pool
from setcode.pool.encoder.planning import plan_for_loss
from tests.conftest import public_data  # noqa: F401
from tests.pool.reads import DENSITY_TARGETS, PRIMERS, pool_at_density, replay, some_bytes
from tests.pool.runs import DIMER, Lab

MB = 10**6
ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def traces(public_data):  # noqa: F811
    return lambda name: public_data / "traces" / f"{name}.tsv.gz"


@pytest.fixture
def folder(tmp_path):
    """pytest would keep these gigabytes."""
    yield tmp_path
    shutil.rmtree(tmp_path)


def command(*arguments):
    """Runs setcode; gives the seconds that it took and its peak memory in MiB."""
    # A small parent of its own, since a child's peak starts from its parent's.
    launcher = (
        "import resource, subprocess, sys;"
        "subprocess.run([sys.executable, '-m', 'setcode', *sys.argv[1:]], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    Path(arguments[arguments.index("-o") + 1]).unlink(missing_ok=True)
    start = perf_counter()
    words = [sys.executable, "-c", launcher, *map(str, arguments)]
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


@pytest.mark.parametrize(("name", "depth", "target"), DENSITY_TARGETS)
def test_highest_density(report, quick, traces, name, depth, target):
    """The highest density, in steps of 0.01 bits/nt, at which each of ten seeds decodes."""

    def decodes(density, seed):
        data, strands = pool_at_density(density, seed)
        try:
            return pool.decode(replay(strands, traces(name), seed=seed, depth=depth)) == data
        except DecodeError:
            return False

    densities = [target] if quick else [step / 100 for step in range(171, 100, -1)]
    seeds = range(1 if quick else 10)
    highest = next(each for each in densities if all(decodes(each, seed) for seed in seeds))
    report(f"pool: highest density, {name}", highest, "bits/nt", at_least=target)


def seconds_in_turn(data, runs, rounds):
    """The least processor time that each list of reads takes to decode."""
    best = [np.inf] * len(runs)
    for _ in range(rounds):
        for number, reads in enumerate(runs):
            start = process_time()
            assert pool.decode(reads) == data
            best[number] = min(best[number], process_time() - start)
    return best


@pytest.mark.parametrize("rate", [0.005, 0.015, 0.04])
@pytest.mark.parametrize("primers", [None, PRIMERS], ids=["no primers", "primers"])
def test_untidy_reads(report, quick, primers, rate):
    data, lab = some_bytes(5000 if quick else 100_000), Lab(rate, depth=12)
    strands = list(pool.encode(data, primers=primers))
    runs = {kind: getattr(lab, kind)(strands) for kind in ("tidy", "tagged", "ligated", "circles")}
    seconds = seconds_in_turn(data, list(runs.values()), 1 if quick else 2)
    tidy, *others = (
        each / sum(map(len, reads)) for each, reads in zip(seconds, runs.values(), strict=True)
    )
    what = f"{rate:.1%} errors, {'with' if primers else 'no'} primers"
    for kind, cost in zip(list(runs)[1:], others, strict=True):
        report(f"pool: a base, {kind} over tidy, {what}", cost / tidy, "×", at_most=3)


@pytest.mark.parametrize("name", ["adapter dimers", "poly-G", "random reads"])
def test_time_is_linear_in_junk(report, quick, name):
    data, lab = some_bytes(20_000), Lab(0.03, depth=12)
    reads, count = lab.tidy(list(pool.encode(data))), 3000 if quick else 200_000
    one = {"adapter dimers": DIMER, "poly-G": "G" * 150}.get(name)
    junk = lab.noisy([one or lab.bases(150) for _ in range(count)])
    runs = [lab.shuffled(reads + junk[: count // 10]), lab.shuffled(reads * 10 + junk)]
    few, many = seconds_in_turn(data, runs, 1 if quick else 2)
    report(f"pool: time, ten times the reads, among {name}", many / few, "×", at_most=12)


def write_fastq(path, strands, traces):
    """Ten reads a strand, drawn at random; made a tenth at a time, to spare memory."""
    with open(path, "w") as file:
        for seed in range(10):
            reads = replay(strands, traces, seed=seed, depth=1)
            file.writelines(f"@read\n{read}\n+\n{'F' * len(read)}\n" for read in reads)


@pytest.mark.parametrize("name", ["encode", "exact", "illumina-best-cov10", "nanopore"])
def test_cost_of_a_block(report, quick, traces, folder, name):
    """Processor time, from file to file. More workers cannot speed up the caller's share."""
    blocks = 1 if quick else 4
    size = plan_for_loss(100 * MB, 150, 0.15).layout.block_bytes // (20 if quick else 1)
    data, reads = some_bytes(blocks * size), folder / "reads"
    if name == "exact":
        with open(reads, "wb") as file:
            pool.encode_to(data, file)
    elif name != "encode":
        write_fastq(reads, list(pool.encode(data)), traces(name))

    def seconds():
        with ThreadPoolExecutor(1) as executor, open(folder / "out", "wb") as file:
            start = np.array([process_time(), thread_time()])
            if name == "encode":
                assert pool.encode_to(data, file, executor=executor).blocks == blocks
            else:
                assert (
                    pool.decode_to(pool.read_sequences(reads), file, executor=executor).blocks
                    == blocks
                )
            return [process_time(), thread_time()] - start

    whole, caller = min((seconds() for _ in range(1 if quick else 3)), key=max) / blocks * 1000
    what = "encode" if name == "encode" else f"decode {name}"
    report(f"pool: a block, {what}", whole, "ms")
    report(f"pool: a block, {what}, in the caller", caller, "ms")


def round_trip(folder, size):
    """Encodes, shuffles and decodes on two workers; gives the commands' seconds and peak MiB."""
    original, strands, reads, copy = (folder / name for name in ("in", "pool.txt", "reads", "out"))
    rng = np.random.default_rng(0)
    original.write_bytes(rng.bytes(size))
    encoding = command("encode", original, "-o", strands, "--workers", 2)
    lines = np.memmap(strands, "V151", "r")
    with open(reads, "wb") as file:
        for chosen in np.array_split(rng.permutation(len(lines)), 100):
            file.write(lines[chosen].tobytes())
    del lines
    strands.unlink()
    decoding = command("decode", reads, "-o", copy, "--workers", 2)
    assert filecmp.cmp(original, copy, shallow=False)
    for path in (original, reads, copy):
        path.unlink()
    return encoding[0] + decoding[0], max(encoding[1], decoding[1])


def test_a_300_mb_file(report, quick, folder):
    sizes = (30 * MB, 300 * MB)
    small, large = (round_trip(folder, size // (300 if quick else 1)) for size in sizes)
    report("pool: 300 MB there and back, two workers", large[0], "s")
    report("pool: 300 MB there and back, peak memory", large[1], "MiB", at_most=1024)
    report("pool: time, 300 MB over 30 MB", large[0] / small[0], "×", at_most=12)


def by_workers(rounds, *arguments):
    """The least seconds and MiB that a command takes, with one worker and with two."""
    if (os.cpu_count() or 1) < 2:
        pytest.skip("needs two cores")
    runs = [[command(*arguments, "--workers", n) for n in (1, 2)] for _ in range(rounds)]
    return np.min(runs, axis=0)


def test_growth_and_a_second_worker_in_encoding(report, quick, folder):
    costs = []
    for size in (10 * MB, 100 * MB):
        (folder / "in").write_bytes(some_bytes(size // (100 if quick else 1)))
        costs.append(by_workers(1 if quick else 3, "encode", folder / "in", "-o", folder / "out"))
    (small, _), (one, two) = costs
    report("pool: encode, 100 MB over 10 MB, time", one[0] / small[0], "×", at_most=12)
    report("pool: encode, 100 MB over 10 MB, memory", one[1] / small[1], "×", at_most=12)
    report("pool: encode 100 MB, two workers over one", one[0] / two[0], "×", at_least=1.5)


@pytest.mark.parametrize(("name", "rounds"), [("illumina-best-cov10", 6), ("nanopore", 2)])
def test_growth_and_a_second_worker_in_decoding(report, quick, folder, traces, name, rounds):
    costs = []
    for size in (MB, 10 * MB):
        data = some_bytes(size // (100 if quick else 1))
        write_fastq(folder / "reads", list(pool.encode(data)), traces(name))
        costs.append(
            by_workers(1 if quick else rounds, "decode", folder / "reads", "-o", folder / "out")
        )
        assert (folder / "out").read_bytes() == data
    (small, _), (one, two) = costs
    report(f"pool: decode {name}, 10 MB over 1 MB, time", one[0] / small[0], "×", at_most=12)
    report(f"pool: decode {name}, 10 MB over 1 MB, memory", one[1] / small[1], "×", at_most=12)
    report(f"pool: decode 10 MB, {name}, two workers over one", one[0] / two[0], "×", at_least=1.5)
