"""Ctrl-C and running out of memory, each in a process of its own."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

PREAMBLE = "import numpy as np\nfrom setcode import *\n"


def python(script):
    return subprocess.Popen(
        [sys.executable, "-c", PREAMBLE + script],
        cwd=Path(__file__).parents[1],
        stdout=subprocess.PIPE,
        text=True,
    )


@pytest.mark.parametrize(
    "call",
    [
        "Sketch(64, 2**16).of(np.arange(1, 10**7))",
        "(sketch := Sketch(64, 2**16)).elements(sketch.of(np.arange(1, 2**16)))",
        "GF2m(64).berlekamp_massey(np.random.default_rng(0).integers(2**63, size=2**21))",
        "GF2m(64).roots(np.random.default_rng(0).integers(2**63, size=2**22))",
        "subsets.unrank(1 << 500_000, 10_000)",
        "code.encode(bytes(code.message_bytes))",
        "code.encode(bytes(code.message_bytes), workers=2)",
    ],
)
def test_ctrl_c_stops_a_call_from_inside(call):
    """Each call would run on for far longer than the wait, or is repeated until it has."""
    script = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
code = SequenceCode(10**7, 200, s=2048, addresses="tags")
try:
    print("started", flush=True)
    while True:
        {call}
except KeyboardInterrupt:
    print("stopped", Sketch(8, 1).of([1, 2]))
"""
    with python(script) as child:
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(1.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20)[0] == "stopped [3]\n"
        finally:
            child.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the size of the process from /proc")
@pytest.mark.parametrize(
    "code",
    ["SequenceCode(2 * 10**5, 100, s=3000, t=9)", "SubstitutionCode(10**5, 200, t=1, eps=1)"],
)
def test_running_out_of_memory_at_any_step_is_a_memory_error(code):
    script = f"""
import ctypes, resource
ctypes.CDLL(None).mallopt(-3, 1 << 16)  # M_MMAP_THRESHOLD: keep no freed memory to fall back on
code = {code}
data = np.random.default_rng(0).bytes(code.message_bytes)
sent = code.encode(data)
received = code.channel.transmit(sent, seed=0)
limits = resource.getrlimit(resource.RLIMIT_AS)
for function, argument, expected in (code.encode, data, sent), (code.decode, received, data):
    size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    for failures in range(999):
        resource.setrlimit(resource.RLIMIT_AS, (size + (failures << 19), limits[1]))
        try:
            result = function(argument)
            break
        except MemoryError:
            pass
        finally:
            resource.setrlimit(resource.RLIMIT_AS, limits)
    print(failures > 3, result == expected)
"""
    with python(script) as child:
        assert child.communicate()[0] == "True True\n" * 2
