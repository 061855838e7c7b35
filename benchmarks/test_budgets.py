"""`SequenceCode` at every budget δ = s + 2t, and sketches at every capacity, on one worker."""

import numpy as np
import pytest

from benchmarks.yardstick import best_seconds
from setcode import SequenceCode, Sketch, Strands

# Both sides of where a transform doubles, where the addresses shrink (2,048), and where they turn
# from tags to an index (73,362).
BUDGETS = [1, 2, 4, 8, 16, 24, 32, 33, 64, 65, 128, 257, 512, 1024, 1025, 2048, 2049, 4097, 8193]
BUDGETS += [16_385, 32_769, 65_537, 73_361, 73_362, 100_000]
# Up to this δ, the most sorts to encode and to decode.
TARGETS = {64: (1, 1.3), 2048: (3, 4), 100_000: (4, 12)}
DRAWN_MIXES, AIMED_MIXES = ("lost", "half", "damaged"), ("address", "tag", "body")


def received_after(mix, code, sent):
    """Shuffled, with the whole budget spent. A damaged strand stays well formed, which costs most.

    An aimed mix flips one bit of the part that it names. The others replace the whole strand.
    """
    rng, delta, L, A = np.random.default_rng(1), code.delta, code.L, code.address_bits
    t = {"lost": 0, "half": delta // 4}.get(mix, delta // 2)
    rows = sent.packed(L).take(rng.permutation(code.M)[delta - 2 * t :], 0)
    hit = rng.choice(len(rows), t, replace=False)
    flips = np.zeros((t, 64 * rows.shape[1]), np.uint8)
    if mix in AIMED_MIXES:
        first, last = {"address": (0, A), "tag": (A, 2 * A), "body": (2 * A, L)}[mix]
        flips[np.arange(t), rng.integers(first, last, t)] = 1
    else:
        flips[:, :L] = rng.integers(2, size=(t, L), dtype=np.uint8)
    rows[hit] ^= np.packbits(flips, 1).view(">u8").astype(np.uint64)
    return Strands.from_packed(rows, L, 2)


def seconds_by_step(M, L, delta, mixes, rounds):
    """Yields (step, mix, seconds). Encoding does not depend on the mix."""
    code = SequenceCode(M, L, s=delta)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    sent = code.encode(data)
    yield "encode", mixes[0], best_seconds(lambda: code.encode(data), rounds)
    for mix in mixes:
        received = received_after(mix, code, sent)
        assert code.decode(received) == data
        yield "decode", mix, best_seconds(lambda r=received: code.decode(r), rounds)


def most_sorts(step, delta):
    return next(most for top, most in TARGETS.items() if delta <= top)[step == "decode"]


@pytest.mark.parametrize("delta", BUDGETS)
def test_a_million_strands(delta, quick, report, sort):
    mixes = DRAWN_MIXES + (AIMED_MIXES if delta in (64, 2048, 73_361, 100_000) else ())
    M, budget = (2000, 1 + delta % 499) if quick else (10**6, delta)
    for step, mix, seconds in seconds_by_step(M, 200, budget, mixes, 1 if quick else 2):
        name = f"SequenceCode, M=10^6, δ={delta:,}: {step}" + f", {mix}" * (step == "decode")
        most, point = most_sorts(step, delta), (mix, step, delta)
        report(name, seconds / sort, "sorts", at_most=most, point=point)


@pytest.mark.parametrize(("M", "L"), [(10**5, 200), (2**20 + 1, 200), (10**6, 100)])
@pytest.mark.parametrize("delta", [64, 2048, 2049])
def test_other_shapes(M, L, delta, quick, report, sort):
    size, budget = (M // 500, delta // 64) if quick else (M, delta)
    for step, _, seconds in seconds_by_step(size, L, budget, ["damaged"], 1 if quick else 2):
        name = f"SequenceCode, M={M:,}, L={L}, δ={delta:,}: {step}"
        report(name, seconds / sort * 10**6 / M, "sorts per 10^6", at_most=most_sorts(step, delta))


def distinct_elements(m, count):
    rng = np.random.default_rng(0)
    return rng.permutation(np.unique(rng.integers(1, 2**m, 2 * count, np.uint64)))[:count]


@pytest.mark.parametrize(("m", "capacity"), [(32, 1024), (32, 1025), (64, 1024)])
def test_sketching(m, capacity, quick, report, sort):
    sketch, elements = Sketch(m, capacity), distinct_elements(m, 10**4 if quick else 10**6)
    difference = sketch.of(elements) ^ sketch.of(elements[capacity:])
    assert np.array_equal(sketch.elements(difference), np.sort(elements[:capacity]))
    seconds = best_seconds(lambda: sketch.of(elements))
    report(f"{sketch!r}.of, 10^6 elements", seconds / sort, "sorts", at_most=1.5)


@pytest.mark.parametrize("m", [32, 64])
@pytest.mark.parametrize(
    ("capacity", "count", "most"),
    [(8, 10**4, 1.5), (64, 1000, None), (1024, 10, 2), (4096, 1, 2), (65_536, 1, None)],
)
def test_decoding_full_sketches(m, capacity, count, most, quick, report, sort):
    sketch = Sketch(m, min(capacity, 2000) if quick else capacity)
    sets = distinct_elements(m, sketch.capacity * (1 if quick else count))
    sets = sets.reshape(-1, sketch.capacity)
    sketches = [sketch.of(elements) for elements in sets]

    def decode():
        return [sketch.elements(sums) for sums in sketches]

    assert np.array_equal(decode(), np.sort(sets))
    name = f"Sketch({m}, {capacity:,}).elements, {count:,} full"
    report(name, best_seconds(decode) / sort, "sorts", at_most=most if m == 32 else None)
