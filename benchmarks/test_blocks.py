"""BCH beside bchlib and galois, on the same words; MagnitudeCode; and the kernels under them."""

from math import inf
from time import perf_counter

import numpy as np
import pytest

from benchmarks.yardstick import best_seconds
from setcode import Strands
from setcode.block import BCH, MagnitudeCode
from setcode.block.syndromes import Syndromes
from setcode.kernels.radix import Radix


def damaged_words(code, count):
    """Random messages, and their words with exactly eps errors each."""
    random = np.random.default_rng(0)
    bits = random.integers(2, size=(count, code.message_bits), dtype=np.uint8)
    words = code.encode(bits)
    places = random.random(words.shape, np.float32).argpartition(code.eps)[:, : code.eps]
    rows = np.arange(count)[:, None]
    if code.errors == "S":
        words[rows, places] ^= 1
        return bits, words
    words = words.astype(np.int16)
    words[rows, places] += random.choice([-code.k_minus, code.k_plus], places.shape)
    return bits, words


def bchlib_seconds(bits, words):
    """Its calls alone: the words are already cut into the byte arrays that it corrects in place."""
    peer = pytest.importorskip("bchlib").BCH(4, m=8)
    pairs = [(bytearray(row[:20]), bytearray(row[20:])) for row in np.packbits(words, axis=1)]
    decode, correct = peer.decode, peer.correct
    start = perf_counter()
    for data, checks in pairs:
        decode(data, checks)
        correct(data, checks)
    seconds = perf_counter() - start
    assert b"".join(data for data, _ in pairs) == np.packbits(bits, axis=1).tobytes()
    return seconds


@pytest.mark.parametrize("form", ["array", "Strands"])
def test_bch_beside_bchlib(form, measure, report, quick):
    code = BCH(192, 4)
    bits, words = damaged_words(code, 1000 if quick else 10**5)
    received = words if form == "array" else Strands(words)
    (decoded, ok), seconds = measure(lambda: code.decode(received))
    assert ok.all()
    assert np.array_equal(decoded, bits)
    peer = inf
    for _ in range(1 if quick else 7):  # in turn, so that a slow spell falls on both
        peer = min(peer, bchlib_seconds(bits, words))
        seconds = min(seconds, best_seconds(lambda: code.decode(received)))
    report(
        f"BCH(192, 4), four errors, from {form}: decode", 1e6 * seconds / len(words), "µs a word"
    )
    report(
        f"BCH(192, 4), four errors, from {form}: against bchlib", peer / seconds, "×", at_least=2
    )


def test_bch_beside_galois(measure, report, quick):
    if quick:
        pytest.skip("galois compiles for many seconds before its first word")
    peer = pytest.importorskip("galois").BCH(255, d=9)
    code = BCH(192, 4)
    bits, words = damaged_words(code, 10**5)
    _, seconds = measure(lambda: code.decode(words))
    sample = peer.field(words[:100])
    assert np.array_equal(peer.decode(sample), bits[:100])
    peer_seconds = best_seconds(lambda: peer.decode(sample), 2) / len(sample)
    report("BCH(192, 4), four errors: against galois", peer_seconds * len(words) / seconds, "×")


@pytest.mark.parametrize(
    "code",
    [BCH(200, 2), BCH(4096, 8), MagnitudeCode(100, 2, q=6, k_plus=1, k_minus=1)],
    ids=repr,
)
@pytest.mark.parametrize("job", ["encode", "decode"])
def test_block_code(code, job, measure, report, quick):
    bits, words = damaged_words(code, (10**5 if quick else 2 * 10**7) // code.n)
    if job == "encode":
        encoded, seconds = measure(lambda: code.encode(bits))
        assert ((encoded != words).sum(axis=1) == code.eps).all()
    else:
        (decoded, _), seconds = measure(lambda: code.decode(words))
        assert np.array_equal(decoded, bits)
    report(f"{code!r}: {job}", 1e6 * seconds / len(words), "µs a word")


def test_syndromes(measure, report, quick):
    syndromes = Syndromes(120, 2)
    messages = np.random.default_rng(0).integers(
        2**64, size=(2**10 if quick else 2**20, 2), dtype=np.uint64
    )
    rows = syndromes.extend(messages)
    found, seconds = measure(lambda: syndromes.of(rows))
    assert not found.any()
    report("BCH syndromes of 2^20 rows of 120 bits", 1e3 * seconds, "ms")


def test_base_conversion(measure, report, sort, quick):
    radix = Radix(100, 6)
    digits = np.random.default_rng(0).integers(
        6, size=(10**3 if quick else 10**6, 100), dtype=np.uint8
    )
    digits[:, 0] = 0
    back, seconds = measure(lambda: radix.to_digits(radix.from_digits(digits)[0]), 3)
    assert np.array_equal(back, digits)
    report("10^6 words of 100 digits, base 6 to binary and back", seconds / sort, "sorts")
