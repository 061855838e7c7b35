"""Pair each binding, setcode/_native/<part>.pyx, with its kernels, csrc/<part>/."""

import os
from glob import glob
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup


def extension(part: str) -> Extension:
    return Extension(
        f"setcode._native.{part}",
        [f"setcode/_native/{part}.pyx", *sorted(glob("csrc/*.c") + glob(f"csrc/{part}/*.c"))],
        depends=glob("csrc/*.h") + glob(f"csrc/{part}/*.h"),
        include_dirs=["csrc", numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_2_0_API_VERSION")],
        extra_compile_args=["-std=c11", "-O3", "-g0", "-fvisibility=hidden"],
    )


parts = sorted(path.stem for path in Path("setcode/_native").glob("*.pyx"))
setup(
    ext_modules=cythonize(
        [extension(part) for part in parts],
        build_dir=os.path.join("build", "cython"),
        language_level=3,
    )
)
