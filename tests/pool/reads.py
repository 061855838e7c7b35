"""Reads for the tests and benchmarks of pools: made-up errors, and replays of real ones."""

import gzip
import math
import random
import re
from functools import cache

from setcode import pool

PRIMERS = ("CTACAACGCAGATTACAACC", "TGGTAGCATGGTGATTCTGT")
ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC"
# Each replay, its reads a strand if they are drawn at random, and the bits/nt that must decode.
DENSITY_TARGETS = [
    ("illumina-best-cov10", None, 1.60),
    ("illumina-worst-cov50", None, 1.60),
    ("illumina-worst-cov10", None, 1.50),
    ("nanopore", 10, 1.50),
]
_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def some_bytes(size, seed=0):
    return random.Random(seed).randbytes(size)


def pool_at_density(density, seed):
    """A file and its pool, in the shape that the replays have."""
    data = some_bytes(math.ceil(density * 126 * 823 / 8), seed)
    return data, list(pool.encode(data, length=126, strands=823))


def flipped(strand):
    return strand.translate(_COMPLEMENT)[::-1]


def junk(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def damaged(rng, strand, edits):
    """With exactly this many substitutions, deletions and insertions, at distinct places."""
    letters = list(strand)
    for at in rng.sample(range(len(strand)), edits):
        other = rng.choice("ACGT".replace(letters[at], ""))
        letters[at] = rng.choice((other, "", other + letters[at]))
    return "".join(letters)


def noisy_reads(strands, *, depth, edits, seed=0):
    """`depth` reads of each strand, shuffled and in both directions, each with `edits` errors."""
    rng = random.Random(seed)
    reads = [
        damaged(rng, rng.choice((strand, flipped(strand))), edits)
        for strand in strands
        for _ in range(depth)
    ]
    rng.shuffle(reads)
    return reads


@cache
def _traces(path):
    with gzip.open(path, "rt") as lines:
        rows = [line.rstrip("\n").split("\t") for line in lines]
    edit = re.compile(r"(\d+)([SDI])(\S?)")
    return [
        (int(strand), [(int(at), kind, value) for at, kind, value in edit.findall(edits)][::-1])
        for strand, edits in rows
    ]


def _replayed(strand, edits):
    for at, kind, value in edits:  # from the end, so that positions stay true
        if at >= len(strand):
            continue
        if kind == "S":
            value = "ACGT"[("ACGT".index(strand[at]) + int(value)) % 4]
        strand = strand[:at] + value + strand[at + (kind != "I") :]
    return strand


def replay(strands, traces, *, seed, depth=None):
    """The strands with the losses and errors in a file of traces, half of them flipped.

    With `depth`, traces are drawn at random for a pool of any size.
    """
    rng = random.Random(seed)
    strands, rows = rng.sample(strands, len(strands)), _traces(traces)
    if depth:
        rows = [
            (rng.randrange(len(strands)), rng.choice(rows)[1]) for _ in range(depth * len(strands))
        ]
    reads = (_replayed(strands[number], edits) for number, edits in rows if number < len(strands))
    return [flipped(read) if rng.random() < 0.5 else read for read in reads]
