"""Simulate sequencing a pool: uneven coverage, either direction, and independent errors."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from setcode._checks import choice, integer, shown
from setcode.errors import ParameterError
from setcode.io.forms import FORMS, Form

MAX_DEPTH = 10**6
# A strand's share of the reads is log-normal, with this standard deviation of its logarithm.
COVERAGE_SPREAD = 0.4
MAX_CYCLES, MAX_BARCODE, MAX_LIGATED = 1000, 200, 1000
# What Illumina reads beyond a short insert, in the first mate and the second. Dark cycles follow.
ADAPTERS = ("AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC", "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT")

_BARCODES = 96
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
    """One seeded run of a sequencer. It holds the pool in memory, and makes reads in batches.

    Parameters
    ----------
    strands : iterable of str
        The pool.
    profile : {"illumina", "nanopore"}
        The rates of errors.
    depth : float
        The copies of a strand that are sequenced, on average.
    seed : int
        Decides the reads.
    ligate : int
        The copies that are joined into one molecule, each in either direction.
    barcode : int
        The length of the barcode, one of 96, at each end of a molecule.
    paired : int, optional
        Read each molecule from both ends, for this many cycles.

    Examples
    --------
    >>> run = Simulation(["ACGTACGTAC", "TTGACCATGA"], depth=3, seed=1)
    >>> sum(len(batch) for batch in run.batches())
    6
    """

    def __init__(
        self,
        strands: Iterable[str],
        *,
        profile: str = "illumina",
        depth: float = 10,
        seed: int = 0,
        ligate: int = 1,
        barcode: int = 0,
        paired: int | None = None,
    ) -> None:
        if not isinstance(depth, int | float) or not 0 < depth <= MAX_DEPTH:
            raise ParameterError(f"depth={shown(depth)} must be above 0 and at most {MAX_DEPTH}")
        self._profile = PROFILES[choice("profile", profile, PROFILES)]
        self._seed = integer("seed", seed)
        self._ligate = integer("ligate", ligate, 1, MAX_LIGATED)
        self._barcode = integer("barcode", barcode, 0, MAX_BARCODE)
        self._cycles = 0 if paired is None else integer("paired", paired, 1, MAX_CYCLES)
        self._strands = np.array(list(strands), dtype=object)
        length = max(self._ligate * _longest(self._strands) + 2 * self._barcode, 2 * self._cycles)
        self._batch_size = self._ligate * max(1, _BATCH_BASES // length)
        self.strand_count = len(self._strands)
        self._copies = max(1, round(depth * self.strand_count))
        self.read_count = -(-self._copies // self._ligate) * (2 if self._cycles else 1)
        self._seen = np.zeros(self.strand_count, bool)

    @property
    def unread(self) -> int:
        """How many strands no batch so far has read."""
        return self.strand_count - int(np.count_nonzero(self._seen))

    def batches(self) -> Iterator[list[str]]:
        """Yield the reads, in random order. A first mate is followed by its second."""
        rng = np.random.default_rng(self._seed)
        shares = np.cumsum(rng.lognormal(sigma=COVERAGE_SPREAD, size=self.strand_count))
        shares /= shares[-1]
        barcodes = ["".join(row) for row in rng.choice(list("ACGT"), (_BARCODES, self._barcode))]
        for done in range(0, self._copies, self._batch_size):
            size = min(self._batch_size, self._copies - done)
            drawn = np.searchsorted(shares, rng.random(size))
            self._seen[drawn] = True
            # Draws are independent, so the first so many can be the ones read backwards.
            turned = rng.binomial(size, 0.5)
            backward, forward = (_text(self._strands[part]) for part in np.split(drawn, [turned]))
            text = (backward[-2::-1].translate(_COMPLEMENT) + backward[-1:]) + forward
            if self._ligate > 1 or self._barcode or self._cycles:
                molecules = self._molecules(_shuffled(text, rng), barcodes, rng)
                yield self._read(molecules, rng)
            else:
                yield _shuffled(_damage(text, self._profile, rng), rng)

    def records(self, *forms: Form) -> Iterator[tuple[int, list[bytes]]]:
        """Yield each batch's size, and its records in one form or, for mates apart, in two.

        Every score is the profile's mean quality.
        """
        score = chr(33 + round(-10 * math.log10(self._profile.error_rate)))
        marks = ("/1", "/2") if self._cycles else ("",)
        numbers, step = count(1), len(forms)
        for reads in self.batches():
            molecules = islice(numbers, len(reads) // len(marks))
            names = [f"read{number}{mark}" for number in molecules for mark in marks]
            texts = [
                form.text(names[i::step], reads[i::step], score) for i, form in enumerate(forms)
            ]
            yield len(reads), texts

    def fastq(self) -> Iterator[tuple[int, bytes]]:
        """Yield each batch's size and its FASTQ."""
        return ((size, text) for size, (text,) in self.records(FORMS["fastq"]))

    def _molecules(
        self, copies: list[str], barcodes: list[str], rng: np.random.Generator
    ) -> list[str]:
        starts = range(0, len(copies), self._ligate)
        ends = rng.integers(_BARCODES, size=(len(starts), 2)).tolist()
        return [
            "".join((barcodes[left], *copies[start : start + self._ligate], barcodes[right]))
            for start, (left, right) in zip(starts, ends, strict=True)
        ]

    def _read(self, molecules: list[str], rng: np.random.Generator) -> list[str]:
        if not self._cycles:
            return _lines(_damage(_text(molecules), self._profile, rng))
        # Errors come first, with bases to spare for them, since every mate has all its cycles.
        room = self._cycles + 20
        turned = _lines(_text(molecules)[-2::-1].translate(_COMPLEMENT) + b"\n")[::-1]
        templates = [
            (insert + adapter).ljust(room, "G")[:room]
            for both in zip(molecules, turned, strict=True)
            for insert, adapter in zip(both, ADAPTERS, strict=True)
        ]
        reads = _lines(_damage(_text(templates), self._profile, rng))
        return [read.ljust(self._cycles, "G")[: self._cycles] for read in reads]


def _text(sequences: Iterable[str]) -> bytes:
    return "\n".join([*sequences, ""]).encode()


def _lines(text: bytes) -> list[str]:
    return text.decode().split("\n")[:-1]


def _shuffled(text: bytes, rng: np.random.Generator) -> list[str]:
    lines = np.array(_lines(text), dtype=object)
    shuffled: list[str] = lines[rng.permutation(len(lines))].tolist()
    return shuffled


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


def _damage(lines: bytes, profile: Profile, rng: np.random.Generator) -> bytes:
    """Apply the profile's errors to lines of bases, drawing random numbers only for the errors."""
    text = np.frombuffer(lines, np.uint8)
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
    return bytes(damaged[damaged != 0].data)
