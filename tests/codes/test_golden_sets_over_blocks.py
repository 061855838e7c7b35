"""`DeletionCode`, `ConcatenatedCode` and `EnzymaticCode`: no vector here may ever change."""

import json
from hashlib import sha256, shake_256
from pathlib import Path

import numpy as np
import pytest

import setcode

GOLDEN = json.loads((Path(__file__).parents[1] / "golden" / "sets_over_blocks.json").read_text())


def fingerprint(name):
    """Of the strands for zeros, and for the SHAKE-256 stream of the code's name."""
    code, digest = eval(name, vars(setcode.block) | vars(setcode)), sha256()
    size = code.message_bits
    for data in bytes(size), shake_256(name.encode()).digest(size):
        bits = np.frombuffer(data, np.uint8) & 1
        strands = code.encode_bits(bits)
        assert np.array_equal(code.decode_bits(strands[::-1]), bits)
        digest.update(json.dumps(list(strands)).encode())
    return {"message_bits": size, "sha256": digest.hexdigest()}


@pytest.mark.parametrize("name", GOLDEN)
def test_golden_strands(name, cpu_path):
    assert fingerprint(name) == GOLDEN[name]
