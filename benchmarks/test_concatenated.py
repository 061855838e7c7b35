"""ConcatenatedCode and EnzymaticCode, with every strand damaged and the whole budget spent."""

import math
import pickle
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

import numpy as np
import pytest

from benchmarks.yardstick import best_seconds
from setcode import ConcatenatedCode, EnzymaticCode
from setcode.block import BCH, IndelCode, MagnitudeCode

MAGNITUDE = MagnitudeCode(100, 2, q=6, k_plus=1, k_minus=1)
CASES = {  # the code for M strands, M, and the most sorts for one encode or decode
    "concatenated BCH": (lambda M: ConcatenatedCode(M, BCH(200, 2), s=8), 10**6, 8),
    "concatenated indel": (lambda M: ConcatenatedCode(M, IndelCode(200, 1), s=8), 10**6, 8),
    "concatenated magnitude": (lambda M: ConcatenatedCode(M, MAGNITUDE, s=8), 10**6, 25),
    "enzymatic": (lambda M: EnzymaticCode(ConcatenatedCode(M, MAGNITUDE, s=8)), 10**5, 25),
    "enzymatic, 10% lost": (
        lambda M: EnzymaticCode(ConcatenatedCode(M, MAGNITUDE, s=M // 10)),
        10**5,
        None,
    ),
}

# Run in a fresh process, where no freed memory is waiting to be used again.
PEAK_BYTES = """
import pickle, re, sys
def status(name):
    return 1024 * int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
job, argument = pickle.load(sys.stdin.buffer)
with open("/proc/self/clear_refs", "w") as reset:
    reset.write("5")
before = status("VmRSS")
job(argument)
print(status("VmHWM") - before)
"""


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
        call, (argument, expected) = getattr(code, job), jobs[job]
        result, seconds = measure(lambda: call(argument), 3)
        assert result == expected
        report(f"{case}: {job}", seconds / sort, "sorts", at_most=CASES[case][2])
        speedup = seconds / best_seconds(lambda: call(argument, workers=2), 1 if quick else 3)
        least = 1.5 if isinstance(code, ConcatenatedCode) else None
        report(f"{case}: {job} on two workers", speedup, "×", at_least=least)

    @pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
    def test_memory(self, case, job, report, quick):
        code, jobs = prepared(case, quick)
        child = subprocess.run(
            [sys.executable, "-c", PEAK_BYTES],
            input=pickle.dumps((getattr(code, job), jobs[job][0])),
            stdout=subprocess.PIPE,
            cwd=Path(__file__).parents[1],
            check=True,
        )
        unpacked = int(jobs["encode"][1].lengths.sum())
        report(
            f"{case}: {job} memory",
            int(child.stdout) / unpacked,
            "× the unpacked strands",
            at_most=4,
        )


def test_redundancy(report):
    bch, indel, magnitude, enzymatic, _ = (build(M) for build, M, _ in CASES.values())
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
