"""ConcatenatedCode and EnzymaticCode, with every strand damaged and the whole budget spent."""

import math
from functools import lru_cache, partial

import numpy as np
import pytest

from benchmarks.memory import extra_peak_bytes, needs_linux
from benchmarks.workers import report_two_workers
from setcode import ConcatenatedCode, EnzymaticCode, LimitedMagnitudeCode
from setcode.block import BCH, IndelCode, MagnitudeCode

MAGNITUDE = MagnitudeCode(100, 2, q=6, k_plus=1, k_minus=1)
SHORT_MAGNITUDE = MagnitudeCode(60, 1, q=9, k_plus=2)
CASES = {  # the code for M strands, M, and the most sorts for one encode or decode
    "concatenated BCH": (lambda M: ConcatenatedCode(M, BCH(200, 2), s=8), 10**6, 8),
    "concatenated indel": (lambda M: ConcatenatedCode(M, IndelCode(200, 1), s=8), 10**6, 8),
    "concatenated magnitude": (lambda M: ConcatenatedCode(M, MAGNITUDE, s=8), 10**6, 25),
    "enzymatic": (lambda M: EnzymaticCode(ConcatenatedCode(M, MAGNITUDE, s=8)), 10**6, 25),
    "enzymatic, 60 runs, 1,000 lost": (
        lambda M: EnzymaticCode(ConcatenatedCode(M, SHORT_MAGNITUDE, s=M // 200)),
        2 * 10**5,
        5,
    ),
    "enzymatic over limited magnitude": (
        lambda M: EnzymaticCode(LimitedMagnitudeCode(M, 100, t=4, eps=2, q=8, k_plus=1, k_minus=1)),
        2 * 10**5,
        5,
    ),
    "enzymatic, 10% lost": (
        lambda M: EnzymaticCode(ConcatenatedCode(M, MAGNITUDE, s=M // 10)),
        10**5,
        None,
    ),
}


@lru_cache(maxsize=1)
def prepared(case, quick):
    """The code, and for each job its argument and its result."""
    build, M, _ = CASES[case]
    code = build(2000 if quick else M)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    strands = code.encode(data)
    return code, {"encode": (data, strands), "decode": (code.channel.transmit(strands, 1), data)}


@pytest.mark.parametrize("job", ["encode", "decode"])
@pytest.mark.parametrize("case", CASES, scope="class")
class TestCode:
    def test_time(self, case, job, measure, report, sort, quick):
        code, jobs = prepared(case, quick)
        argument, expected = jobs[job]
        call, most = partial(getattr(code, job), argument), CASES[case][2]
        result, seconds = measure(call, 3 if most else 1)
        assert result == expected
        report(f"{case}: {job}", seconds / sort, "sorts", at_most=most)
        if most:
            least, rounds = (1.5, 12) if isinstance(code, ConcatenatedCode) else (None, 2)
            rounds = 1 if quick else rounds
            report_two_workers(report, f"{case}: {job}", call, rounds=rounds, at_least=least)

    @needs_linux
    def test_memory(self, case, job, report, quick):
        code, jobs = prepared(case, quick)
        peak = extra_peak_bytes(getattr(code, job), jobs[job][0])
        unpacked = int(jobs["encode"][1].lengths.sum())
        report(f"{case}: {job} memory", peak / unpacked, "× the unpacked strands", at_most=4)


def test_redundancy(report):
    bch, indel, magnitude, enzymatic, *_ = (build(M) for build, M, _ in CASES.values())
    L = bch.inner.message_bits
    corollary = bch.M * 2 * (math.ceil(math.log2(L)) + 1) + 8 * L + 32 * math.log2(math.log2(bch.M))
    report("concatenated BCH: redundancy", bch.redundancy, "bits", at_most=corollary)
    inner_share = (indel.redundancy - indel.outer.redundancy) / indel.M
    report(
        "concatenated indel: redundancy beyond the outer code's",
        round(inner_share, 6),
        "bits a strand",
        at_most=8,
    )
    report(
        "concatenated magnitude: the inner code carries",
        magnitude.inner.message_bits,
        "bits",
        at_least=241,
    )
    letters = enzymatic.message_bits - enzymatic.run_code.message_bits
    shortfall = (enzymatic.M - 8) * enzymatic.L * math.log2(3) - letters
    assert shortfall >= 0
    report("enzymatic: the letters carry (M − s) L log2 3, less", shortfall, "bits", at_most=8)
