"""A stable radix sort that threads can share."""

from itertools import pairwise

import numpy as np

from setcode._native.packing import CoarseSort
from setcode._parallel import parallel_map, shares
from setcode._types import U32, U64


def sort(keys: U64, workers: int = 1) -> tuple[U64, U32]:
    """The keys in ascending order, and the place that each came from."""
    coarse = CoarseSort(keys)
    middles = coarse.keys[[share.start for share in shares(len(keys), workers)[1:]]]
    edges = np.searchsorted(coarse.keys, middles >> coarse.shift << coarse.shift).tolist()
    parallel_map(lambda part: coarse.finish(*part), [*pairwise([0, *edges, len(keys)])], workers)
    return coarse.keys, coarse.order
