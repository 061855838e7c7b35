"""Threads may share any object of ours from its first use on, with or without the GIL."""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

from setcode import (
    ConcatenatedCode,
    DeletionCode,
    EnzymaticCode,
    GF2m,
    LimitedMagnitudeCode,
    SequenceCode,
    SetcodeError,
    Sketch,
    Strands,
    SubstitutionCode,
    pool,
)
from setcode.block import BCH, IndelCode, MagnitudeCode

THREADS = 4


def at_once(job):
    start = threading.Barrier(THREADS)
    with ThreadPoolExecutor(THREADS) as threads:
        return list(threads.map(lambda seed: (start.wait(), job(seed))[1], range(THREADS)))


@pytest.mark.skipif("SETCODE_TEST_NO_GIL" not in os.environ, reason="for free-threaded Python")
def test_no_extension_turns_the_gil_on():
    script = """
import importlib, pkgutil, sys, setcode._native as native
for module in pkgutil.iter_modules(native.__path__):
    importlib.import_module(f"setcode._native.{module.name}")
print(sys._is_gil_enabled())"""
    assert subprocess.check_output([sys.executable, "-W", "error", "-c", script]) == b"False\n"


@pytest.mark.parametrize(
    "code",
    [
        SequenceCode(3000, 100, s=40, t=20, q=4),
        SequenceCode(3000, 100, s=2, t=1, q=5),
        SequenceCode(900, 1000, s=200, t=20, addresses="index"),
        SequenceCode(3000, 100, t=1, addresses="header"),
        SubstitutionCode(3000, 150, t=4, eps=1),
        LimitedMagnitudeCode(1000, 100, t=2, eps=1, q=6, k_plus=1),
        DeletionCode(100, 60, eps=2),
        ConcatenatedCode(3000, BCH(100, 3), s=4),
        ConcatenatedCode(3000, IndelCode(100, 1, q=4), s=4),
        EnzymaticCode(ConcatenatedCode(500, MagnitudeCode(40, 2, q=6, k_plus=1, k_minus=1), s=5)),
    ],
    ids=repr,
)
def test_a_code_is_shared(code):
    def job(seed, code):
        data = np.random.default_rng(seed).bytes(code.message_bytes)
        sent = code.encode(data, workers=1 + seed % 2)
        assert code.decode(code.channel.transmit(sent, seed), workers=1 + seed % 2) == data
        return list(sent)

    expected = [job(seed, code) for seed in range(THREADS)]
    for _ in range(3):
        fresh = pickle.loads(pickle.dumps(code))  # none of its tables is built yet
        assert at_once(lambda seed, fresh=fresh: job(seed, fresh)) == expected


def test_kernels_are_shared():
    def job(_):
        elements = np.arange(1, 300)
        for m in range(10, 65, 6):
            assert (GF2m(m).multiply(GF2m(m).inverse(elements), elements) == 1).all()
            assert np.array_equal(Sketch(m, 300).elements(Sketch(m, 300).of(elements)), elements)

    at_once(job)


def test_pools_are_made_and_read_at_once():
    files = [bytes([seed]) * 20_000 for seed in range(THREADS)]

    def job(seed):
        return pool.decode(
            copy for s in pool.encode(files[seed]) for copy in (s[1:], s[:-1], s + "A")
        )

    assert at_once(job) == files


def test_a_list_that_changes_while_it_is_read_does_no_harm():
    strands = list(pool.encode(bytes(20_000)))
    shared, done = strands[:], threading.Event()

    def job(seed):
        while not seed and not done.is_set():
            shared.clear()
            shared.extend(strand.lower() for strand in strands)
        try:
            for _ in range(5 if seed else 0):
                assert set(Strands(shared, 4)) <= set(strands)
                with suppress(SetcodeError):
                    assert pool.decode(shared) == bytes(20_000)
        finally:
            done.set()

    at_once(job)
