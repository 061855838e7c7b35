"""Erasure coding with addresses="index", message in and message out, beside Leopard."""

import subprocess
from functools import partial
from pathlib import Path

import pytest

import setcode
from benchmarks.sweep.peers import leopard, set_code
from setcode._counting import ceil_log2
from setcode.bench import timed

SHAPES = [  # data rows, check rows, bytes a row
    (61_440, 4_096, 64),
    (13_646, 2_738, 64),
    (3_000, 700, 512),
    (900, 100, 4_096),
    (968, 32, 64),
    (992, 8, 4_096),
    (750, 250, 4_096),
    (500, 500, 4_096),
    (300, 700, 4_096),
    (100, 900, 4_096),
    (100, 900, 1_024),
    (5_000, 5_000, 250),
    (8_192, 1_024, 4_096),
    (45_000, 10_000, 1_000),
]
TIMED_BYTES = 10**8


@pytest.fixture(scope="module")
def products_per_second(tmp_path_factory):
    """Carry-less products of two words, and nothing else; None on the portable path."""
    if setcode.cpu_path() == "portable":
        return None
    program = tmp_path_factory.mktemp("limit") / "rate"
    subprocess.run(
        ["cc", "-O2", Path(__file__).with_name("clmul_rate.c"), "-o", program], check=True
    )
    return float(subprocess.check_output([program, setcode.cpu_path()]))


def jobs_of(contender, data, checks, size):
    message, encode, damage, decode = contender(data + checks, lost=checks, size=size)
    received = damage(encode(message))
    assert decode(received) == message
    return {"encode": partial(encode, message), "decode": partial(decode, received)}


@pytest.mark.parametrize(("data", "checks", "size"), SHAPES)
def test_beside_leopard(data, checks, size, products_per_second, report, quick):
    """The limit: log2(checks) / 2 products a word for each transform, and no other work."""
    if quick:
        data, checks = data // 20, checks // 20 + 1
    ours, theirs = (jobs_of(c, data, checks, size) for c in (set_code("index"), leopard))
    words = (data + checks) * size / 8
    rounds = 1 if quick else min(max(int(TIMED_BYTES / 8 / words), 3), 25)
    for job, transforms in ("encode", 1), ("decode", 2):
        pairs = [[timed(side[job], rounds=1)[1] for side in (ours, theirs)] for _ in range(rounds)]
        own, peer = (min(side, key=lambda run: run.seconds) for side in zip(*pairs, strict=True))
        what = f"{data:,} + {checks:,} rows of {size:,} bytes: {job}"
        report(what, peer.seconds / own.seconds, "× leopard", at_least=1)
        report(
            f"{what}, in Reed–Solomon", 100 * own.stages["bodies"] / own.seconds, "% of the time"
        )
        if products_per_second:
            products = transforms * words * max(ceil_log2(min(data, checks)), 1) / 2
            limit = peer.seconds * products_per_second / products
            report(f"{what}, at the multiplier's limit", limit, "× leopard")
