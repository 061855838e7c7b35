"""The (s, t, ε) channel: what a code promises to correct, and a simulator for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from setcode._checks import choice, integer, integer_array, shown
from setcode._parallel import slices
from setcode._types import I16, I64, Flags, Received
from setcode.errors import ParameterError
from setcode.kernels.sorting import sort
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS, Words

MAX_MAGNITUDE = 255

_LONGEST_SHUFFLE = 1 << 22


@dataclass(frozen=True)
class Channel:
    """At most `s` strands are lost and `t` damaged, with at most `eps` errors in each.

    Parameters
    ----------
    s, t : int, default 0
        Strands that may be lost, and others that may be damaged.
    eps : int, optional
        Errors in each damaged strand. By default, any damage.
    errors : {"L", "S", "D", "LM"}, default "L"
        An error is any edit; a substitution; a deletion; or an entry moved by a limited magnitude.
    k_plus, k_minus : int, default 0
        How far an entry may rise and fall, under "LM".

    Examples
    --------
    >>> Channel(s=1, t=1, eps=2, errors="D").transmit(["ACGT", "TTGA"], seed=0)
    <Strands: 1 of length 2, q=4>
    """

    s: int = 0
    t: int = 0
    eps: int | None = None
    errors: str = "L"
    k_plus: int = 0
    k_minus: int = 0

    def __post_init__(self) -> None:
        checked = {
            "s": integer("s", self.s),
            "t": integer("t", self.t),
            "eps": None if self.eps is None else integer("eps", self.eps),
            "errors": choice("errors", self.errors, ("S", "D", "L", "LM")),
            "k_plus": integer("k_plus", self.k_plus, 0, MAX_MAGNITUDE),
            "k_minus": integer("k_minus", self.k_minus, 0, MAX_MAGNITUDE),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.errors == "LM" and not self.k_plus + self.k_minus:
            raise ParameterError('errors="LM" needs k_plus >= 1 or k_minus >= 1')
        if self.errors != "LM" and self.k_plus + self.k_minus:
            raise ParameterError(f'k_plus and k_minus need errors="LM", not {self.errors!r}')

    def transmit(self, strands: Received, seed: Any = None, *, q: int | None = None) -> Any:
        """Lose `s` strands, put `eps` errors in each of `t` others, and shuffle.

        With `eps=None`, each damaged strand takes from one error to as many as it has symbols.

        Parameters
        ----------
        strands : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            What is sent. It is not changed.
        seed : int or numpy Generator, optional
            Repeats a run, under one version of setcode and numpy.
        q : int, optional
            The size of the alphabet. By default, that of `Strands`; 4 for DNA text; and else the
            least that holds the entries.

        Returns
        -------
        Strands, or under "LM" a 2-D array of int16
            No entry of the array is clamped to the alphabet.

        Examples
        --------
        >>> len(Channel(s=2).transmit(["0011", "0101", "1110"], seed=0))
        1
        """
        sent = _with_alphabet(strands, q)
        if self.s > len(sent):
            raise ParameterError(f"s={shown(self.s)} is more than the {len(sent)} strands sent")
        random = generator(seed)
        order = _permutation(len(sent), random)[self.s :]
        places = random.choice(len(order), min(self.t, len(order)), replace=False)
        hit = sent[order[places]]
        widest = int(hit.lengths.max(initial=0)) + 1
        damaged = [
            Strands.from_words(self._damage(hit[rows].words(), sent.q, random), sent.q)
            for rows in slices(len(hit), BATCH_SYMBOLS // widest)
        ]
        order[places] = len(sent) + np.arange(len(places))
        received = Strands.concatenate([sent, *damaged], sent.q)[order]
        return _signed_table(received) if self.errors == "LM" else received

    def _damage(self, words: Words, q: int, random: np.random.Generator) -> Words:
        lengths = words.lengths
        if self.eps is None:
            counts = np.minimum(random.integers(np.maximum(lengths, 1)) + 1, lengths)
        else:
            counts = np.minimum(lengths, min(self.eps, len(words.symbols)))
        places = np.flatnonzero(_choose_places(words, counts, random))
        symbols = words.symbols.copy()
        if self.errors == "LM":
            steps = random.integers(-self.k_minus, self.k_plus, len(places), np.int16)
            symbols[places] += steps + (steps >= 0)
            return Words(symbols, words.offsets)
        # An error replaces a symbol by none, by another one, or by itself and a new one.
        low, high = {"D": (0, 0), "S": (1, 1), "L": (0, 2)}[self.errors]
        copies = random.integers(low, high + 1, len(places))
        deleted, changed, doubled = (places[copies == count] for count in range(3))
        symbols[changed] = (symbols[changed] + random.integers(1, q, len(changed))) % q
        inserted = doubled + random.integers(2, size=len(doubled))
        symbols = np.insert(symbols, inserted, random.integers(q, size=len(inserted)))
        symbols = np.delete(symbols, deleted + np.searchsorted(inserted, deleted, "right"))
        gained, lost = (np.searchsorted(where, words.offsets) for where in (doubled, deleted))
        return Words(symbols, words.offsets + gained - lost)


def generator(seed: Any) -> np.random.Generator:
    """A random generator for simulation. Never for a format: its streams may change."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ParameterError(f"seed={shown(seed)} must be None or an integer >= 0") from None


def _choose_places(words: Words, counts: I64, random: np.random.Generator) -> Flags:
    """Marks counts[i] places of word i, uniformly: Floyd's sampling, on all words at once."""
    chosen = np.zeros(len(words.symbols), np.bool_)
    starts, ends = words.offsets[:-1], words.offsets[1:]
    if counts.max(initial=0) > len(words):
        for start, end, count in zip(starts, ends, counts, strict=True):
            chosen[start + random.choice(end - start, count, replace=False)] = True
        return chosen
    for left in range(int(counts.max(initial=0)), 0, -1):
        active = counts >= left
        last = ends[active] - left
        pick = random.integers(starts[active], last + 1)
        chosen[np.where(chosen[pick], last, pick)] = True
    return chosen


def _with_alphabet(strands: Received, q: int | None) -> Strands:
    if q is not None:
        return Strands(strands, q)
    if isinstance(strands, Strands):
        return strands
    if isinstance(strands, np.ndarray) and strands.dtype.kind in "iub":
        return Strands(strands, max(int(integer_array("strands", strands).max(initial=0)) + 1, 2))
    rows = list(strands) if isinstance(strands, Iterator) else strands
    read = Strands(rows)
    if read.well_formed(int(read.lengths.max(initial=0))).all():
        return read
    largest = max(int(read[batch].words().symbols.max(initial=0)) for batch in read.batches())
    return read if largest < read.q else Strands(rows, max(largest + 1, 4))


def _permutation(count: int, random: np.random.Generator) -> I64:
    """numpy's shuffle cannot be interrupted, so a long one is a sort of random keys."""
    if count <= _LONGEST_SHUFFLE:
        return random.permutation(count)
    keys = np.empty(count, np.uint64)
    for piece in slices(count, _LONGEST_SHUFFLE):
        keys[piece] = random.integers(1 << 46, size=len(keys[piece]))
    return sort(keys)[1].astype(np.int64)


def _signed_table(strands: Strands) -> I16:
    length = int(strands.lengths[0]) if len(strands) else 0
    if (strands.lengths != length).any():
        raise ParameterError('errors="LM" needs strands of one length')
    table = np.empty((len(strands), length), np.int16)
    for rows in strands.batches():
        table[rows] = strands[rows].words().symbols.reshape(table[rows].shape)
    return table
