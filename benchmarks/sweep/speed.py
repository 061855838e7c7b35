"""Time against M and against δ for every construction, and against the length of a hashed word."""

import json
from functools import partial

import numpy as np

import setcode as sc
from setcode import bench
from setcode._native import indel
from setcode.block import BCH, DeletionHash, EditCode, IndelCode, MagnitudeCode
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_shapes import hash_shape

L = 200
ROUNDS = 3
# With ε = 2 every strand needs a search, so these stop early.
SEARCHING = ("Deletion, ε = 2", "Concatenated, indel, ε = 2")
MAX_SEARCHED = 4 * 10**4


def sequence(M, s=4, t=2, **options):
    return sc.SequenceCode(M, L, s=s, t=t, **options)


def substitution(M, t, eps, **options):
    return sc.SubstitutionCode(M, L, t=t, eps=eps, **options)


def limited(M, t=2):
    return sc.LimitedMagnitudeCode(M, L // 2, t=t, eps=1, q=4, k_plus=1)


def concatenated(M, inner, s=8):
    return sc.ConcatenatedCode(M, inner, s=s)


def magnitudes(M, s=8):
    return concatenated(M, MagnitudeCode(L // 2, 1, q=4, k_plus=1), s)


AGAINST_M = {
    "Sequence, tags": partial(sequence, addresses="tags"),
    "Sequence, index": partial(sequence, addresses="index"),
    "Sequence, header": partial(sequence, s=0, t=1, addresses="header"),
    "Sequence, q = 3, edition 2": partial(sequence, q=3, edition=2),
    "Substitution, header, ε = 1": partial(substitution, t=1, eps=1, addresses="header"),
    "Substitution, tags, ε = 2": partial(substitution, t=2, eps=2, addresses="tags"),
    "Substitution, with a loss": partial(substitution, t=8, eps=1, s=1),
    "Deletion, ε = 1": lambda M: sc.DeletionCode(M, L, eps=1),
    "Deletion, 8 strands": lambda M: sc.DeletionCode(M, L, eps=1, t=8, q=4),
    "Deletion, ε = 2": lambda M: sc.DeletionCode(M, L // 2, eps=2),
    "Limited magnitude": limited,
    "Limited magnitude, q = 6, edition 2": lambda M: sc.LimitedMagnitudeCode(
        M, L, t=2, eps=2, q=6, k_plus=1, k_minus=1, edition=2
    ),
    "Enzymatic, limited": lambda M: sc.EnzymaticCode(limited(M)),
    "Enzymatic, concatenated": lambda M: sc.EnzymaticCode(magnitudes(M)),
    "Concatenated, BCH": lambda M: concatenated(M, BCH(L, 2)),
    "Concatenated, BCH over GF(4)": lambda M: concatenated(M, BCH(L, 2, q=4, edition=2)),
    "Concatenated, edit": lambda M: concatenated(M, EditCode(L, q=4)),
    "Concatenated, magnitude": magnitudes,
    "Concatenated, indel, ε = 1": lambda M: concatenated(M, IndelCode(L, 1)),
    "Concatenated, indel, ε = 2": lambda M: concatenated(M, IndelCode(L // 2, 2)),
}

# `SequenceCode` has a denser sweep, with targets, in test_budgets.py.
AGAINST_DELTA = {
    "Substitution, ε = 1": lambda M, delta: substitution(M, delta // 2, 1),
    "Deletion, ε = 1": lambda M, delta: sc.DeletionCode(M, L, eps=1, t=delta),
    "Limited magnitude": lambda M, delta: limited(M, delta // 2),
    "Concatenated, BCH": lambda M, delta: concatenated(M, BCH(L, 2), delta),
    "Enzymatic, concatenated": lambda M, delta: sc.EnzymaticCode(magnitudes(M, delta)),
}


def curve(name, build, values, quick):
    measured = bench.sweep(build, values, rounds=1 if quick else ROUNDS)
    return {"name": name, **json.loads(measured.to_json())}


def against_M(quick):
    sizes = [300, 600] if quick else [300, *(round(10 ** (k / 2)) for k in range(6, 13))]
    searched = [M for M in sizes if M <= MAX_SEARCHED]
    return [
        curve(name, build, searched if name in SEARCHING else sizes, quick)
        for name, build in AGAINST_M.items()
    ]


def against_delta(quick):
    M, deltas = (500, [2, 8]) if quick else (10**5, [2, 8, 32, 128, 512, 2048])
    return [curve(name, partial(build, M), deltas, quick) for name, build in AGAINST_DELTA.items()]


def hash_point(n, eps, with_literal, quick):
    """Seconds a word, in batches: one call from Python costs more than a short word's hash."""
    h, random = DeletionHash(n, eps), np.random.default_rng(n)
    rows = {1: 10_000, 2: 50, 3: 5}.get(eps, 3)
    timed = partial(bench.timed, rounds=1 if quick else ROUNDS)
    words = random.integers(0, 2, (rows, n), np.uint8)
    hashes, hashing = timed(lambda: h.hash_batch(words))
    short = np.delete(words, random.choice(n, eps, replace=False), axis=1)
    (restored, _), recovering = timed(lambda: h.recover_batch(short, hashes))
    assert np.array_equal(restored, words)
    point = {"n": n, "hash": hashing.seconds / rows, "recover": recovering.seconds / rows}
    if with_literal:
        shape = hash_shape(n, eps, 2)
        same, literal = timed(lambda: indel.hash_words(shape, words[:1], literal=True))
        assert np.array_equal(BatchHash(shape).as_bits(same), hashes[:1])
        point["literal"] = literal.seconds
    return point


def against_n(quick):
    lengths = {
        1: [32, 64, 128, 256, 512, 1024],
        2: [32, 45, 64, 90, 128, 256, 512, 1024],
        3: [48, 56, 64, 90, 128, 181, 256],
        4: [64, 72, 80, 90, 100],
    }
    # The enumeration visits about n^(2ε) words; for ε = 1 the hash has no search.
    most_visited = 5e6 if quick else 1e8
    return [
        {
            "eps": eps,
            "points": [
                hash_point(n, eps, eps > 1 and n ** (2 * eps) < most_visited, quick)
                for n in (ns[:2] if quick else ns)
            ],
        }
        for eps, ns in lengths.items()
        if eps < 4 or not quick
    ]
