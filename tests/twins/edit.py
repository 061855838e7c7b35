"""`EditCode` as its format states it, and the words one edit from another."""

from tests.twins.indel import deletions, insertions, to_word


def encode(bits, n, q):
    checks = [n, *(2**j for j in reversed(range(n)) if 2**j < n)]
    free = [place for place in range(1, n + 1) if place not in checks]
    held = dict(zip(free, to_word(bits, q), strict=True)) | dict.fromkeys(checks, 0)
    for value in range(1, q // 2 + 1):
        lack = -sum(place for place in free if held[place] & value) % (2 * n)
        for place in checks:
            bit, lack = divmod(lack, place)
            held[place] += bit * value
    return tuple(held[place] for place in range(1, n + 1))


def ball(word, q):
    """Every word within one edit, which may write any symbol below q."""
    changed = {(*word[:i], s, *word[i + 1 :]) for i in range(len(word)) for s in range(q)}
    return changed | deletions({word}) | insertions({word}, q)
