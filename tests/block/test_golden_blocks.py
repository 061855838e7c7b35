"""Words are stored data: these never change."""

import json
from pathlib import Path

import pytest

from setcode import block

VECTORS = json.loads((Path(__file__).parents[1] / "golden" / "blocks.json").read_text())


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector["code"])
def test_golden_word(vector):
    code = eval(vector["code"], vars(block).copy())
    message, word = list(map(int, vector["message"])), list(bytes.fromhex(vector["word"]))
    assert code.encode([message]).tolist() == [word]
    assert code.decode([word])[0].tolist() == [message]
