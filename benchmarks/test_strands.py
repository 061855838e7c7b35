"""A million `Strands` to and from Python's strings, and files."""

import numpy as np
import pytest

from benchmarks.yardstick import best_seconds
from setcode import SequenceCode, Strands


@pytest.fixture(scope="module", params=[(100, 4), (200, 2)], ids=str)
def case(request, quick):
    L, q = request.param
    code = SequenceCode(10**4 if quick else 10**6, L, s=4, t=2, q=q)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    return f"10^6 strands, L={L}, q={q}", code, data, code.channel.transmit(code.encode(data), 1)


def test_strings(case, report, sort):
    name, code, data, received = case
    scale = code.L / 100  # the targets are for 100 letters
    seconds = best_seconds(lambda: list(received), 5)
    report(f"{name}: list(strands)", seconds / sort, "sorts", at_most=0.8 * scale)
    texts = list(received)
    lines = [f"{text}\r\n".encode() for text in texts]
    forms = {
        "that list": lambda: texts,
        "a generator": lambda: (text for text in texts),
        "lines of bytes": lambda: lines,
    }
    for form, words in forms.items():
        assert code.decode(words()) == data
        seconds = best_seconds(lambda words=words: code.decode(words()))
        report(f"{name}: decode from {form}", seconds / sort, "sorts", at_most=1.5 * scale)


@pytest.mark.parametrize(("extension", "most"), [(".npz", 1), (".txt", 3), (".fasta", 3)])
def test_files(case, extension, most, tmp_path, report, sort):
    name, _, _, received = case
    path = tmp_path / f"strands{extension}"
    for way, call in ("save", received.save), ("load", Strands.load):
        seconds = best_seconds(lambda call=call: call(path))
        report(f"{name}: {way} as {extension}", seconds / sort, "sorts", at_most=most)
    assert Strands.load(path) == received
    path.unlink()
