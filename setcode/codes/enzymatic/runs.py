"""Sequences as runs of equal letters, and the channel that changes the runs' lengths."""

from typing import Any, NamedTuple

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.enzymatic import read_runs, spell_runs
from setcode._native.symbols import row_starts
from setcode._parallel import parallel_map, shares
from setcode._stages import stage
from setcode._types import I16, I64, U8, U64, Flags, Received
from setcode.channel import Channel, generator
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS, PackedRows, Words, offsets_of


@stage("runs")
def sequences_of(symbols: Strands, turns: U8 | None, shortest: int, workers: int) -> Strands:
    """Symbol r is a run of r + `shortest` letters, each turn + 1 after the letter before the run.

    The initiator ends in 0. Without turns, there are two letters, which alternate.
    """

    def spell(rows: slice) -> tuple[U64, I64]:
        return spell_runs(np.asarray(symbols[rows]), _part(turns, rows), shortest)

    parts = parallel_map(spell, symbols.batches(), workers)
    packed, lengths = map(np.concatenate, zip(*parts, strict=True))
    wide = np.zeros(len(lengths), np.bool_)
    return Strands.from_packed_rows(PackedRows(packed, lengths, wide, 2 if turns is None else 4))


@stage("runs")
def runs_of(sequences: Strands, count: int, shortest: int, workers: int) -> tuple[I16, U8 | None]:
    """The inverse of `sequences_of`, for those that `count` rounds of synthesis can make."""
    packed, lengths, wide, alphabet = sequences.packed_rows()
    lengths, wide = np.ascontiguousarray(lengths), np.ascontiguousarray(wide)
    candidates = (lengths >= count) & ~wide
    starts = row_starts(lengths, wide, ceil_log2(alphabet))[:-1][candidates]
    lengths, symbols = lengths[candidates], np.empty((len(starts), count), np.int16)
    turns = np.empty(symbols.shape, np.uint8) if alphabet == 4 else None
    possible = np.empty(len(starts), np.bool_)

    def read(rows: slice) -> None:
        tables = symbols[rows], _part(turns, rows)
        possible[rows] = read_runs(packed, starts[rows], lengths[rows], shortest, *tables)

    parallel_map(read, shares(len(starts), workers, BATCH_SYMBOLS // count), workers)
    return (symbols, turns) if possible.all() else (symbols[possible], _part(turns, possible))


def _part(turns: U8 | None, rows: slice | Flags) -> U8 | None:
    return None if turns is None else turns[rows]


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
