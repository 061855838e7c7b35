"""GF(2^m) and Reed–Solomon codes, from their definitions."""

from functools import cache, reduce
from itertools import combinations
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
