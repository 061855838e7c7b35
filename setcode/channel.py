"""The (s, t, ε) channel: what a code promises to correct, and a simulator for it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from setcode._checks import choice, integer, integer_array, shown
from setcode._parallel import slices
from setcode._types import I16, I64, Flags, Received
from setcode.errors import ParameterError
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS, Words

MAX_MAGNITUDE = 255


@dataclass(frozen=True)
class Channel:
    """At most `s` strands are lost and `t` damaged, with at most `eps` errors in each.

    `eps=None` allows any damage. `errors` is "S" (substitutions), "D" (deletions), "L"
    (substitutions, insertions and deletions) or "LM" (an entry moves by −k_minus … +k_plus).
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
        Returns `Strands`; under LM, an int16 array with no entry clamped. `q` is needed only for
        input other than `Strands`, where it defaults to 4 for ACGT text, and else to the least
        alphabet that holds the entries.
        """
        sent = _with_alphabet(strands, q)
        if self.s > len(sent):
            raise ParameterError(f"s={shown(self.s)} is more than the {len(sent)} strands sent")
        random = generator(seed)
        order = random.permutation(len(sent))[self.s :]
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
    rows = (
        list(strands) if hasattr(strands, "__iter__") and not isinstance(strands, str) else strands
    )
    for size in (2, 4):
        candidate = Strands(rows, size)
        if (
            not (symbols := candidate.words().symbols).size
            or 0 <= symbols.min() <= symbols.max() < size
        ):
            return candidate
    return Strands(rows, max(int(symbols.max()) + 1, 4))


def _signed_table(strands: Strands) -> I16:
    length = int(strands.lengths[0]) if len(strands) else 0
    if (strands.lengths != length).any():
        raise ParameterError('errors="LM" needs strands of one length')
    table = np.empty((len(strands), length), np.int16)
    for rows in strands.batches():
        table[rows] = strands[rows].words().symbols.reshape(table[rows].shape)
    return table
