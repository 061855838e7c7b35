"""The deletion hash beside Lemma 1's literal enumeration; IndelCode, EditCode and DeletionCode."""

from functools import partial
from math import log2

import numpy as np
import pytest

from benchmarks.memory import extra_peak_bytes, needs_linux
from benchmarks.round_trip import report_round_trip, sorts_taken
from benchmarks.workers import report_two_workers
from benchmarks.yardstick import best_seconds
from setcode import ConcatenatedCode, DeletionCode
from setcode._native import indel as native
from setcode.block import DeletionHash, EditCode, IndelCode
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_shapes import hash_shape
from setcode.block.indel import shortest_code


def random_rows(rows, length, q=2):
    return np.random.default_rng(0).integers(q, size=(rows, length), dtype=np.uint8)


def with_a_deletion(words):
    places = np.random.default_rng(1).integers(words.shape[1], size=(len(words), 1))
    return np.where(np.arange(words.shape[1] - 1) < places, words[:, :-1], words[:, 1:])


def with_an_insertion(words, q):
    places = np.random.default_rng(1).integers(words.shape[1] + 1, size=len(words))
    before = np.arange(words.shape[1] + 1) < places[:, np.newaxis]
    longer = np.where(before, np.pad(words, [(0, 0), (0, 1)]), np.pad(words, [(0, 0), (1, 0)]))
    longer[np.arange(len(words)), places] = random_rows(1, len(words), q)[0]
    return longer


def hash_each(h, words):
    return [h(word) for word in words]


@pytest.mark.parametrize("eps", [2, 3])
@pytest.mark.parametrize("q", [2, 4])
def test_hash_width(eps, q, report):
    share = max(DeletionHash(n, eps, q).bits / (4 * eps * log2(n)) for n in range(100, 501))
    what = f"DeletionHash width, ε = {eps}, q = {q}, worst n in 100 … 500"
    report(what, share, "× 4ε log2 n", at_most=1)


def test_hash_time(measure, report, sort, quick):
    count = 2 if quick else 100
    _, seconds = measure(partial(hash_each, DeletionHash(200, 2), random_rows(count, 200)))
    report("DeletionHash(200, 2), 100 words", seconds / sort, "sorts", at_most=1)

    lengths = [100, 141, 200, 283, 400]
    calls = [partial(hash_each, DeletionHash(n, 2), random_rows(count, n)) for n in lengths]
    exponent = np.polyfit(np.log(lengths), np.log(list(map(best_seconds, calls))), 1)[0]
    report("DeletionHash time, ε = 2, n = 100 … 400", exponent, "exponent", at_most=2.8)


def test_hash_beside_the_literal_enumeration(measure, report, quick):
    h = DeletionHash(30 if quick else 100, 2)
    word = random_rows(1, h.n)
    shape = hash_shape(h.n, h.eps, h.q)
    literal, seconds = measure(lambda: native.hash_words(shape, word, literal=True), rounds=1)
    assert h(word[0]) == BatchHash(shape).as_int(literal[0])
    ratio = seconds / best_seconds(lambda: h(word[0]), 20)
    report("DeletionHash(100, 2) beside the literal enumeration in C", ratio, "×", at_least=100)


def test_hash_at_three_edits(measure, report, quick):
    h = DeletionHash(60 if quick else 200, 3)
    _, seconds = measure(partial(hash_each, h, random_rows(1, h.n)))
    report("DeletionHash(200, 3), one word", 1e3 * seconds, "ms")


@pytest.mark.parametrize(
    ("n", "eps", "q", "count", "most"),
    [
        (100, 2, 2, 2000, 0.65),
        (1000, 2, 2, 30, 0.72),
        (200, 2, 4, 200, 1),
        (200, 3, 2, 6, 0.63),
        (100, 3, 4, 4, 0.75),
    ],
)
def test_search_at_other_shapes(n, eps, q, count, most, report, quick):
    """Each target is 12/32 of what release 1.0 takes."""
    h, words = DeletionHash(n, eps, q), random_rows(1 if quick else count, n, q)
    sorts = sorts_taken(partial(h.hash_batch, words), quick)
    report(f"{h!r}, {count} words", sorts, "sorts", at_most=most)


