"""Words and hashes are stored data: these never change."""

import json
from pathlib import Path

import pytest

from setcode import Strands, block

GOLDEN = Path(__file__).parents[1] / "golden"
VECTORS = json.loads((GOLDEN / "blocks.json").read_text())
HASHES = json.loads((GOLDEN / "hashes.json").read_text())


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector["code"])
def test_golden_word(vector):
    code = eval(vector["code"], vars(block).copy())
    message, word = list(map(int, vector["message"])), list(bytes.fromhex(vector["word"]))
    assert code.encode([message]).tolist() == [word]
    assert code.decode([word])[0].tolist() == [message]


@pytest.mark.parametrize("vector", HASHES, ids=lambda vector: vector["hash"])
def test_golden_hash(vector):
    h, word = eval(vector["hash"], vars(block).copy()), vector["word"]
    assert (h.bits, h(word)) == (vector["bits"], int(vector["value"], 16))
    assert Strands([h.recover(word[h.eps :], h(word))], h.q)[0] == word
