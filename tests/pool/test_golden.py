"""Pools are stored data. If one of these fails, mend the code: never the files in golden/."""

import hashlib
import json
from pathlib import Path

import pytest

from setcode import pool
from tests.twins import pool as twin
from tests.twins import pool2 as twin2
from tests.twins.field import power_sums

GOLDEN = Path(__file__).parents[1] / "golden"
TEXT = (
    b"These strands were written in version 1 of the pool format. Every setcode must read them.\n"
)


def digest_of(size, options):
    data = hashlib.shake_256(b"golden").digest(size)
    return hashlib.sha256("\n".join(pool.encode(data, **options)).encode()).hexdigest()


@pytest.fixture(scope="module")
def strands():
    return list(pool.read_sequences(GOLDEN / "pool.fasta"))


def test_the_golden_pool_is_read_and_written_again(strands, cpu_path):
    assert pool.decode(strands) == pool.decode(strands[8:]) == TEXT
    assert list(pool.encode(TEXT, length=120)) == strands


def test_the_golden_pool_follows_the_specification(strands):
    assert twin.decode(strands) == TEXT
    _, _, M, K, _ = twin.read_parameters(strands)
    bodies = twin.read_bodies(strands)
    assert sorted(bodies) == list(range(M))
    start, count = 0, -(-len(bodies[0]) // 64)
    for column in range(count):
        width = (len(bodies[0]) + count - 1 - column) // count
        word = {i: int(body[start : start + width], 2) for i, body in bodies.items()}
        assert power_sums(width, word, M - K) == [0] * (M - K)
        start += width


def test_the_golden_pool_of_format_2(cpu_path):
    strands, text = list(pool.read_sequences(GOLDEN / "pool2.fasta")), TEXT.replace(b"1", b"2")
    assert twin2.decode(strands) == (text, ["GAATTC"])
    assert pool.decode(strands) == pool.decode(strands[8:]) == text
    limits = {"max_run": 2, "gc": (45, 55), "avoid": ["GAATTC"]}
    assert list(pool.encode(text, length=130, check=13, **limits)) == strands


@pytest.mark.parametrize(
    "case",
    [
        case
        for name in ("pools.json", "pools2.json")
        for case in json.loads((GOLDEN / name).read_text())
    ],
    ids=lambda case: case["size"],
)
def test_larger_pools_never_change(case):
    assert digest_of(case["size"], case["options"]) == case["sha256"]
