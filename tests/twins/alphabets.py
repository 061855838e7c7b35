"""Edition 2 of `SequenceCode` and `LimitedMagnitudeCode`, from the format's specification."""

import math
from itertools import combinations, count

from tests.twins import bch
from tests.twins.format import binary, splitmix, tags_of, unpack, with_checks, xor


def groups_of(n, q):
    """(symbols, bits taken in) for each group, first to last; and the radix of the head."""
    b = (q - 1).bit_length()
    size = max(g for g in range(65) if g * b <= 64 and q**g < 2**64)
    radix, groups = 1, []
    for start in reversed(range(0, n, size)):
        radix *= q ** (symbols := min(size, n - start))
        shift = max(radix.bit_length() - 60, 0)
        radix >>= shift
        groups.append((symbols, shift))
    return groups[::-1], radix


def shape(n, q):
    """The radix of the head, and the bits of the tail."""
    groups, radix = groups_of(n, q)
    return radix, sum(shift for _, shift in groups)


def spell(head, tail, n, q):
    word = []
    for symbols, shift in groups_of(n, q)[0]:
        head, value = divmod(head << shift | int("0" + tail[:shift], 2), q**symbols)
        word += [value // q**place % q for place in reversed(range(symbols))]
        tail = tail[shift:]
    assert not head
    return word


def spell_row(row, n, q):
    head_bits = len(row) - shape(n, q)[1]
    return spell(int(row[:head_bits], 2), row[head_bits:], n, q)


def universe_of(A, n, q, bits):
    """How many addresses of A bits a row of `bits` bits can start with."""
    radix, tail_bits = shape(n, q)
    return min(radix << tail_bits >> bits - A, 2**A)


def tagged_prefixes(message, M, delta, A, T, universe, room):
    runs = [(2**T - 1, M - 2 * delta - 1), ((2**T - 1) // (2 * delta + 1), 1)] if T else []
    addresses, digits, rest = unpack(message, M, universe, runs, room)
    tags = tags_of(addresses, digits[0], digits[1][0], delta, T) if T else [0] * M
    return [binary(a, A) + binary(u, T) for a, u in zip(addresses, tags, strict=True)], rest


def interval_prefixes(message, M, delta, A, universe, room):
    def radix_at(m):
        return min(2**m, (universe - delta * 2**m) // (M - delta))

    least = max((universe // M).bit_length() - 1, (M - 1).bit_length() if delta > 1 else 1)
    m = max(least, least + 1, key=radix_at)
    _, (digits,), rest = unpack(message, 0, 0, [(radix_at(m), M - delta)], room)
    offsets = with_checks([binary(digit, m) for digit in digits], delta)
    lengths = [radix_at(m)] * (M - delta) + [2**m] * delta
    return [binary(sum(lengths[:row]) + int(offsets[row], 2), A) for row in range(M)], rest


def sequence_strands(message, M, L, q, delta, scheme, bits, A, T):
    B, universe = bits - A - T, universe_of(A, L, q, bits)
    if scheme == "tags":
        prefixes, rest = tagged_prefixes(message, M, delta, A, T, universe, B * (M - delta))
    else:
        prefixes, rest = interval_prefixes(message, M, delta, A, universe, B * (M - delta))
    bodies = with_checks([rest[row * B : row * B + B] for row in range(M - delta)], delta)
    rows = list(map(str.__add__, prefixes, bodies))
    if q.bit_count() > 1:
        return [spell_row(row, L, q) for row in rows]
    return [[int(row[i : i + bits // L], 2) for i in range(0, bits, bits // L)] for row in rows]


def limited_magnitude_strands(message, M, L, q, t, eps, k_plus, k_minus, P):
    n, (radix, tail_bits) = L - P, shape(L - P, q)
    head_bits = math.floor(M * (math.log2(radix) - 2**-36))
    tails, message = message[: M * tail_bits], message[M * tail_bits :]
    _, (heads,), _ = unpack(message[:head_bits], 0, 0, [(radix, M)], 0)
    bodies = [
        spell(head, tails[row * tail_bits : (row + 1) * tail_bits], n, q)
        for row, head in enumerate(heads)
    ]

    def syndrome(body, w):
        return "".join(binary(c, w) for c in bch.best_syndrome([x % 2**w for x in body], eps, w))

    least = min((k_plus + k_minus).bit_length(), (q - 1).bit_length())
    widths = [w for w in (least, 2, 4, 8) if w >= least]
    w = min(widths, key=lambda w: len(syndrome(bodies[0], w)))
    table = [syndrome(body, w).zfill((M + 2 * t - 1).bit_length()) for body in bodies]
    carried = message[head_bits:] + "".join(with_checks(table, 2 * t)[M:])

    radix, tail_bits = shape(P, q)
    bits = (radix - 1).bit_length() + tail_bits
    A = min(bits // 2, bits - tail_bits)
    reach = 2 * max(k_plus, k_minus)
    ball = sum(math.comb(P, e) * min(q - 1, 2 * reach) ** e for e in range(2 * eps + 1))
    z = next(z for z in count() if (3 * math.comb(M, 2) * ball / q**P) ** 2**z < 2**-64)
    for salt in count():
        salted = xor(carried, splitmix(salt, len(carried))) + binary(salt, z)
        rows, _ = tagged_prefixes(salted, M, 2 * t, A, bits - A, universe_of(A, P, q, bits), 0)
        prefixes = [spell_row(row, P, q) for row in rows]
        gaps = (
            [abs(x - y) for x, y in zip(*pair, strict=True)] for pair in combinations(prefixes, 2)
        )
        if all(sum(map(bool, gap)) > 2 * eps or max(gap) > reach for gap in gaps):
            return list(map(list.__add__, prefixes, bodies))
    raise AssertionError
