"""Reads with independent errors, drawn at random from a pool as a sequencer draws them."""

import math
import random

from setcode import pool
from tests.pool.reads import flipped, some_bytes


def pool_of_823(density, seed, **options):
    """A file and its pool, in the shape that the replays have."""
    data = some_bytes(math.ceil(density * 126 * 823 / 8), seed)
    return data, list(pool.encode(data, length=126, strands=823, **options))


def sequenced(strands, *, depth, rate, seed=0):
    """`depth` reads a strand on average, in both directions, with an edit at each base at this
    rate: half substitutions, 35% deletions and 15% insertions."""
    rng = random.Random(seed)

    def read(strand):
        at = len(strand)
        while (at := at - 1 - int(math.log(1 - rng.random(), 1 - rate))) >= 0:
            other, draw = rng.choice("ACGT".replace(strand[at], "")), rng.random()
            edit = other if draw < 0.5 else "" if draw < 0.85 else rng.choice("ACGT") + strand[at]
            strand = strand[:at] + edit + strand[at + 1 :]
        return flipped(strand) if rng.random() < 0.5 else strand

    return [read(strand) for strand in rng.choices(strands, k=round(depth * len(strands)))]
