"""An encoder written from docs/reference/formats.md, on text and Python's integers."""

import math
from itertools import chain, combinations, count

from tests.twins import bch
from tests.twins.field import check_values, power_sums


def binary(value, width):
    assert 0 <= value < 1 << width
    return format(value, f"0{width}b") if width else ""


def unrank(rank, size):
    elements = []
    for k in range(size, 0, -1):
        low, high = k - 1, 1 << 64
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if math.comb(middle, k) <= rank else (low, middle)
        elements.append(low)
        rank -= math.comb(low, k)
    return elements[::-1]


def widths_of(radices):
    gauge = 1 << 63
    for radix in radices:
        width = (gauge * radix).bit_length() - 64
        gauge = gauge * radix >> width
        yield width


def subset_of(draws, universe):
    """The elements, ascending, and the swaps."""
    slots = []
    for k, draw in enumerate(draws):
        slots = [universe - len(draws) + k if value == draw else value for value in slots] + [draw]
    order, swaps = sorted(range(len(slots)), key=slots.__getitem__), []
    for k in reversed(range(len(slots))):
        at = order.index(k)
        order[at] = order[k]
        order.pop()
        swaps.append(at)
    return sorted(slots), swaps[::-1]


def unpack(message, size, universe, runs, rest_bits):
    """(elements, the digits of each run, the bits left over)."""
    head = len(message) - rest_bits
    ways = math.comb(universe, size) * math.prod(radix**length for radix, length in runs)
    if head == 0 or ways == 2 or len(message) < 40 + size * (universe - 1).bit_length():
        number, digits = int("0" + message[:head], 2), [[] for _ in runs]
        for run, (radix, length) in zip(digits, runs, strict=True):
            for _ in range(length):
                number, digit = divmod(number, radix)
                run.append(digit)
        return unrank(number, size), digits, message[head:]

    state, stack = int(message[:40], 2), message[40:]

    def split(radices):
        nonlocal state, stack
        for radix, width in zip(radices, widths_of(radices), strict=True):
            taken, stack = stack[:width], stack[width:]
            state, digit = divmod(state << len(taken) | int("0" + taken, 2), radix)
            yield digit

    elements, swaps = subset_of(list(split(range(universe - size + 1, universe + 1))), universe)
    for k, width in reversed(list(enumerate(widths_of(range(1, size + 1))))):
        state, spilled = divmod(state * (k + 1) + swaps[k], 1 << width)
        stack = binary(spilled, width) + stack
    digits = [list(split([radix] * length)) for radix, length in runs]
    return elements, digits, binary(state, rest_bits - len(stack)) + stack


def tags_of(addresses, plain, digit, delta, T):
    checks = addresses[len(plain) + 1 :]
    for pivot in count(1 + digit * (2 * delta + 1)):
        tags = [value + 1 for value in plain] + [pivot]
        tags += check_values(T, dict(zip(addresses, tags, strict=False)), checks)
        if all(tags):
            return tags
    raise AssertionError


