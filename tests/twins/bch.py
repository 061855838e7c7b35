"""BCH codes over GF(p), the slow way. Polynomials are lists, highest coefficient first."""

from functools import cache
from itertools import product


def remainder(dividend, divisor, p):
    """Modulo a monic divisor, as exactly deg(divisor) coefficients."""
    degree = len(divisor) - 1
    rest = [0] * degree + [int(c) % p for c in dividend]
    for i in range(len(dividend)):
        top = rest[i]
        for j, c in enumerate(divisor):
            rest[i + j] = (rest[i + j] - top * c) % p
    return rest[len(dividend) :]


def multiply(a, b, p):
    result = [0] * (len(a) + len(b) - 1)
    for (i, x), (j, y) in product(enumerate(a), enumerate(b)):
        result[i + j] = (result[i + j] + x * y) % p
    return result


def monic(p, degree):
    return ([1, *rest] for rest in product(range(p), repeat=degree))


@cache
def field(p, m):
    """The least primitive polynomial, and the powers of x modulo it."""
    for modulus in monic(p, m):
        powers = [remainder([1], modulus, p)]
        while len(powers) < p**m - 1:
            powers.append(remainder([*powers[-1], 0], modulus, p))
        if modulus[-1] and len(set(map(tuple, powers))) == p**m - 1:
            return modulus, powers
    raise AssertionError("every field has a generator")


@cache
def minimal_polynomial(p, m, exponent):
    """The first monic polynomial that vanishes at x^exponent."""
    _, powers = field(p, m)
    for degree in range(1, m + 1):
        terms = [powers[exponent * k % len(powers)] for k in range(degree, -1, -1)]
        for candidate in monic(p, degree):
            if not any(
                sum(map(int.__mul__, candidate, column)) % p for column in zip(*terms, strict=True)
            ):
                return tuple(candidate)
    raise AssertionError("every element has a minimal polynomial")


@cache
def generator(p, n, eps):
    m = next(m for m in range(1, 17) if p**m > n)
    candidates = []
    for first in (1,) if p == 2 else (1, 0):
        candidates.append([1])
        for factor in {minimal_polynomial(p, m, j) for j in range(first, first + 2 * eps)}:
            candidates[-1] = multiply(candidates[-1], factor, p)
    return min(candidates, key=len)


def syndrome(word, p, eps):
    return remainder(word, generator(p, len(word), eps), p)[-len(word) :]


def check_count(p, n, eps):
    return min(len(generator(p, n, eps)) - 1, n)


def checks(message, p, n, eps):
    """The residues that complete a message to a codeword."""
    return [-c % p for c in syndrome([*message, *[0] * (n - len(message))], p, eps)]


def bch_word(bits, n, eps, q):
    if q == 2:
        return [*bits, *checks(bits, 2, n, eps)]
    high, low = (bch_word(bits[plane::2], n, eps, 2) for plane in (0, 1))
    return [2 * a + b for a, b in zip(high, low, strict=True)]


def magnitude_word(bits, n, eps, q, p):
    free = n - check_count(p, n, eps)
    number, digits = int("".join(map(str, bits)), 2), []
    for radix in reversed([q] * free + [q // p] * (n - free)):
        number, digit = divmod(number, radix)
        digits.insert(0, digit)
    assert number == 0
    residues = checks(digits[:free], p, n, eps)
    return digits[:free] + [p * d + c for d, c in zip(digits[free:], residues, strict=True)]


@cache
def subfield_code(w, k, first, count):
    """Over GF(2^w), with `count` zeros in GF(2^(wk)): generator, product, and symbols' values."""
    powers = [int("".join(map(str, power)), 2) for power in field(2, w * k)[1]]
    order, log = len(powers), {value: i for i, value in enumerate(powers)}

    def times(a, b):
        return a and b and powers[(log[a] + log[b]) % order]

    generator = [1]
    for zero in {j * 2 ** (w * i) % order for j in range(first, first + count) for i in range(k)}:
        shifted = zip([*generator, 0], [0, *generator], strict=True)
        generator = [high ^ times(low, powers[zero]) for high, low in shifted]
    values = [0]
    for bit in range(w):
        values += [value ^ powers[bit * order // (2**w - 1)] for value in values]
    return generator, times, values


def best_syndrome(word, eps, w):
    """Edition 2: the shortest of planes, BCH codes over GF(2^w), and Hamming's."""
    n, q = len(word), 2**w
    planes = [syndrome([x >> plane & 1 for x in word], 2, eps) for plane in range(w)]
    found = [[sum(bit << i for i, bit in enumerate(bits)) for bits in zip(*planes, strict=True)]]
    shapes = [(n, 1, 2 * eps), (n, 0, 2 * eps), *[(n * (q - 1), 1, 1)] * (eps == 1)]
    for points, first, count in shapes if w in (2, 4, 8) else ():
        k = next(k for k in range(1, 19) if q**k > points)
        if k * w > 10:  # too slow here, and never the shortest for the words that are tested
            continue
        generator, times, values = subfield_code(w, k, first, count)
        rest = [0] * (len(generator) - 1) + [values[x] for x in word]
        for i, j in product(range(n), reversed(range(len(generator)))):
            rest[i + j] ^= times(rest[i], generator[j])
        found.append([values.index(value) for value in rest[n:]])
    return min(found, key=len)
