"""Everything that a channel can make of a set, straight from the definition."""

from functools import cache
from itertools import combinations, product


@cache
def damaged(word, channel, q):
    """Every word within the channel's reach of `word`, itself included."""
    eps = len(word) if channel.eps is None else channel.eps
    if channel.errors == "LM":
        moves = product(range(-channel.k_minus, channel.k_plus + 1), repeat=len(word))
        return {
            tuple(map(sum, zip(word, move, strict=True)))
            for move in moves
            if sum(map(bool, move)) <= eps
        }
    reached = {word}
    for _ in range(eps):
        for w in list(reached):
            for i, letter in product(range(len(w) + 1), range(q)):
                if channel.errors != "S":
                    reached.add(w[:i] + w[i + 1 :])
                if channel.errors != "D" and i < len(w):
                    reached.add((*w[:i], letter, *w[i + 1 :]))
                if channel.errors == "L":
                    reached.add((*w[:i], letter, *w[i:]))
    return reached


def ball(strands, channel, q):
    """Every set that may be received."""
    outputs = set()
    for lost in range(min(channel.s, len(strands)) + 1):
        for kept in combinations(strands, len(strands) - lost):
            for hit in combinations(kept, min(channel.t, len(kept))):
                spared = frozenset(kept) - set(hit)
                versions = product(*(damaged(word, channel, q) for word in hit))
                outputs.update(spared.union(version) for version in versions)
    return outputs


def confusable(M, L, channel, q=2):
    """For each set of M words, the sets (itself among them) that can yield the same output."""
    sets = [frozenset(words) for words in combinations(product(range(q), repeat=L), M)]
    senders, neighbours = {}, {strands: set() for strands in sets}
    for strands in sets:
        for output in ball(strands, channel, q):
            senders.setdefault(output, []).append(strands)
    for group in senders.values():
        for strands in group:
            neighbours[strands].update(group)
    return neighbours
