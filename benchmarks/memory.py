"""Peak memory of one call, in a fresh process, where no freed memory waits to be used again."""

import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")


def extra_peak_bytes(function, argument):
    """How far the resident set grows during `function(argument)`, its result included."""
    child = subprocess.run(
        [sys.executable, "-m", __name__],
        input=pickle.dumps((function, argument)),
        stdout=subprocess.PIPE,
        cwd=Path(__file__).parents[1],
        check=True,
    )
    return int(child.stdout)


def peak_bytes(process="self"):
    """Of a process's resident set. On Linux, ru_maxrss would start from its parent's peak."""
    return _status("VmHWM", process)


def _status(name, process="self"):
    status = Path(f"/proc/{process}/status").read_text()
    return 1024 * int(re.search(rf"{name}:\s+(\d+)", status)[1])


if __name__ == "__main__":
    function, argument = pickle.load(sys.stdin.buffer)
    Path("/proc/self/clear_refs").write_text("5")
    before = _status("VmRSS")
    function(argument)
    print(peak_bytes() - before)
