"""Encode 22 MB into a million strands, damage them, and get it back."""

import argparse
from time import perf_counter

import numpy as np

from setcode import bounds
from setcode.codes.sequence import SequenceCode
from setcode.errors import DecodeError
from setcode.kernels.cpu import cpu_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The demo takes none."""


def run(args: argparse.Namespace) -> None:
    code = SequenceCode(M=10**6, L=200, s=4, t=2)
    bound = bounds.lower(code.M, code.L, code.channel)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    megabytes = len(data) / 1e6

    def speed(seconds: float) -> str:
        return f"{seconds:.3f} s, {megabytes / seconds:,.0f} MB/s"

    print(f"Code        {code!r}, with {code.addresses}")
    print(f"CPU path    {cpu_path()}")
    print(f"Redundancy  {code.redundancy:,.1f} bits")
    print(f"Lower bound {bound.bits:,.1f} bits ({bound.source})")

    start = perf_counter()
    strands = code.encode(data)
    seconds = perf_counter() - start
    print(f"Encode      {megabytes:.1f} MB to {len(strands):,} strands in {speed(seconds)}")

    received = code.channel.transmit(strands, seed=1)
    print(f"Channel     shuffled, {code.channel.s} strands lost, {code.channel.t} damaged")

    start = perf_counter()
    decoded = code.decode(received)
    print(f"Decode      {len(received):,} strands in {speed(perf_counter() - start)}")
    if decoded != data:
        raise DecodeError("the decoded data differs from what was encoded")
    print("Result      identical to what was encoded")
