"""GF(2^m) and Reed–Solomon codes, from their definitions."""

from functools import cache, reduce
from itertools import combinations, zip_longest
from operator import xor


def remainder(a, b):
    while a.bit_length() >= b.bit_length():
        a ^= b << (a.bit_length() - b.bit_length())
    return a


def carryless(a, b):
    return reduce(xor, (a << i for i in range(b.bit_length()) if b >> i & 1), 0)


def is_irreducible(f):
    power = 2
    for _ in range((f.bit_length() - 1) // 2):
        power = remainder(carryless(power, power), f)
        a, b = f, power ^ 2
        while b:
            a, b = b, remainder(a, b)
        if a != 1:
            return False
    return True


@cache
def modulus(m):
    """The least irreducible trinomial, or failing that the least pentanomial."""
    for terms in (1, 3):
        for middle in sorted(sum(1 << k for k in ks) for ks in combinations(range(1, m), terms)):
            if is_irreducible(1 << m | middle | 1):
                return 1 << m | middle | 1
    raise AssertionError(m)


def multiply(m, a, b):
    return remainder(carryless(a, b), modulus(m))


def power(m, a, exponent):
    result = 1
    for bit in bin(exponent)[2:]:
        result = multiply(m, multiply(m, result, result), a if bit == "1" else 1)
    return result


def power_sums(m, word, count):
    """Of a word given as {point: value}."""
    return [
        reduce(xor, (multiply(m, value, power(m, point, j)) for point, value in word.items()), 0)
        for j in range(count)
    ]


def check_values(m, word, points):
    """The values at `points` that make the first power sums zero, by Lagrange's formula."""

    def product(x, but):
        return reduce(lambda p, a: multiply(m, p, x ^ a), (a for a in points if a != but), 1)

    return [
        multiply(
            m,
            reduce(xor, (multiply(m, value, product(x, at)) for x, value in word.items()), 0),
            power(m, product(at, at), 2**m - 2),
        )
        for at in points
    ]


def berlekamp_massey(m, sequence):
    """Massey's algorithm as printed: the L + 1 coefficients of the connection polynomial."""
    current, previous, length, gap, last = [1], [1], 0, 1, 1
    for n in range(len(sequence)):
        discrepancy = reduce(xor, (multiply(m, c, sequence[n - i]) for i, c in enumerate(current)))
        if discrepancy:
            factor = multiply(m, discrepancy, power(m, last, 2**m - 2))
            change = [0] * gap + [multiply(m, factor, b) for b in previous]
            updated = [c ^ d for c, d in zip_longest(current, change, fillvalue=0)]
            if 2 * length <= n:
                previous, length, gap, last = current, n + 1 - length, 0, discrepancy
            current = updated
        gap += 1
    return current


def polynomial_product(m, a, b):
    product = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            product[i + j] ^= multiply(m, x, y)
    return product


def roots(m, coefficients):
    """By trying every element."""
    return [
        x
        for x in range(2**m)
        if not reduce(lambda value, c: multiply(m, value, x) ^ c, reversed(coefficients), 0)
    ]


def trace(m, a):
    """x² + x + a is irreducible if this is 1."""
    return reduce(lambda total, _: multiply(m, total, total) ^ a, range(m), 0)
