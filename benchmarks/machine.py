"""What a measurement ran on. Each stored result keeps its own, since each can be run alone."""

import os
import platform

import numpy as np
import psutil
from cpuinfo import get_cpu_info

import setcode

_AT_START = psutil.cpu_times()


def describe():
    return {
        "cpu": f"{get_cpu_info().get('brand_raw', 'unknown')} ({platform.machine()})",
        "cores": os.cpu_count(),
        "cpu_path": setcode.cpu_path(),
        "software": f"Python {platform.python_version()}, numpy {np.__version__}",
        "load": round(os.getloadavg()[0], 1),
        "stolen": round(_stolen_share(), 3),
    }


def _stolen_share():
    """Of the processor time wanted since the start, what a virtual machine's host kept back."""
    now = psutil.cpu_times()
    user, system, stolen = (
        getattr(now, kind, 0) - getattr(_AT_START, kind, 0) for kind in ("user", "system", "steal")
    )
    return stolen and stolen / (user + system + stolen)
