"""Simulate sequencing a pool: uneven coverage, either direction, and independent errors."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from setcode._checks import choice, integer, shown
from setcode._types import U8
from setcode.errors import ParameterError

MAX_DEPTH = 10**6
# A strand's share of the reads is log-normal, with this standard deviation of its logarithm.
COVERAGE_SPREAD = 0.4

_BATCH_BASES = 1 << 20
_BASES = np.frombuffer(b"ACGT", np.uint8)
_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


@dataclass(frozen=True)
class Profile:
    """The chance of each error, for each base."""

    substitution: float
    deletion: float
    insertion: float

    @property
    def error_rate(self) -> float:
        """The chance of any error."""
        return self.substitution + self.deletion + self.insertion


PROFILES = {
    "illumina": Profile(substitution=0.003, deletion=0.001, insertion=0.0002),
    "nanopore": Profile(substitution=0.013, deletion=0.02, insertion=0.01),
}


class Simulation:
    """One seeded run of a sequencer, with `depth` reads a strand on average.

    It holds the pool in memory, and makes the reads a batch at a time.

    >>> run = Simulation(["ACGTACGTAC", "TTGACCATGA"], depth=3, seed=1)
    >>> sum(len(batch) for batch in run.batches())
    6
    """

    def __init__(
        self, strands: Iterable[str], *, profile: str = "illumina", depth: float = 10, seed: int = 0
    ) -> None:
        if not isinstance(depth, int | float) or not 0 < depth <= MAX_DEPTH:
            raise ParameterError(f"depth={shown(depth)} must be above 0 and at most {MAX_DEPTH}")
        self._profile = PROFILES[choice("profile", profile, PROFILES)]
        self._seed = integer("seed", seed)
        self._strands = np.array(list(strands), dtype=object)
        self._batch_size = max(1, _BATCH_BASES // _longest(self._strands))
        self.strand_count = len(self._strands)
        self.read_count = max(1, round(depth * self.strand_count))
        self._seen = np.zeros(self.strand_count, bool)

    @property
    def unread(self) -> int:
        """How many strands no batch so far has read."""
        return self.strand_count - int(np.count_nonzero(self._seen))

    def batches(self) -> Iterator[list[str]]:
        """Yield the reads, in random order."""
        rng = np.random.default_rng(self._seed)
        shares = np.cumsum(rng.lognormal(sigma=COVERAGE_SPREAD, size=self.strand_count))
        shares /= shares[-1]
        for done in range(0, self.read_count, self._batch_size):
            size = min(self._batch_size, self.read_count - done)
            drawn = np.searchsorted(shares, rng.random(size))
            self._seen[drawn] = True
            # Draws are independent, so the first so many can be the ones read backwards.
            turned = rng.binomial(size, 0.5)
            backward, forward = (
                "\n".join([*self._strands[part], ""]).encode() for part in np.split(drawn, [turned])
            )
            text = (backward[-2::-1].translate(_COMPLEMENT) + backward[-1:]) + forward
            damaged = _damage(np.frombuffer(text, np.uint8), self._profile, rng)
            reads = np.array(damaged.tobytes().decode().split("\n")[:-1], dtype=object)
            yield reads[rng.permutation(size)].tolist()

    def fastq(self) -> Iterator[tuple[int, bytes]]:
        """Yield each batch's size and its FASTQ. Every score is the profile's mean quality."""
        score = chr(33 + round(-10 * math.log10(self._profile.error_rate)))
        done = 0
        for reads in self.batches():
            scores = map(score.__mul__, map(len, reads))
            records = map("@read{}\n{}\n+\n{}\n".format, count(done + 1), reads, scores)
            yield len(reads), "".join(records).encode()
            done += len(reads)


def _longest(strands: NDArray[np.object_]) -> int:
    """The greatest length, after checking that there is something to sequence."""
    for start in range(0, len(strands), 4096):
        batch = strands[start : start + 4096].tolist()
        if "".join(batch).encode().translate(None, b"ACGT"):
            at = start + next(i for i, strand in enumerate(batch) if set(strand) - set("ACGT"))
            raise ParameterError(
                f"strand {at + 1} of the pool has letters other than A, C, G and T"
            )
    longest = max(map(len, strands), default=0)
    if not longest:
        raise ParameterError("the pool has no strands")
    return longest


def _damage(text: U8, profile: Profile, rng: np.random.Generator) -> U8:
    """Apply the profile's errors to lines of bases, drawing random numbers only for the errors."""
    hits = rng.choice(text.size, rng.binomial(text.size, profile.error_rate), replace=False)
    hits = hits[text[hits] != ord("\n")]
    rates = np.array([profile.substitution, profile.deletion, profile.insertion])
    counts = rng.multinomial(hits.size, rates / rates.sum())
    substituted, deleted, inserted = np.split(hits, np.cumsum(counts[:2]))
    damaged = text.copy()
    shifted = np.searchsorted(_BASES, text[substituted]) + rng.integers(1, 4, substituted.size)
    damaged[substituted] = _BASES[shifted % 4]
    damaged[deleted] = 0
    damaged = np.insert(damaged, inserted, rng.choice(_BASES, inserted.size))
    kept: U8 = damaged[damaged != 0]
    return kept
