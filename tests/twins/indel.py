"""The deletion hash and the indel codes as docs/reference/formats.md states them."""

from functools import reduce
from itertools import count
from math import comb
from operator import xor

import numpy as np

MASK = 2**64 - 1


def stream_word(seed, index):
    x = seed + (index + 1) * 0x9E3779B97F4A7C15 & MASK
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & MASK
    return x ^ x >> 31


def ceil_log2(number):
    return (number - 1).bit_length()


def bits_of(number, width):
    return [number >> i & 1 for i in reversed(range(width))]


def to_bits(word, q):
    return [bit for symbol in word for bit in bits_of(symbol, q // 2)]


def to_word(bits, q):
    return tuple(
        bits if q == 2 else (2 * a + b for a, b in zip(bits[::2], bits[1::2], strict=True))
    )


def number_of(word, q):
    return reduce(lambda number, symbol: number * q + symbol, word, 0)


def deletions(words):
    return {word[:i] + word[i + 1 :] for word in words for i in range(len(word))}


def insertions(words, q):
    return {(*w[:i], s, *w[i:]) for w in words for i in range(len(w) + 1) for s in range(q)}


def subsequences(word, eps):
    words = {word}
    for _ in range(eps):
        words = deletions(words)
    return words


def ball(word, eps, q):
    """Every word within eps insertions and deletions."""
    words = {word}
    for _ in range(eps):
        words |= deletions(words) | insertions(words, q)
    return words


def confusable(word, eps, q):
    """The other words with a common subsequence of n − eps, as numbers of at most 64 bits."""
    size = q // 2
    numbers = np.array([number_of(short, q) for short in subsequences(word, eps)], np.uint64)
    for length in range(len(word) - eps, len(word)):
        longer = [
            (numbers >> at << size | symbol) << at | numbers & (1 << at) - 1
            for at in range(0, length * size + 1, size)
            for symbol in range(q)
        ]
        numbers = np.concatenate(longer)
    return numbers[numbers != number_of(word, q)]


def distance(a, b):
    """Insertions and deletions, by the table of longest common subsequences."""
    row = [0] * (len(b) + 1)
    for x in a:
        above, row = row, [0]
        for j, y in enumerate(b):
            row.append(above[j] + 1 if x == y else max(above[j + 1], row[j]))
    return len(a) + len(b) - 2 * row[-1]


def residue_of_number(number, size, seed, width):
    weights = (1 << j if j < width else stream_word(seed, j) >> 64 - width for j in range(size))
    return reduce(xor, ((number >> j & 1) * weight for j, weight in enumerate(weights)))


def residue(word, q, seed, width):
    return residue_of_number(number_of(word, q), len(word) * q // 2, seed, width)


def isolated(word, eps, q, seed, width):
    others = residue_of_number(confusable(word, eps, q), len(word) * q // 2, seed, width)
    return residue(word, q, seed, width) not in others


def first_isolating(word, eps, q, width):
    index = next(seed for seed in count() if isolated(word, eps, q, seed, width))
    return index, residue(word, q, index, width)


def vt_modulus(n, q):
    return n + 1 if q == 2 else 4 * n


def vt_syndrome(word, q):
    if q == 4:
        word = [(a - b) % 4 for a, b in zip(word, (*word[1:], 0), strict=True)]
    return sum(i * symbol for i, symbol in enumerate(word, 1)) % vt_modulus(len(word), q)


def vt_encode(bits, n, q, syndrome=0):
    """Lay the message round the check bits, each known by its place and its value there."""
    if q == 2:
        checks = [(2**j, 1) for j in range(n.bit_length())]
    else:
        checks = [(4 ** (j // 2), 2 ** (j % 2)) for j in range(ceil_log2(n))] + [(n, 1), (n, 2)]
    slots = [(place, value) for place in range(1, n + 1) for value in (2, 1) if value < q]
    held = dict(zip((slot for slot in slots if slot not in checks), bits, strict=True))
    lack = syndrome - sum(place * value * bit for (place, value), bit in held.items())
    lack %= vt_modulus(n, q)
    for place, value in reversed(checks):
        held[place, value], lack = divmod(lack, place * value)
    word = to_word([held[slot] for slot in slots], q)
    return word if q == 2 else tuple(sum(word[i:]) % 4 for i in range(n))


def most_confusable(n, eps, q):
    return comb(n, eps) * sum(comb(n, i) * (q - 1) ** i for i in range(eps + 1))


def hash_widths(n, eps, q):
    """(index bits, residue bits)."""
    if eps == 1:
        return 0, ceil_log2(vt_modulus(n, q))
    size = n * q // 2
    widths = ceil_log2(-(-(size + 64) // 3)), ceil_log2(most_confusable(n, eps, q)) + 3
    return (0, size) if n <= eps or size <= min(sum(widths), 64) else widths


def deletion_hash(word, eps, q):
    if eps == 1:
        return vt_syndrome(word, q)
    _, width = hash_widths(len(word), eps, q)
    index, value = first_isolating(word, eps, q, width)
    return index << width | value


def code_form(n, eps, q, repetition=True):
    """(form, message bits, residue bits)."""
    repeated = "repetition", n // (eps + 1) * q // 2, 0
    if n <= eps:
        return repeated
    if eps == 1:
        width = ceil_log2(vt_modulus(n, q))
        other = "vt", n * q // 2 - width, width
    else:
        width = ceil_log2(-(-most_confusable(n, eps, q) * (q - 1) ** eps // q**eps)) + 2
        other = "salted", n * q // 2 - width - 6, width
    return other if other[1] > repeated[1] or not repetition else repeated


def salted_encode(bits, eps, q, width, coset=0):
    for salt in range(64):
        stream = [
            b for i in range(len(bits) // 64 + 1) for b in bits_of(stream_word(2**33 + salt, i), 64)
        ]
        start = [*map(xor, bits, stream), *bits_of(salt, 6)]
        checks = residue(to_word(start + [0] * width, q), q, 2**32, width) ^ coset
        word = to_word(start + bits_of(checks, width), q)
        if isolated(word, eps, q, 2**32, width):
            return word
    return None


def encode(bits, n, eps, q, coset=0):
    form, _, width = code_form(n, eps, q)
    if form == "vt":
        return vt_encode(bits, n, q, coset)
    if form == "salted":
        return salted_encode(bits, eps, q, width, coset)
    symbols = to_word(bits, q)
    return tuple(symbols[min(i // (eps + 1), len(symbols) - 1)] for i in range(n))


def encode_systematic(bits, n, eps, q):
    head = to_word(bits, q)
    value = bits_of(deletion_hash(head, eps, q), sum(hash_widths(len(head), eps, q)))
    room = code_form(n - len(head), eps, q)[1]
    return head + encode(value + [0] * (room - len(value)), n - len(head), eps, q)
