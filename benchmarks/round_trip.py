"""A code's time in sorts, with the sort timed in turn, so that both meet the same noise."""

from functools import partial

import numpy as np

from benchmarks.yardstick import best_seconds, sort_seconds


def sorts_taken(function, quick):
    turns = [
        (best_seconds(function, 1), 1 if quick else sort_seconds(1))
        for _ in range(1 if quick else 2)
    ]
    seconds, sort = np.min(turns, axis=0)
    return seconds / sort


def report_round_trip(report, code, most_bits, most_sorts, quick):
    """The slower of an all-zero message and a random one, with the whole budget spent."""
    encoding, decoding = [], []
    for data in bytes(code.message_bytes), np.random.default_rng(0).bytes(code.message_bytes):
        received = code.channel.transmit(code.encode(data), seed=1)
        assert code.decode(received) == data
        encoding.append(sorts_taken(partial(code.encode, data), quick))
        decoding.append(sorts_taken(partial(code.decode, received), quick))
    report(f"{code!r} redundancy", code.redundancy, "bits", at_most=most_bits)
    report(f"{code!r} encode", max(encoding), "sorts", at_most=most_sorts)
    report(f"{code!r} decode", max(decoding), "sorts", at_most=most_sorts)
