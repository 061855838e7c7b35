"""Edition 2: redundancy, the codes for any alphabet on one worker, and the time of `fit`."""

import numpy as np
import pytest

from benchmarks.yardstick import best_seconds
from setcode import (
    Channel,
    ConcatenatedCode,
    LimitedMagnitudeCode,
    SequenceCode,
    bounds,
    design,
    fit,
)
from setcode.block import BCH
from tests.second_edition import TARGETS, L, M


def described(channel, q):
    return f"({channel.s}, {channel.t}, {channel.eps or '•'}) {channel.errors}, q={q}"


def sequence(M, L, q):
    return SequenceCode(M, L, s=4, t=2, q=q, edition=2)


def magnitudes(M, L, q):
    return LimitedMagnitudeCode(M, L, t=2, eps=2, q=q, k_plus=1, k_minus=1, edition=2)


def bch(M, L, q):
    return ConcatenatedCode(M, BCH(L, 2, q=q, edition=2))


def seconds_each_way(code):
    data = np.random.default_rng(0).bytes(code.message_bytes)
    received = code.channel.transmit(code.encode(data), seed=1)
    assert code.decode(received) == data
    return {
        "encode": best_seconds(lambda: code.encode(data), 2),
        "decode": best_seconds(lambda: code.decode(received), 2),
    }


def test_redundancy(report):
    for channel, q, most in TARGETS:
        bits = design(M, L, channel, q=q, edition=2).redundancy
        report(f"{described(channel, q)}: redundancy", bits, "bits", at_most=most)
    for t, q, least in (2, 2, 65), (2, 4, 70), (M, 2, 11e6), (M, 4, 15e6):
        channel = Channel(0, t, 2, "S")
        bits = bounds.lower(M, L, channel, q=q).bits
        report(f"{described(channel, q)}: lower bound", bits, "bits", at_least=least)


@pytest.mark.parametrize(
    ("build", "q"), [(sequence, 3), (sequence, 255), (magnitudes, 6), (magnitudes, 255), (bch, 4)]
)
def test_a_million_strands(build, q, report, sort, quick):
    code = build(2000 if quick else M, L, q)
    for job, seconds in seconds_each_way(code).items():
        name = f"{type(code).__name__}, edition 2, q={q}: {job}"
        report(name, seconds / sort, "sorts", at_most=8)


@pytest.mark.parametrize(("build", "q"), [(sequence, 3), (magnitudes, 7)])
def test_time_is_linear_in_the_length(build, q, report, quick):
    symbols = 2 * 10**6 if quick else 5 * 10**7
    codes = [build(symbols // length, length, q) for length in (1000, 10**5)]
    short, long = (sum(seconds_each_way(code).values()) for code in codes)
    name = f"{type(codes[0]).__name__}, edition 2, q={q}: a symbol at L=10^5"
    report(name, long / short, "× one at L=1000", at_most=2)


def test_fit(report):
    slowest = max(
        best_seconds(lambda channel=channel, q=q, size=size: fit(size, L, channel, q=q), 1)
        for channel, q, _ in TARGETS
        for size in (0, 10**5, 10**8)
    )
    report("fit, up to 100 MB: the slowest of those channels", slowest, "s", at_most=1)
