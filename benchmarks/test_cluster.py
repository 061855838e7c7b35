"""Decoding with shared files, on a Dask cluster of local processes, from six reads a strand."""

import filecmp
import json
import os
import shutil
import subprocess
import sys
from functools import partial

import numpy as np
import psutil
import pytest

from benchmarks.memory import needs_linux, peak_bytes
from benchmarks.yardstick import best_seconds
from setcode import pool
from setcode.pool.simulate import Simulation
from tests.cli.clusters import Cluster

MB = 10**6
CALLER = """
import json, sys, time
from benchmarks.memory import peak_bytes
from setcode import pool

address, reads, output = sys.argv[1:]
stages, last = {}, None

def progress(stage, done, total):
    global last
    now = time.perf_counter()
    stages[stage], last = stages.get(stage, 0) + now - last, now

with pool.connect(address, quiet=True) as executor:
    start = last = time.perf_counter()
    cpu = time.process_time()
    options = dict(executor=executor, shared_files=True, force=True, progress=progress)
    pool.decode_files(reads, output, **options)
    spent = {"seconds": time.perf_counter() - start, "cpu": time.process_time() - cpu}
print(json.dumps(spent | {"peak": peak_bytes(), "stages": stages}))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory, quick):
    """Two files, and their simulated Illumina reads. pytest would keep these gigabytes."""
    folder = tmp_path_factory.mktemp("cluster")
    for name, size in ("small", 2 * MB), ("large", 20 * MB):
        (folder / name).write_bytes(np.random.default_rng(0).bytes(size // (40 if quick else 1)))
        with open(folder / name, "rb") as data, open(folder / f"{name}.fastq", "wb") as reads:
            run = Simulation(pool.encode(data), depth=6)
            reads.writelines(text for _, text in run.fastq())
    yield folder
    shutil.rmtree(folder)


def decode(cluster, folder, name):
    processes = [psutil.Process(each.pid) for each in (cluster.scheduler, *cluster.workers)]

    def cpu():
        return sum(sum(process.cpu_times()[:2]) for process in processes)

    words = [
        sys.executable,
        "-c",
        CALLER,
        cluster.address,
        folder / f"{name}.fastq",
        folder / "out",
    ]
    before = cpu()
    spent = json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)
    assert filecmp.cmp(folder / name, folder / "out", shallow=False)
    workers = max(peak_bytes(worker.pid) for worker in cluster.workers)
    return spent | {"cluster": cpu() - before, "workers": workers}


def decode_on(workers, folder, home):
    """On a cluster of its own, since an idle one takes time from the other's workers."""
    with Cluster(home) as cluster:
        cluster.add_workers(workers)
        small, large = (decode(cluster, folder, name) for name in ("small", "large"))
    return large | {"small": small}


@needs_linux
def test_encoding(report, folder, tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(1)
        with pool.connect(cluster.address, quiet=True) as executor:
            options = {"executor": executor, "shared_files": True, "force": True}
            encode = partial(pool.encode_file, folder / "large", folder / "part-*.fasta", **options)
            report("cluster: encode 20 MB on one worker", best_seconds(encode, 2), "s")


@needs_linux
def test_shared_files(report, quick, folder, tmp_path_factory):
    if (os.cpu_count() or 1) < 2:
        pytest.skip("needs two cores")
    rounds = [
        [decode_on(workers, folder, tmp_path_factory.mktemp("home")) for workers in (1, 2)]
        for _ in range(1 if quick else 5)
    ]
    alone, paired = (
        min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds, strict=True)
    )
    small = paired["small"]
    what = "cluster: decode 20 MB"
    share = paired["cpu"] / (paired["cpu"] + paired["cluster"])
    report(f"{what}, the caller's share of the CPU time", 100 * share, "%", at_most=5)
    report(f"{what}, two workers over one", alone["seconds"] / paired["seconds"], "×", at_least=1.6)
    for who, key in ("the caller", "peak"), ("a worker", "workers"):
        report(f"{what} over 2 MB, memory of {who}", paired[key] / small[key], "×", at_most=1.25)
    for stage, seconds in alone["stages"].items():
        report(f"{what} on one worker, {stage}", seconds, "s")
    report(f"{what}, CPU time of the caller", paired["cpu"], "s")
    report(f"{what}, FASTQ", (folder / "large.fastq").stat().st_size / MB, "MB")
