"""Words and edits chosen to hurt a code for insertions and deletions."""

from itertools import product

import numpy as np


def awkward_words(n, q, seed=0):
    """Constant, periodic, half and half, and random."""
    rng = np.random.default_rng(seed)
    patterns = [[0], [q - 1], [0, 1], [0, 0, 1], [0, 0, 1, 1], list(range(q)), [q - 1, 0, 1]]
    words = [np.resize(pattern, n) for pattern in patterns]
    words += [np.arange(n) >= n // 2, rng.integers(0, q, n), rng.integers(0, q, n)]
    return np.array(words, np.uint8)


def edited(word, places, symbols):
    """Delete where the symbol is None, and otherwise insert it."""
    word = [int(symbol) for symbol in word]
    for place, symbol in zip(places, symbols, strict=True):
        if symbol is None:
            del word[min(place, len(word) - 1)]
        else:
            word.insert(place, symbol)
    return word


def awkward_edits(word, eps, q, around=()):
    """Each mix of up to eps edits: together, side by side, at both ends, and far apart."""
    n = len(word)
    for edits in range(1, eps + 1):
        spots = [[0, n + eps] * edits, [n + eps, 0] * edits, [n // 5, n // 2, n - 7, 3] * edits]
        for place in (0, n // 2, n + eps, *around):
            spots += [[place] * edits, range(place, place + edits)]
        for places, symbols in product(spots, product((None, 0, q - 1), repeat=edits)):
            yield edited(word, places[:edits], symbols)


def random_edits(word, edits, q, rng):
    symbols = [None if rng.random() < 0.5 else int(rng.integers(q)) for _ in range(edits)]
    return edited(word, rng.integers(0, len(word) + 1, edits), symbols)
