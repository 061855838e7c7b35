"""What `design` chooses over a sweep. `python -m tests.choices FILE COUNT` records it.

tests/golden/designs.json holds that command's output at commit 07e5417.
"""

import json
import random
import sys
import warnings
from pathlib import Path

from setcode import Channel, ParameterError, design


def settings(count):
    """Half are near the largest sizes, where codes are passed over as too slow."""
    rng = random.Random(14)
    for _ in range(count):
        large = rng.randrange(2)
        M = rng.randrange(1, 10 ** (rng.randint(5, 8) if large else rng.randint(1, 6)))
        L = rng.randrange(28, rng.choice([200, 500, 5000, 30_000] if large else [60, 250]))
        errors = rng.choice(["S", "S", "D", "D", "L", "LM", "LM"])
        q = rng.choice([2, 4, 5, 6, 8, 16, 255] if errors == "LM" else [2, 2, 2, 3, 4, 4, 16])
        s = min(M, rng.choice([0, 0, 0, 1, 3000]))
        t = min(M - s, rng.choice([0, 1, 1, 1, 2, 8, 8192, 9000, M]))
        moves = (rng.randint(1, 2), rng.randrange(2)) if errors == "LM" else ()
        yield M, L, Channel(s, t, rng.choice([None, 1, 1, 2, 2, 3, 5, 9]), errors, *moves), q


def choice(M, L, channel, q, **edition):
    """The code, and a mark for each warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return repr(design(M, L, channel, q=q, **edition)) + "!" * len(caught)
        except ParameterError:
            return None


if __name__ == "__main__":
    found = [choice(*setting) for setting in settings(int(sys.argv[2]))]
    Path(sys.argv[1]).write_text(json.dumps(found, indent=0) + "\n")