def with_checks(bodies, delta):
    width, rows = len(bodies[0]), len(bodies)
    columns, checks, start = -(-width // 64), [""] * delta, 0
    for column in range(columns):
        m = width // columns + (column < width % columns)
        word = {row: int(body[start : start + m], 2) for row, body in enumerate(bodies)}
        values = check_values(m if delta > 1 else 64, word, range(rows, rows + delta))
        checks = [check + binary(value, m) for check, value in zip(checks, values, strict=True)]
        start += m
    return bodies + checks


def prefixes_of(message, M, delta, scheme, A, T, room, indel_code):
    """(the prefixes, the header, the plain bits), where the bodies have `room` for the last two."""
    if scheme == "index":
        return [binary(row, A) for row in range(M)], "", message
    runs = [(2**T - 1, M - 2 * delta - 1), ((2**T - 1) // (2 * delta + 1), 1)] if T else []
    addresses, digits, rest = unpack(message, M, 2**A, runs, room - getattr(indel_code, "n", 0))
    tags = tags_of(addresses, digits[0], digits[1][0], delta, T) if T else [0] * M
    header = ""
    if indel_code:
        sums = power_sums(A + 1, {2**A + address: 1 for address in addresses}, 2 * delta)[1::2]
        sketch = "".join(binary(value, A + 1) for value in sums).ljust(indel_code.message_bits, "0")
        header = "".join(map(str, indel_code.encode([list(map(int, sketch))])[0]))
    prefixes = [binary(a, A) + binary(u, T) for a, u in zip(addresses, tags, strict=True)]
    return prefixes, header, rest


def filled(widths, header, rest):
    bodies = []
    for row, width in enumerate(widths):
        first = header[row : row + 1]
        bodies.append(first + rest[: width - len(first)])
        rest = rest[width - len(first) :]
    assert not rest
    return bodies


def sequence_rows(message, M, bits, delta, scheme, A, T, indel_code):
    widths = [bits - A - T] * (M - delta)
    prefixes, header, rest = prefixes_of(message, M, delta, scheme, A, T, sum(widths), indel_code)
    return list(map(str.__add__, prefixes, with_checks(filled(widths, header, rest), delta)))


def xor(a, b):
    return binary(int(a, 2) ^ int(b, 2), len(a))


def splitmix(seed, bits):
    words = []
    for i in range(bits // 64 + 1):
        x = (seed + (i + 1) * 0x9E3779B97F4A7C15) % 2**64
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
        words.append(binary(x ^ x >> 31, 64))
    return "".join(words)[:bits]


def symbols_of(row, b):
    return [int(row[start : start + b], 2) for start in range(0, len(row), b)]


def substitution_rows(message, M, L, b, t, eps, scheme, A, indel_code, s=0):
    T, delta = A if scheme == "tags" else 0, s + 2 * t
    P, B, q = (A + T) // b, L * b - A - T, 2**b
    syndrome_bits = b * bch.check_count(2, L - P, eps)
    tail = max(syndrome_bits, (M - 1).bit_length())
    if s > 1 and B - tail < (M - 1).bit_length():
        tail = B
    ball = sum(math.comb(P, e) * (q - 1) ** e for e in range(2 * eps + 1))
    z = next(z for z in count() if (3 * math.comb(M, 2) * ball / q**P) ** 2**z < 2**-64)
    widths = [B] * (M - delta) + [B - tail] * (2 * t)
    for salt in count():
        salted = xor(message, splitmix(salt, len(message)))
        prefixes, header, rest = prefixes_of(
            salted, M, delta, scheme, A, T, sum(widths) - z, indel_code
        )
        pairs = combinations([symbols_of(prefix, b) for prefix in prefixes], 2)
        if all(sum(map(int.__ne__, *pair)) > 2 * eps for pair in pairs):
            break

    def check_symbol(body):
        planes = [bch.syndrome(body[plane::b], 2, eps) for plane in range(b)]
        syndrome = "".join(str(bit) for symbol in zip(*planes, strict=True) for bit in symbol)
        return body[B - tail : B - syndrome_bits] + syndrome

    bodies = filled(widths, header, rest + binary(salt, z))
    bodies += with_checks([body[: B - tail] for body in bodies], s)[M - s :]
    table = with_checks([check_symbol(body) for body in bodies[: M - delta]], delta)
    for row in range(M - delta, M):
        bodies[row] += table[row][:-syndrome_bits]
        bodies[row] += xor(table[row], check_symbol(bodies[row].ljust(B, "0")))[-syndrome_bits:]
    return list(map(str.__add__, prefixes, bodies))


def limited_magnitude_rows(message, q, residue_code):
    M, L, p = residue_code.M, residue_code.L, residue_code.q
    Q = q // p
    g = max(size for size in range(64) if Q**size <= 2**63)
    sizes = [min(g, L - start) for start in range(0, L, g)] if Q > 1 else []
    runs = [(Q**size, M * sizes.count(size)) for size in dict.fromkeys(sizes)]
    _, digits, rest = unpack(message, 0, 0, runs, residue_code.message_bits)
    digits = chain(*digits)
    rows = residue_code.encode_bits(list(map(int, rest))).words().symbols.reshape(M, L).tolist()
    for group, size in enumerate(sizes):
        for row, digit in zip(rows, digits, strict=False):
            for place in range(size):
                row[group * g + place] += p * (digit // Q ** (size - 1 - place) % Q)
    return rows
