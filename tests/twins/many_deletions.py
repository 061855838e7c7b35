"""`DeletionCode` with t > 1 as its format states it, on text and Python's integers."""

import math
from fractions import Fraction
from itertools import combinations, count
from typing import NamedTuple

from tests.twins import indel
from tests.twins.field import check_values, power_sums
from tests.twins.format import binary, splitmix, unpack, xor
from tests.twins.indel import ceil_log2


class Plan(NamedTuple):
    message_bits: int
    m: int
    P: int
    K: int
    z: int
    universe: int
    widths: list
    share: int
    plain_bits: int


def plans(M, L, t, q, widest_field=64):
    b = q // 2
    for m in range(2, (ceil_log2(M) + 8) // b + 1):
        for P in range(max(m, 3), min(63 // b + 1, L)):
            U = (q**m - m * (q - 1) - 1) * q ** (P - m)
            confusable = (q + (P - 1) * (q - 1)) * q ** (P - 1) * (q - 1) * P
            if (f := Fraction(3 * math.comb(M, 2) * confusable, U**2)) < Fraction(1, 2):
                break
        else:
            continue
        z = next(z for z in count() if f**2**z < Fraction(1, 2**64))
        v = ceil_log2(indel.vt_modulus(L - P, q))
        widths, log_M = [P * b + v], ceil_log2(M)
        if widths[0] > widest_field:
            low = max(min(log_M + 1 - v, P * b - 2 * log_M - 4), 0)
            widths, z = [P * b - low, max(v, log_M + 1)], z + 1
        for K in range(1, M):
            share = indel.code_form(L - m, 1, q)[1] - ceil_log2(K)
            if (payload := K * share - min(t, M - K) * sum(widths)) >= 0:
                plain_bits = (M - K) * (L - P) * b + payload - z
                bits = math.comb(U, M - K).bit_length() - 1 + plain_bits
                if plain_bits >= 0:
                    yield Plan(bits, m, P, K, z, U, widths, share, plain_bits)
                break


def best_plan(M, L, t, q, widest_field=64):
    return max(plans(M, L, t, q, widest_field), key=lambda plan: plan.message_bits, default=None)


def word_of(text, q):
    return indel.to_word(list(map(int, text)), q)


def address_of(rank, m, P, q):
    """The mark and the starts one substitution from it are passed over."""
    start, rest = divmod(rank, q ** (P - m))
    starts = (word_of(binary(number, m * q // 2), q) for number in range(q**m))
    clear = [word for word in starts if word.count(q - 1) < m - 1]
    return clear[start] + word_of(binary(rest, (P - m) * q // 2), q)


def sketch(elements, width, capacity):
    return power_sums(width, dict.fromkeys(elements, 1), 2 * capacity)[1::2]


def encode(message, M, L, t, q, widest_field=64):
    _, m, P, K, z, U, widths, share, plain_bits = best_plan(M, L, t, q, widest_field)
    n, B, V = M - K, (L - P) * q // 2, indel.vt_modulus(L - P, q)
    low = max(P * q // 2 - widths[0], 0)
    for salt in count():
        ranks, _, plain = unpack(xor(message, splitmix(salt, len(message))), n, U, [], plain_bits)
        addresses = [address_of(rank, m, P, q) for rank in ranks]
        numbers = [indel.number_of(address, q) for address in addresses]
        pairs = combinations([indel.deletions({a}) for a in addresses], 2)
        if len({a >> low for a in numbers}) == n and not any(a & b for a, b in pairs):
            break
    plain += binary(salt, z)
    bodies = [word_of(plain[i * B :][:B], q) for i in range(n)]
    syndromes, c = [indel.vt_syndrome(body, q) for body in bodies], min(t, n)
    if len(widths) == 1:
        columns = [
            sketch([a * V + v + 1 for a, v in zip(numbers, syndromes, strict=True)], *widths, c)
        ]
    else:
        rests = {i: numbers[i] % 2**low << ceil_log2(V) | syndromes[i] for i in range(n)}
        columns = [
            sketch([(a >> low) + 1 for a in numbers], widths[0], c),
            check_values(widths[1] if c > 1 else 64, rests, range(n, n + c)),
        ]
    rows = zip(*columns, strict=True)
    shared = "".join("".join(map(binary, row, widths)) for row in rows) + plain[n * B :]
    tails = [binary(k, ceil_log2(K)) + shared[k * share :][:share] for k in range(K)]
    marked = [(q - 1,) * m + indel.encode(list(map(int, tail)), L - m, 1, q) for tail in tails]
    return [address + body for address, body in zip(addresses, bodies, strict=True)] + marked
