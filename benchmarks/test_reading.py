"""Reading a run: beside the least that any reader must do, in pieces, and among junk."""

import gzip
import time
import warnings
from collections import deque

import numpy as np
import pytest

from setcode.io import plan_run, run_texts


def records(count, side):
    codes = np.random.default_rng(side).integers(0, 4, (count, 150), np.uint8)
    reads = np.frombuffer(b"ACGT", np.uint8)[codes].view("S150").ravel().tolist()
    record = b"@M01:7:FC:1:1101:%d:9 %d:N:0:1\n%s\n+\n" + b"F" * 150 + b"\n"
    return [record % (number, side, read) for number, read in enumerate(reads)]


@pytest.fixture(scope="module")
def run(tmp_path_factory, quick):
    folder = tmp_path_factory.mktemp("run")
    for side in (1, 2):
        made = records(2000 if quick else 300_000, side)
        (folder / f"s_R{side}.fq").write_bytes(b"".join(made))
    (folder / "reversed.fq").write_bytes(b"".join(reversed(made)))
    return folder


def in_turn(*functions):
    """The least CPU time of each."""
    times = []
    for function in functions * 3:
        start = time.process_time()
        deque(function(), 0)
        times.append(time.process_time() - start)
    return np.reshape(times, (3, -1)).min(axis=0)


def test_fastq_beside_a_loop_over_its_lines(run, report):
    path = run / "s_R1.fq"

    def lines():
        with open(path, "rb") as file:
            return deque(file, 0)

    loop, whole, pieces = in_turn(
        lines, lambda: run_texts([path]), lambda: plan_run([path], 1 << 22).texts()
    )
    report("FASTQ to texts", path.stat().st_size / whole / 1e6, "MB/s")
    report("FASTQ to texts, beside Python's loop over its lines", whole / loop, "×", at_most=2)
    report("FASTQ in pieces of 4 MB, beside one pass", pieces / whole, "×", at_most=1.3)


def test_pairing(run, report):
    first, second, backward = (run / name for name in ("s_R1.fq", "s_R2.fq", "reversed.fq"))
    assert sum(text.count(b"\n") - text.count(b"\t") for text in run_texts([first, backward])) == 0
    alone, in_step, shuffled = in_turn(
        lambda: run_texts([first]),
        lambda: run_texts([first, second]),
        lambda: run_texts([first, backward]),
    )
    report("Mates in step, beside unpaired reads", in_step / alone / 2, "×", at_most=3)
    report("Mates in any order, beside unpaired reads", shuffled / alone / 2, "×", at_most=8)


@pytest.mark.parametrize(
    ("junk", "pack"),
    [(b"@a\nACGT\n+\nI\n[log]\n", bytes), (b"\x1f\x8b\x08\0\0\0\0\0\0\3\xff" * 9, gzip.compress)],
    ids=["broken records", "false gzip members"],
)
def test_time_is_linear_in_junk(junk, pack, tmp_path, quick, report, request):
    paths = tmp_path / "little", tmp_path / "much"
    for path, size in zip(paths, (1, 10), strict=True):
        count = size * (10 if quick else 200_000 if pack is bytes else 400)
        path.write_bytes(pack(b"".join(records(1, 1))) + junk * count)
    with warnings.catch_warnings(action="ignore"):
        little, much = in_turn(*(lambda path=path: run_texts([path]) for path in paths))
    report(f"Ten times the {request.node.callspec.id}", much / little, "×", at_most=12)
