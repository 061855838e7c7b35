"""Which sent row each received one came from: the order that the letters' erasure code needs."""

import numpy as np

from setcode._native.symbols import pack_table
from setcode._stages import stage
from setcode._types import I16, I64, U64, Integers
from setcode.channel import Channel
from setcode.strands import Strands

UNMATCHED = -1


@stage("sort")
def find_equal(sent: U64, received: U64) -> I64:
    """For each received packed row, the first sent row that equals it, or UNMATCHED."""
    bits = 64 * sent.shape[1]
    return Strands.from_packed(sent, bits, 2).find(Strands.from_packed(received, bits, 2))


def find_near(sent: Strands, received: I16, channel: Channel) -> I64:
    """Likewise, for the sent row that `channel` can turn into each; few may be damaged.

    The sent rows must form a block code that corrects its errors, so that there is at most one.
    """
    L = received.shape[1]
    with stage("sort"):
        source = sent.find(received)
    unseen = np.ones(len(sent), np.bool_)
    unseen[source[source != UNMATCHED]] = False
    left = np.flatnonzero(unseen)
    eps = L if channel.eps is None else min(channel.eps, L)
    # A damaged row agrees with its source on one of eps + 1 blocks. Rows that share a block hide
    # behind the first of them, so go round again without the rows that were matched.
    while len(left):
        table = np.asarray(sent[left])
        for block in range(eps + 1):
            damaged = np.flatnonzero(source == UNMATCHED)
            rows, columns = received[damaged], slice(block, None, eps + 1)
            guess = find_equal(_low_bytes(table[:, columns]), _low_bytes(rows[:, columns]))
            moves = rows - table[guess]  # UNMATCHED picks the last row, which is as good a guess
            allowed = ((moves >= -channel.k_minus) & (moves <= channel.k_plus)).all(axis=1)
            near = allowed & (np.count_nonzero(moves, axis=1) <= eps)
            source[damaged[near]] = left[guess[near]]
            unseen[left[guess[near]]] = False
        if unseen[left].all():
            break
        left = left[unseen[left]]
    return source


def _low_bytes(table: Integers) -> U64:
    return pack_table(table.astype(np.uint8, order="C"), 8)
