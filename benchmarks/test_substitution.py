"""`SubstitutionCode` and `LimitedMagnitudeCode` on one worker, with the whole budget spent."""

import numpy as np
import pytest

from benchmarks.memory import extra_peak_bytes, needs_linux
from benchmarks.round_trip import report_round_trip
from setcode import LimitedMagnitudeCode, SubstitutionCode

# The code for M strands, the most redundancy in bits, and the most sorts each way.
CASES = {
    "SubstitutionCode": (lambda M: SubstitutionCode(M, 200, t=2, eps=2), 420, 6),
    "LimitedMagnitudeCode": (
        lambda M: LimitedMagnitudeCode(M, 200, t=2, eps=2, q=4, k_plus=1),
        422,
        10,
    ),
}


@pytest.fixture(scope="module", params=CASES)
def case(request, quick):
    build, most_bits, most_sorts = CASES[request.param]
    code = build(2**12 if quick else 2**20)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    received = code.channel.transmit(code.encode(data), seed=1)
    return f"{request.param}, M=2^20, t=2, eps=2", code, data, received, most_bits, most_sorts


def test_encode(case, measure, report, sort):
    name, code, data, _, most_bits, most_sorts = case
    strands, seconds = measure(lambda: code.encode(data), rounds=3)
    assert len(strands) == code.M
    report(f"{name}: redundancy", code.redundancy, "bits", at_most=most_bits)
    report(f"{name}: encode", seconds / sort, "sorts", at_most=most_sorts)


def test_decode(case, measure, report, sort):
    name, code, data, received, _, most_sorts = case
    decoded, seconds = measure(lambda: code.decode(received), rounds=3)
    assert decoded == data
    report(f"{name}: decode", seconds / sort, "sorts", at_most=most_sorts)


@needs_linux
def test_memory(case, report):
    name, code, data, received, *_ = case
    for call, argument in (code.encode, data), (code.decode, received):
        ratio = extra_peak_bytes(call, argument) / (code.M * code.L)
        report(f"{name}: {call.__name__} memory", ratio, "× the unpacked strands", at_most=4)


@pytest.mark.parametrize(
    ("s", "t", "most_bits"), [(1, 8, 1750), (1, 100, 17_800), (1000, 10_000, None)]
)
def test_losses_as_well(s, t, most_bits, report, quick):
    code = SubstitutionCode(50_000 if quick else 10**6, 200, s=s, t=t, eps=1)
    report_round_trip(report, code, most_bits, 8, quick)
