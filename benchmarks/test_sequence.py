"""`SequenceCode` on one worker at L = 200, from shuffled input with the whole budget spent."""

import math
from functools import partial

import numpy as np
import pytest

from benchmarks.memory import extra_peak_bytes, needs_linux
from benchmarks.yardstick import best_seconds
from setcode import SequenceCode

L = 200

# Arguments at M = 10^6, the message, the most redundancy in bits, and the most sorts each way.
CASES = {
    "s=4, t=2": ({"s": 4, "t": 2}, "random", 8 * L + math.log2(17) + 4, (0.4, 0.55)),
    "s=4, t=2, all zeros": ({"s": 4, "t": 2}, "zeros", None, (1, 1.3)),
    "s=8000, t=1000": ({"s": 8000, "t": 1000}, "random", 1.03 * 10_000 * L, (4, 12)),
    "s=98000, t=1000": ({"s": 98000, "t": 1000}, "random", 100_000 * L, (4, 12)),
    "t=1, header": (
        {"t": 1, "addresses": "header"},
        "random",
        2 * (L + 1) + 8 * math.log2(2 * 41) + 4,
        (1, 1.3),
    ),
}


def prepare(M, arguments, message="random"):
    code = SequenceCode(M, L, **arguments)
    size = code.message_bytes
    data = bytes(size) if message == "zeros" else np.random.default_rng(0).bytes(size)
    return code, data, code.channel.transmit(code.encode(data), seed=1)


@pytest.fixture(scope="module", params=CASES)
def case(request, quick):
    arguments, message, most_bits, most_sorts = CASES[request.param]
    M = 120_000 if quick else 10**6
    name = f"SequenceCode, M=10^6, {request.param}"
    return name, *prepare(M, arguments, message), most_bits, most_sorts


def test_encode(case, measure, report, sort):
    name, code, data, _, most_bits, most_sorts = case
    strands, seconds = measure(lambda: code.encode(data))
    assert len(strands) == code.M
    if most_bits:
        report(f"{name}: redundancy", code.redundancy, "bits", at_most=most_bits)
    report(f"{name}: encode", seconds / sort, "sorts", at_most=most_sorts[0])


def test_decode(case, measure, report, sort):
    name, code, data, received, _, most_sorts = case
    decoded, seconds = measure(lambda: code.decode(received))
    assert decoded == data
    report(f"{name}: decode", seconds / sort, "sorts", at_most=most_sorts[1])


def in_turn(calls, rounds):
    """The best seconds of each call. A slow spell falls on all of them."""
    return np.min([[best_seconds(call, 2) for call in calls] for _ in range(rounds)], axis=0)


@pytest.mark.parametrize(("M", "length"), [(100, L), (100, 40), (20, L)])
def test_a_thousand_small_calls(M, length, quick, report, sort):
    code, count = SequenceCode(M, length, s=4, t=2), 10 if quick else 1000
    data = np.random.default_rng(0).bytes(code.message_bytes)
    sets = [code.channel.transmit(code.encode(data), seed) for seed in range(count)]
    assert set(map(code.decode, sets)) == {data}
    calls = [lambda: [code.encode(data) for _ in sets], lambda: list(map(code.decode, sets))]
    for way, seconds, most in zip(("encode", "decode"), in_turn(calls, 2), (1.5, 2.5), strict=True):
        what = f"SequenceCode, M={M}, L={length}, s=4, t=2: 1,000 calls to {way}"
        report(what, seconds / sort, "sorts", at_most=most)


@pytest.mark.parametrize("addresses", ["tags", "index"])
def test_padding_and_explaining(addresses, quick, report):
    code, data, received = prepare(
        10**4 if quick else 10**6, {"s": 4, "t": 2, "addresses": addresses}
    )
    name, rounds = f"SequenceCode, M=10^6, {addresses}", 1 if quick else 3
    plain = {"encode": partial(code.encode, data), "decode": partial(code.decode, received)}
    for size, short in ("nearly full", data[:-1]), ("5 bytes", data[:5]):
        padded = code.channel.transmit(code.encode(short, pad=True), seed=1)
        assert code.decode(padded, pad=True) == short
        for way, argument in ("encode", short), ("decode", padded):
            without, pad = in_turn(
                [plain[way], partial(getattr(code, way), argument, pad=True)], rounds
            )
            report(f"{name}: {way} with pad=True, {size}", pad / without, "× plain", at_most=1.2)
    decode, explain = in_turn([plain["decode"], partial(code.explain, received)], rounds)
    report(f"{name}: explain", explain / decode, "× decode", at_most=2.5)


def test_ten_times_the_strands(quick, report):
    sizes = (10**3, 10**4) if quick else (10**6, 10**7)
    cases = [prepare(M, {"s": 4, "t": 2}) for M in sizes]
    assert all(code.decode(received) == data for code, data, received in cases)
    calls = {
        "encode": [partial(code.encode, data) for code, data, _ in cases],
        "decode": [partial(code.decode, received) for code, _, received in cases],
    }
    for way, pair in calls.items():
        small, large = in_turn(pair, 3)
        report(f"SequenceCode, M=10^7 over M=10^6: {way}", large / small, "×", at_most=15)


@needs_linux
def test_memory(quick, report):
    code, data, received = prepare(10**4 if quick else 10**6, {"s": 4, "t": 2})
    for way, function, argument in ("encode", code.encode, data), ("decode", code.decode, received):
        ratio = extra_peak_bytes(function, argument) / len(data)
        report(f"SequenceCode, M=10^6, s=4, t=2: {way} memory", ratio, "× message", at_most=10)