@needs_linux
def test_hash_memory(report, quick):
    h = DeletionHash(60 if quick else 200, 3)
    words = random_rows(1, h.n)[0], np.arange(h.n) % 2  # the second has the most runs
    peak = max(extra_peak_bytes(h, word) for word in words)
    report("DeletionHash(200, 3), peak memory", peak / 1e6, "MB", at_most=1000)


def test_indel_code_redundancy(report):
    for eps, most in [(1, 8), (2, 36), (3, None)]:
        redundancy = 200 - IndelCode(200, eps).message_bits
        report(f"IndelCode(200, {eps}) redundancy", redundancy, "bits", at_most=most)


@pytest.mark.parametrize("job", ["encode", "decode deletions", "decode insertions"])
@pytest.mark.parametrize("q", [2, 4])
def test_one_edit(q, job, measure, report, sort, quick):
    code = IndelCode(200, 1, q=q)
    bits = random_rows(1000 if quick else 10**6, code.message_bits)
    if job == "encode":
        _, seconds = measure(lambda: code.encode(bits))
    else:
        words = code.encode(bits)
        words = with_a_deletion(words) if "deletions" in job else with_an_insertion(words, q)
        (decoded, ok), seconds = measure(lambda: code.decode(words))
        assert ok.all()
        assert np.array_equal(decoded, bits)
    what = f"IndelCode(200, 1, q={q}), 10^6 words: {job}"
    report(what, seconds / sort, "sorts", at_most=5 if q == 2 else None)


@pytest.mark.parametrize(("eps", "size"), [(2, 82), (3, 123)])
def test_one_header(eps, size, measure, report):
    code = IndelCode(shortest_code(size, eps), eps)
    bits = np.zeros((1, code.message_bits), np.uint8)
    (_, ok), seconds = measure(lambda: code.decode(code.encode(bits)[:, eps:]))
    assert ok.all()
    report(f"IndelCode({code.n}, {eps}), one word there and back", 1e3 * seconds, "ms")


@pytest.mark.parametrize("job", ["encode", "decode"])
@pytest.mark.parametrize("eps", [1, 2])
def test_deletion_code(eps, job, measure, report, sort, quick):
    code = DeletionCode(100 if quick else {1: 10**6, 2: 10**4}[eps], 200, eps=eps)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    strands = code.encode(data)
    received = code.channel.transmit(strands, seed=1)
    call = partial(code.encode, data) if job == "encode" else partial(code.decode, received)
    result, seconds = measure(call, rounds=5 if eps == 1 else 2)
    assert result == (strands if job == "encode" else data)

    name = f"DeletionCode({code.M}, 200, eps={eps})"
    if job == "encode":
        most = log2(201) + 8 if eps == 1 else 4 * eps * log2(200)
        report(f"{name} redundancy", code.redundancy, "bits", at_most=most)
    report(f"{name} {job}", seconds / sort, "sorts", at_most=4 if eps == 1 else 12)
    if eps == 2:
        report_two_workers(report, f"{name} {job}", call, rounds=1 if quick else 4, at_least=1.6)


# The code for M strands, and the most redundancy in bits at M = 10^6.
CASES = {
    "t=2": (lambda M: DeletionCode(M, 200, eps=1, t=2), 152),
    "t=8, q=4": (lambda M: DeletionCode(M, 200, eps=1, t=8, q=4), 590),
    "t=M/50": (lambda M: DeletionCode(M, 200, eps=1, t=M // 50), None),
    "edits": (lambda M: ConcatenatedCode(M, EditCode(200)), 9.5e6),
    "edits, q=4": (lambda M: ConcatenatedCode(M, EditCode(200, q=4)), 19e6),
}


@pytest.mark.parametrize("case", CASES)
def test_one_edit_in_many_strands(case, report, quick):
    build, most_bits = CASES[case]
    report_round_trip(report, build(2000 if quick else 10**6), most_bits, 8, quick)
