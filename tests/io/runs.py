"""Small runs, and ways to read them."""

import pickle
import random
import warnings
from pathlib import Path

from setcode.io import plan_run, run_texts
from setcode.io.text import bgzf


def some_reads(count, seed=0, shortest=30, longest=90):
    rng = random.Random(seed)
    return ["".join(rng.choices("ACGT", k=rng.randint(shortest, longest))) for _ in range(count)]


def fastq(named):
    return "".join(f"@{name}\n{read}\n+\n{'F' * len(read)}\n" for name, read in named).encode()


def numbered(reads, name="r{}"):
    return [(name.format(number), read) for number, read in enumerate(reads)]


def as_bgzf(data, block_bytes=500):
    starts = range(0, len(data), block_bytes)
    return b"".join(bgzf.block(data[at : at + block_bytes]) for at in starts) + bgzf.LAST_BLOCK


def save(name, data):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(data)
    return name


def lines_of(texts):
    return b"".join(texts).decode().split("\n")[:-1]


def whole(*paths):
    """The lines of a run, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return lines_of(run_texts(paths)), [str(each.message) for each in caught]


def in_pieces(*paths, piece_bytes):
    """The same, as workers would find them: from copies of the pieces, last first."""

    def sent(value):
        return pickle.loads(pickle.dumps(value))

    Path("scratch").mkdir(exist_ok=True)
    plan = plan_run(paths, piece_bytes)
    readings = [sent(piece).read("scratch/spill") for piece in plan.pieces]
    found = [lines_of(reading) for reading in reversed(readings)][::-1]
    outcomes = [sent(reading.outcome) for reading in readings]
    found += [lines_of(sent(piece).read()) for piece in plan.mate_pieces(outcomes)]
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan.report(outcomes)
    return [line for lines in found for line in lines], [str(each.message) for each in caught]
