"""Time against M, against δ, and against the length of a hashed word."""

from functools import partial

import numpy as np

import setcode as sc
from benchmarks.sweep.timing import timed
from setcode._native import indel
from setcode.block import BCH, DeletionHash, IndelCode, MagnitudeCode
from setcode.block._pieces import Pieces
from setcode.words import Words

L = 200
# With ε = 2 every strand needs a search, so these stop early; `against_M_slow` takes them further.
SEARCHING = ("Deletion, ε = 2", "Concatenated, indel, ε = 2")
MAX_SEARCHED = 10**5

# What the paper states of the encoder and the decoder.
THEOREM_8 = ("O(M³ log M)", "O(M³)")
HEADER_HASH = ("(δ log M)^(2δ+1)", "not stated")
POLYNOMIAL = ("poly(M)", "not stated")
NO_ENCODER = ("no encoder", "not stated")
NOT_STATED = ("not stated", "not stated")
NOT_THE_PAPERS = ("–", "–")


def sequence(addresses, M, s=4, t=2):
    return sc.SequenceCode(M, L, s=s, t=t, addresses=addresses)


def substitution(M, t, eps, addresses="tags"):
    return sc.SubstitutionCode(M, L, t=t, eps=eps, addresses=addresses)


def limited(M, t=2):
    return sc.LimitedMagnitudeCode(M, L // 2, t=t, eps=1, q=4, k_plus=1)


def concatenated(M, inner, s=8):
    return sc.ConcatenatedCode(M, inner, s=s)


def magnitudes(M, s=8):
    return concatenated(M, MagnitudeCode(L // 2, 1, q=4, k_plus=1), s)


AGAINST_M = {
    "Sequence, tags": (lambda M: sequence("tags", M), NOT_THE_PAPERS),
    "Sequence, index": (lambda M: sequence("index", M), NOT_THE_PAPERS),
    "Sequence, header": (lambda M: sequence("header", M, 0, 1), THEOREM_8),
    "Substitution, header, ε = 1": (lambda M: substitution(M, 1, 1, "header"), POLYNOMIAL),
    "Substitution, tags, ε = 2": (lambda M: substitution(M, 2, 2), POLYNOMIAL),
    "Deletion, ε = 1": (lambda M: sc.DeletionCode(M, L, eps=1), NO_ENCODER),
    "Deletion, ε = 2": (lambda M: sc.DeletionCode(M, L // 2, eps=2), NO_ENCODER),
    "Limited magnitude": (limited, POLYNOMIAL),
    "Enzymatic, limited": (lambda M: sc.EnzymaticCode(limited(M)), NOT_STATED),
    "Enzymatic, concatenated": (lambda M: sc.EnzymaticCode(magnitudes(M)), NOT_STATED),
    "Concatenated, BCH": (lambda M: concatenated(M, BCH(L, 2)), THEOREM_8),
    "Concatenated, magnitude": (magnitudes, THEOREM_8),
    "Concatenated, indel, ε = 1": (lambda M: concatenated(M, IndelCode(L, 1)), THEOREM_8),
    "Concatenated, indel, ε = 2": (lambda M: concatenated(M, IndelCode(L // 2, 2)), THEOREM_8),
}


def spent(addresses):
    """Half of the budget on losses, and half on damage."""
    return lambda M, delta: sequence(addresses, M, delta - delta // 4 * 2, delta // 4)


AGAINST_DELTA = {
    "Sequence, tags": (spent("tags"), NOT_THE_PAPERS),
    "Sequence, index": (spent("index"), NOT_THE_PAPERS),
    "Sequence, header": (spent("header"), HEADER_HASH),
    "Substitution, tags, ε = 1": (lambda M, delta: substitution(M, delta // 2, 1), HEADER_HASH),
    "Limited magnitude": (lambda M, delta: limited(M, delta // 2), HEADER_HASH),
    "Concatenated, BCH": (lambda M, delta: concatenated(M, BCH(L, 2), delta), HEADER_HASH),
    "Concatenated, indel, ε = 1": (
        lambda M, delta: concatenated(M, IndelCode(L, 1), delta),
        HEADER_HASH,
    ),
    "Enzymatic, concatenated": (
        lambda M, delta: sc.EnzymaticCode(magnitudes(M, delta)),
        NOT_STATED,
    ),
}


def round_trip(code):
    """The times of one message, with the channel's whole budget spent on it."""
    data = np.random.default_rng(code.M).bytes(code.message_bytes)
    strands, encode = timed(lambda: code.encode(data))
    received = code.channel.transmit(strands, seed=1)
    decoded, decode = timed(lambda: code.decode(received))
    assert decoded == data, f"{code!r} returned the wrong message"
    return {"code": repr(code), "encode": encode, "decode": decode}


def sweep(build, xs):
    """A point for each x at which the code exists."""
    points = []
    for x in xs:
        try:
            code = build(x)
        except sc.ParameterError:
            continue
        if not points or points[-1]["code"] != repr(code):  # δ = 2t cannot be odd
            points.append({"x": x, **round_trip(code)})
    assert len(points) >= 2, "too few of the sizes suit this code"
    return points


def curve_in_M(name, sizes):
    build, paper = AGAINST_M[name]
    return {"name": name, "paper": paper, "points": sweep(build, sizes)}


def against_M(quick):
    sizes = [300, 600] if quick else [round(10 ** (k / 2)) for k in range(4, 13)]
    return [
        curve_in_M(name, [M for M in sizes if M <= MAX_SEARCHED or name not in SEARCHING])
        for name in AGAINST_M
    ]


def against_M_slow(quick):
    return [curve_in_M(name, [100, 200] if quick else [10**4, 10**5, 10**6]) for name in SEARCHING]


def against_delta(quick):
    M, deltas = (500, [1, 2, 8]) if quick else (10**5, [1, 2, 3, 8, 32, 128, 512, 2048, 8192])
    return [
        {"name": name, "paper": paper, "M": M, "points": sweep(partial(build, M), deltas)}
        for name, (build, paper) in AGAINST_DELTA.items()
    ]


def hash_point(n, eps, with_literal):
    """Seconds a word, in batches: one call from Python costs more than a short word's hash."""
    h, random = DeletionHash(n, eps), np.random.default_rng(n)
    rows = {1: 10_000, 2: 50, 3: 5}.get(eps, 3)
    words = random.integers(0, 2, (rows, n), np.uint8)
    hashes, hashing = timed(lambda: h._hash_table(words))
    short = np.delete(words, random.choice(n, eps, replace=False), axis=1).astype(np.int16)
    pieces = Pieces.of(Words(short.ravel(), np.arange(rows + 1) * (n - eps)))
    (restored, _), recovering = timed(lambda: h._recover_table(pieces, hashes))
    assert np.array_equal(restored, words)
    point = {"x": n, "hash": hashing["seconds"] / rows, "recover": recovering["seconds"] / rows}
    if with_literal:
        same, literal = timed(lambda: indel.hash_words(h._shape, words[:1], literal=True))
        assert np.array_equal(same, hashes[:1])
        point["literal"] = literal["seconds"]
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
                hash_point(n, eps, eps > 1 and n ** (2 * eps) < most_visited)
                for n in (ns[:2] if quick else ns)
            ],
        }
        for eps, ns in lengths.items()
        if eps < 4 or not quick
    ]
