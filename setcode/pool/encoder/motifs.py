"""Matches forbidden motifs on both strands of the helix. A run that is too long is one of them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import prod

import numpy as np

from setcode._native.pool import MotifMatcher
from setcode._types import U8, U64, Flags, Integers
from setcode.pool.primers import BASES_OF, reverse_complement

BASES = "ACGT"
FOUND, BLANK = 0, 1
"""The automaton's state once it has met a motif, and before it has read anything."""

MOST_STATES = 1024


class Motifs:
    """An automaton knows as many as keep it small, the likeliest first. The rest are `others`."""

    def __init__(self, max_run: int | None, avoid: Sequence[str]) -> None:
        runs = [base * (max_run + 1) for base in BASES] if max_run else []
        flipped = (reverse_complement(motif.encode()).decode() for motif in avoid)
        motifs = sorted({*runs, *avoid, *flipped}, key=lambda motif: (-_chance(motif), motif))
        self.scanner = Scanner(motifs)
        known = len(motifs)
        while (table := Scanner(motifs[:known]).automaton()) is None:
            known = known * 2 // 3
        self.after_base: Integers = table
        """The next state, by state and base."""
        others = Scanner(motifs[known:])
        self.chance_of_others = sum(map(_chance, motifs[known:]), Fraction())
        """At any one place in a random sequence, at most."""
        self.matcher = MotifMatcher(table, max_run or 0, others.masks(), others.longest)

    def admit(self, letters: U8) -> Flags:
        return self.matcher.admits(np.ascontiguousarray(letters))

    def states_after(self, letters: bytes) -> Integers:
        """By the state before."""
        states: Integers = np.arange(len(self.after_base))
        for letter in letters.decode():
            states = self.after_base[states, BASES.index(letter)]
        return states


@lru_cache(maxsize=4)
def motifs_of(max_run: int | None, avoid: tuple[str, ...]) -> Motifs:
    return Motifs(max_run, avoid)


class Scanner:
    """Shift-And: the motifs lie end to end, and a state has a bit for each prefix just read."""

    def __init__(self, motifs: Sequence[str]) -> None:
        self.longest = max(map(len, motifs), default=0)
        self._letters = "".join(motifs)
        self._firsts = _bits("".join("1".ljust(len(motif), "0") for motif in motifs))
        self._lasts = _bits("".join("1".rjust(len(motif), "0") for motif in motifs))
        self._matching = {
            ord(base): _bits("".join("01"[base in BASES_OF[letter]] for letter in self._letters))
            for base in BASES
        }

    def step(self, state: int, letter: int) -> int | None:
        """None if the letter completes a motif."""
        state = (state << 1 | self._firsts) & self._matching[letter]
        return None if state & self._lasts else state

    def scan(self, letters: bytes, state: int = 0) -> int | None:
        for letter in letters:
            if (after := self.step(state, letter)) is None:
                return None
            state = after
        return state

    def automaton(self) -> Integers | None:
        """Numbers the states that can be reached, unless they are too many."""
        states: list[int] = [0]
        numbers = {None: FOUND, 0: BLANK}
        table = [FOUND] * len(BASES)
        for state in states:
            for letter in self._matching:
                after = self.step(state, letter)
                if after is not None and after not in numbers:
                    numbers[after] = len(numbers)
                    states.append(after)
                table.append(numbers[after])
            if len(numbers) > MOST_STATES:
                return None
        return np.array(table).reshape(-1, len(BASES))

    def masks(self) -> U64:
        """As csrc/pool/motifs.h has them."""
        size = (len(self._letters) + 63) // 64 * 8
        masks = (*self._matching.values(), self._firsts, self._lasts)
        return np.stack([np.frombuffer(mask.to_bytes(size, "little"), "<u8") for mask in masks])


def _bits(digits: str) -> int:
    """The first digit is the lowest bit."""
    return int("0" + digits[::-1], 2)


def _chance(motif: str) -> Fraction:
    return Fraction(prod(len(BASES_OF[letter]) for letter in motif), 4 ** len(motif))
