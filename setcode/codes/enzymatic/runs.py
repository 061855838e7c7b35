"""Sequences as runs of equal letters, and the channel that changes the runs' lengths."""

from typing import Any, NamedTuple

import numpy as np

from setcode._types import I16, I64, U8, Flags, Integers, Received
from setcode.channel import Channel, generator
from setcode.strands import Strands
from setcode.words import Words, offsets_of


def sequences_of(lengths: Integers, turns: U8, alphabet: int) -> Strands:
    """Each run's letter lies turn + 1 after the one before it, and the initiator ends in 0."""
    letters = np.cumsum(turns + 1, axis=1, dtype=np.uint8) & (alphabet - 1)
    symbols = np.repeat(letters.astype(np.int16).reshape(-1), lengths.reshape(-1))
    return Strands.from_words(Words.from_lengths(symbols, lengths.sum(axis=1)), alphabet)


def runs_of(words: Words, count: int, alphabet: int) -> tuple[I64, U8]:
    """The inverse of `sequences_of`, for the words that `count` rounds of synthesis can make."""
    runs = _find_runs(words)
    places = runs.offsets[:-1][np.diff(runs.offsets) == count, np.newaxis] + np.arange(count)
    letters = runs.letters[places]
    possible = (letters.view(np.uint16) < alphabet).all(axis=1) & (letters[:, 0] != 0)
    steps = np.diff(letters[possible].astype(np.uint8), axis=1, prepend=np.uint8(0))
    return runs.lengths[places[possible]], (steps - 1) & (alphabet - 1)


class RunChannel(Channel):
    """An LM channel whose entries are the lengths of a sequence's runs."""

    def transmit(self, strands: Received, seed: Any = None, *, q: int | None = None) -> Strands:
        """Lose `s` sequences, resize `eps` runs in each of `t` others, and shuffle."""
        random = generator(seed)
        survivors: Strands = Channel(self.s).transmit(strands, random, q=q)
        hit, q = survivors[: self.t], survivors.q
        damaged = [
            Strands.from_words(self._damage(hit[rows].words(), q, random), q)
            for rows in hit.batches()
        ]
        received = Strands.concatenate([*damaged, survivors[len(hit) :]], q)
        return received[random.permutation(len(received))]

    def _damage(self, words: Words, q: int, random: np.random.Generator) -> Words:
        runs = _find_runs(words)
        unmoved = Words(np.zeros(len(runs.letters), np.int16), runs.offsets)
        lengths = np.maximum(runs.lengths + super()._damage(unmoved, q, random).symbols, 0)
        return Words(np.repeat(runs.letters, lengths), offsets_of(lengths)[runs.offsets])


class _Runs(NamedTuple):
    """Word i has the runs from offsets[i] to offsets[i + 1]."""

    letters: I16
    lengths: I64
    offsets: I64


def _find_runs(words: Words) -> _Runs:
    symbols = words.symbols
    is_edge: Flags = np.empty(len(symbols) + 1, np.bool_)
    np.not_equal(symbols[1:], symbols[:-1], out=is_edge[1:-1])
    is_edge[words.offsets] = True
    edges = np.flatnonzero(is_edge)
    return _Runs(symbols[edges[:-1]], np.diff(edges), np.searchsorted(edges, words.offsets))
