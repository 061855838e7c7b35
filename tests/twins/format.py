"""An encoder written from docs/format.md, on text and Python's integers."""

import math
from itertools import count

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
    if head == 0 or len(message) < 40 + size * (universe - 1).bit_length():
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


def encode(message, M, bits, delta, scheme, A, T=0, indel_code=None):
    """The rows of a SequenceCode, as text."""
    B, n = bits - A - T, indel_code.n if indel_code else 0
    rest_bits = (M - delta) * B - n
    runs = [(2**T - 1, M - 2 * delta - 1), ((2**T - 1) // (2 * delta + 1), 1)] if T else []
    if scheme == "index":
        addresses, rest = range(M), message
    else:
        addresses, digits, rest = unpack(message, M, 2**A, runs, rest_bits)
    tags = tags_of(addresses, digits[0], digits[1][0], delta, T) if T else [0] * M
    header = []
    if indel_code:
        sums = power_sums(A + 1, {2**A + address: 1 for address in addresses}, 2 * delta)[1::2]
        sketch = "".join(binary(value, A + 1) for value in sums).ljust(indel_code.message_bits, "0")
        header = indel_code.encode([list(map(int, sketch))])[0]
    bodies = []
    for row in range(M - delta):
        first = str(header[row]) if row < n else ""
        bodies.append(first + rest[: B - len(first)])
        rest = rest[B - len(first) :]
    assert not rest
    rows = zip(addresses, tags, with_checks(bodies, delta), strict=True)
    return [binary(address, A) + binary(tag, T) + body for address, tag, body in rows]
