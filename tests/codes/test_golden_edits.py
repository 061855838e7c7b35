"""Many short strands, losses with substitutions, and `EditCode`: no vector here may ever change."""

import json
from contextlib import suppress
from functools import partial
from hashlib import sha256
from itertools import product
from pathlib import Path

import pytest

from setcode import DeletionCode, ParameterError, SubstitutionCode
from tests.codes.test_golden_sets_over_blocks import fingerprint

GOLDEN = json.loads((Path(__file__).parents[1] / "golden" / "edits.json").read_text())
BUILDERS = {
    "DeletionCode": [partial(DeletionCode, eps=1, t=t) for t in (2, 9, 1000)],
    "SubstitutionCode": [
        partial(SubstitutionCode, s=s, t=t, eps=eps)
        for s, t, eps in [(1, 1, 1), (2, 8, 2), (5000, 9000, 1)]
    ],
}


def choices(name):
    """Of how every code on a grid divides its strands."""
    digest, sizes = sha256(), [2, 9, 65, 2049, 10**6, 10**7]
    for M, L, q, build in product(sizes, [30, 75, 200, 5000], [2, 4], BUILDERS[name]):
        with suppress(ParameterError):
            code = build(M, L, q=q)
            if name == "DeletionCode":
                marked = code._layout.marked
                parts = marked.mark.length, marked.count, *code._layout.checks.widths
            else:
                parts = code._layout.addresses.widths + code._layout.body.widths
            digest.update(f"{code} {parts} {code.message_bits}\n".encode())
    return digest.hexdigest()


@pytest.mark.parametrize("name", GOLDEN["strands"])
def test_golden_strands(name, cpu_path):
    assert fingerprint(name) == GOLDEN["strands"][name]


def test_golden_split_fingerprints(monkeypatch):
    """No code small enough to test needs them, unless fields are made narrower."""
    monkeypatch.setattr("setcode.codes.deletion.checks._WIDEST_FIELD", 0)
    for name, expected in GOLDEN["split fingerprints"].items():
        assert fingerprint(name) == expected


@pytest.mark.parametrize("name", BUILDERS)
def test_the_same_layout_is_always_chosen(name):
    assert choices(name) == GOLDEN["choices"][name]
