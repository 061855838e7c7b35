"""One object of every public kind in release 1.0. `python -m tests.released FILE` pickles them.

tests/golden/pickles/1.0.json is that command's output at commit 07e5417.
"""

import base64
import io
import json
import pickle
import sys
from functools import partial
from pathlib import Path

import setcode
from setcode import block, bounds, pool, subsets


def _too_few_reads():
    try:
        pool.decode(list(pool.encode(bytes(5000)))[::2])
    except pool.TooFewReadsError as error:
        return error


def objects():
    runs = setcode.ConcatenatedCode(100, block.MagnitudeCode(40, 2, q=6, k_plus=1, k_minus=1), s=5)
    enzymatic = setcode.EnzymaticCode(runs)
    made = {
        "SequenceCode": setcode.SequenceCode(100, 60, s=2, t=1, q=4),
        "SequenceCode, header": setcode.SequenceCode(1000, 100, s=1, addresses="header"),
        "SequenceCode, q=3": setcode.SequenceCode(50, 60, s=2, q=3),
        "SubstitutionCode": setcode.SubstitutionCode(100, 100, t=2, eps=1),
        "LimitedMagnitudeCode": setcode.LimitedMagnitudeCode(100, 100, t=1, eps=1, q=6, k_plus=1),
        "DeletionCode": setcode.DeletionCode(100, 60, eps=1),
        "ConcatenatedCode": setcode.ConcatenatedCode(100, block.BCH(63, 2), s=3),
        "EnzymaticCode": enzymatic,
        "run channel": enzymatic.channel,
        "Channel": setcode.Channel(1, 2, 3, "LM", 1, 1),
        "Strands": setcode.Strands(["ACGT", "TTGA"], 4),
        "Strands, ragged": setcode.Strands(["ACGT", "TN", ""], 4),
        "BCH": block.BCH(31, 2, q=4),
        "IndelCode": block.IndelCode(64, 1, systematic=True),
        "MagnitudeCode": runs.inner,
        "DeletionHash": block.DeletionHash(48, 2, 4),
        "GF2m": setcode.GF2m(13),
        "Sketch": setcode.Sketch(32, 4),
        "Bound": bounds.lower(1000, 100, setcode.Channel(s=2)),
        "Summary": pool.encode_to(b"GATTACA", io.BytesIO()),
        "Report": pool.decode_to(pool.encode(b"GATTACA"), io.BytesIO()),
        "TooFewReadsError": _too_few_reads(),
        "bound method": setcode.SequenceCode(100, 60, s=2).encode,
        "partial": partial(setcode.design, 100, 60),
    }
    for error in "SetcodeError", "ParameterError", "EncodeError", "DecodeError":
        made[error] = getattr(setcode, error)("why")
    for module in setcode, block, bounds, pool, subsets:
        for name in module.__all__:
            if callable(named := getattr(module, name)):
                made[f"{module.__name__}.{name}"] = named
    return made


if __name__ == "__main__":
    pickles = {name: base64.b64encode(pickle.dumps(x)).decode() for name, x in objects().items()}
    Path(sys.argv[1]).write_text(json.dumps(pickles, indent=0) + "\n")
