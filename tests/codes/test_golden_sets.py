"""Strands are stored data: no vector here may ever change."""

import json
from contextlib import suppress
from hashlib import sha256, shake_256
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import setcode
from setcode import ParameterError, SequenceCode, SubstitutionCode

GOLDEN = json.loads((Path(__file__).parents[1] / "golden" / "sets.json").read_text())


def fingerprint(name):
    """Of the strands for zeros, and for the SHAKE-256 stream of the code's name."""
    code, digest = eval(name, vars(setcode).copy()), sha256()
    for data in bytes(code.message_bytes), shake_256(name.encode()).digest(code.message_bytes):
        strands = code.encode(data)
        assert code.decode(strands[::-1]) == data
        digest.update(np.asarray(strands))
    return {"message_bits": code.message_bits, "sha256": digest.hexdigest()}


def choices(kind):
    """Of how every code on a grid divides its strands."""
    sizes = [1, 2, 3, 9, 64, 65, 1000, 2049, 10**5, 10**6, 10**8]
    budgets = {
        SequenceCode: [{"s": s} for s in (0, 1, 2, 3, 4, 60, 2048, 2049, 5000, 80_000)],
        SubstitutionCode: [{"t": t, "eps": eps} for t in (1, 2, 50) for eps in (1, 2, 4)],
    }
    digest = sha256()
    for M, L, q, budget in product(sizes, [12, 30, 61, 200], [2, 4], budgets[kind]):
        with suppress(ParameterError):
            code = kind(M, L, q=q, **budget)
            widths = code._layout.addresses.widths + code._layout.body.widths
            digest.update(f"{M} {L} {q} {code.addresses} {widths} {code.message_bits}\n".encode())
    return digest.hexdigest()


@pytest.mark.parametrize("name", GOLDEN["strands"])
def test_golden_strands(name, cpu_path):
    assert fingerprint(name) == GOLDEN["strands"][name]


@pytest.mark.parametrize("kind", [SequenceCode, SubstitutionCode])
def test_auto_always_chooses_the_same(kind):
    assert choices(kind) == GOLDEN["choices"][kind.__name__]
