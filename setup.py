"""Pair each binding, setcode/_native/<part>.pyx, with its kernels, csrc/<part>/."""

import os
import re
from glob import glob
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup


def parts_needed(part: str) -> set[str]:
    """This part, and any other whose header it includes as "<other>/<name>.h"."""
    text = "".join(path.read_text("utf-8") for path in Path("csrc", part).glob("*.[ch]"))
    others = set(re.findall(r'^#include "(\w+)/', text, re.MULTILINE)) - {part}
    return {part}.union(*map(parts_needed, others))


def extension(part: str) -> Extension:
    folders = ["csrc", *(f"csrc/{needed}" for needed in sorted(parts_needed(part)))]

    def files(pattern: str) -> list[str]:
        return [name for folder in folders for name in sorted(glob(f"{folder}/{pattern}"))]

    return Extension(
        f"setcode._native.{part}",
        [f"setcode/_native/{part}.pyx", *files("*.c")],
        depends=files("*.h"),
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
        compiler_directives={"freethreading_compatible": True},
    )
)
