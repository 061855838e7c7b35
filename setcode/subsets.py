"""The exact colexicographic rank of a set of integers: the paper's step from message to addresses.

The cost grows as the cube of the size for a sparse set, which suits a few thousand elements.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import integer, shown, unsigned_array
from setcode._native import packing as native
from setcode._types import U64
from setcode.errors import ParameterError

__all__ = ["rank", "unrank"]

MAX_SIZE = 10_000


def rank(elements: ArrayLike) -> int:
    """Σ C(c_k, k) over the elements c_1 < c_2 < …: the place of a set among all of its size.

    Parameters
    ----------
    elements : array or set of int
        Distinct, below 2^64, in any order. At most 10,000.

    Returns
    -------
    int

    Examples
    --------
    >>> rank([0, 2, 5])
    11
    """
    if isinstance(elements, set | frozenset):
        elements = list(elements)
    ascending = unsigned_array("elements", elements, 64, 1)
    if len(ascending) > MAX_SIZE:
        raise ParameterError(f"elements has {len(ascending)} entries; the limit is {MAX_SIZE}")
    ascending = np.sort(ascending)
    if (ascending[1:] == ascending[:-1]).any():
        raise ParameterError("elements must be distinct")
    return native.scaled_rank(ascending) // math.factorial(len(ascending))


def unrank(rank: int, M: int) -> U64:
    """The set of M integers with this rank.

    Parameters
    ----------
    rank : int
        Below C(2^64, M).
    M : int
        The size of the set. At most 10,000.

    Returns
    -------
    array of uint64
        Ascending.

    Examples
    --------
    >>> unrank(11, 3).tolist()
    [0, 2, 5]
    """
    rank, M = integer("rank", rank), integer("M", M, 0, MAX_SIZE)
    scaled = rank * math.factorial(M) if rank.bit_length() <= 64 * M + 1 else 1 << (64 * M + 1)
    # The bound is within a bit of 2^(64 M), so most ranks pass without computing it.
    if scaled.bit_length() >= 64 * M and scaled >= math.perm(1 << 64, M):
        raise ParameterError(f"rank={shown(rank)} is too large; it needs rank < C(2^64, {M})")
    return native.scaled_unrank(scaled, M)
