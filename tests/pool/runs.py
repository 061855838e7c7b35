"""Sequencing runs as labs deliver them: each kind turns a pool's strands into reads."""

import random

import numpy as np

from tests.pool.reads import ADAPTER, flipped

OTHER_PRIMERS = ("CAGGTTCACGTAGATCCGTT", "AGTCGGTACTTGCACTGAGC")
DIMER = ADAPTER + "TAGGCATGATCTCGTATGCCGTCTTCTGCTTG" + "A" * 10 + "G" * 74
_LETTERS = np.frombuffer(b"ACGT", np.uint8)


class Lab:
    """Each base has an edit with probability `rate`: 50% substituted, 35% deleted, 15% inserted."""

    def __init__(self, rate, depth=10, seed=0):
        self.rate, self.depth, self.rng = rate, depth, np.random.default_rng(seed)
        self._random = random.Random(seed)

    def bases(self, count, most=None):
        """That many, or any number up to `most`."""
        count = self._random.randint(count, most or count)
        return self._random.randbytes(count).translate(b"ACGT" * 64).decode()

    def noisy(self, reads):
        text = np.frombuffer("\n".join(reads).encode(), np.uint8).copy()
        at = np.unique(self.rng.integers(len(text), size=self.rng.binomial(len(text), self.rate)))
        at = at[text[at] != ord("\n")]
        kind, copies = self.rng.random(len(at)), np.ones(len(text), np.uint8)
        copies[at] = np.select([kind < 0.5, kind < 0.85], [1, 0], 2)
        changed, inserted = at[kind < 0.5], at[kind >= 0.85]
        steps = self.rng.integers(1, 4, len(changed))
        text[changed] = _LETTERS[(np.searchsorted(_LETTERS, text[changed]) + steps) % 4]
        shifts = np.cumsum(copies[at].astype(int) - 1)[kind >= 0.85]
        text = np.repeat(text, copies)
        text[inserted + shifts - 1] = _LETTERS[self.rng.integers(4, size=len(inserted))]
        return text.tobytes().decode().split("\n")

    def molecules(self, strands):
        """Drawn at random, all in the forward direction, with no error yet."""
        chosen = self.rng.integers(len(strands), size=round(self.depth * len(strands)))
        return [strands[each] for each in chosen]

    def either_way(self, reads):
        flips = self.rng.random(len(reads)) < 0.5
        return [flipped(read) if flip else read for read, flip in zip(reads, flips, strict=True)]

    def shuffled(self, reads):
        return [reads[each] for each in self.rng.permutation(len(reads))]

    def forward(self, strands):
        return self.noisy(self.molecules(strands))

    def tidy(self, strands):
        return self.either_way(self.forward(strands))

    def tagged(self, strands, least=20, most=60):
        """Random letters on both sides."""
        reads = self.molecules(strands)
        reads = [self.bases(least, most) + read + self.bases(least, most) for read in reads]
        return self.noisy(self.either_way(reads))

    def barcoded(self, strands, barcode=10, umi=12):
        """Each read starts with a constant barcode and a random tag, and runs on."""
        head, reads = self.bases(barcode), self.either_way(self.molecules(strands))
        return self.noisy([head + self.bases(umi) + read + ADAPTER for read in reads])

    def ligated(self, strands, each=20, linker=0):
        copies, joint = self.either_way(self.molecules(strands)), self.bases(linker)
        runs = (copies[at : at + each] for at in range(0, len(copies), each))
        return self.noisy([self.bases(40) + joint.join(run) + self.bases(20) for run in runs])

    def circles(self, strands):
        """One read of each strand, which goes round it `depth` times."""
        reads = [(each * (self.depth + 1))[self.rng.integers(len(each)) :] for each in strands]
        return self.noisy(self.either_way(reads))

    def clipped(self, strands, clip=15):
        return [read[clip:] for read in self.tidy(strands)]

    def dead(self, reads, cycles, letter="N"):
        for at in cycles:
            reads = [read[:at] + letter + read[at + 1 :] for read in reads]
        return reads

    def mates(self, strands, cycles, clip=0):
        """R1 and R2 of each molecule. They run on into an adapter."""
        molecules = self.molecules(strands)
        ends = (
            self.noisy([turn(each) + ADAPTER + "G" * cycles for each in molecules])
            for turn in (str, flipped)
        )
        return [(a[clip:cycles], b[clip:cycles]) for a, b in zip(*ends, strict=True)]

    def paired(self, strands, cycles, clip=0):
        return ["\t".join(pair) for pair in self.mates(strands, cycles, clip)]
