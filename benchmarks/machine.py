"""What a measurement ran on. Each stored result keeps its own, since each can be run alone."""

import os
import platform

import numpy as np
from cpuinfo import get_cpu_info

import setcode


def describe():
    return {
        "cpu": f"{get_cpu_info().get('brand_raw', 'unknown')} ({platform.machine()})",
        "cores": os.cpu_count(),
        "cpu_path": setcode.cpu_path(),
        "software": f"Python {platform.python_version()}, numpy {np.__version__}",
        "load": round(os.getloadavg()[0], 1),
    }
