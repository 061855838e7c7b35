"""Pool format 2, followed line by line from its specification. It uses nothing of setcode."""

import hashlib
from itertools import count, pairwise

from tests.twins.pool import FIRST_KEYS, bits_of, read_strand, second_keys, u64, word, xor

MARKERS = ("TCAGCATCGTGA", "ACTCTGTGTCTC", "GCTCTATCGCTA", "CAATACCGCCAA")
# Each field's width, or in brackets the width of its length.
FIELDS = {
    "pairs": 2, "L": 10, "key": 20, "c - 8": 5, "size": [6], "M - 1": [4], "M - K": [4],
    "first": 5, "run": [4], "gc": 7, "at": 7, "m": [4], "spacer": 1, "n": [3], "g / 4": [4],
    "last": [3], "middle": [3], "gc hundredths": [3], "at hundredths": [3], "inner": [3],
}  # fmt: skip


def mix(z):
    return word(z - 0x9E3779B97F4A7C15, 0)


def remainder(bits, polynomial):
    value, top = 0, 1 << polynomial.bit_length() - 1
    for bit in bits:
        value = value << 1 | int(bit)
        if value & top:
            value ^= polynomial
    return value


def primitive_polynomial(width):
    def times(a, b):
        product = 0
        for place in range(width):
            product ^= (b >> place & 1) * a << place
        return remainder(f"{product:b}", polynomial)

    def x_to_the(exponent):
        power = 1
        for bit in f"{exponent:b}":
            power = times(times(power, power), 1 + int(bit))
        return power

    order, primes = 2**width - 1, []
    rest = order
    for divisor in range(3, 2**16, 2):
        while rest % divisor == 0:
            primes.append(divisor)
            rest //= divisor
    primes += [rest] * (rest > 1)
    for polynomial in count(0x9E3779B97F4A7C15 >> 63 - width | 1, 2):
        if x_to_the(order) == 1 and all(x_to_the(order // prime) != 1 for prime in primes):
            return polynomial


def records_of(strands, keys):
    """Each record's serial and body."""
    starts = ((s, at) for s in strands for at in (0, 1, 60, 61) if s.startswith(MARKERS, at))
    rows = filter(None, (read_strand(s[at : at + 60], 34, *keys) for s, at in starts))
    return [(int(header[24:], 2), body) for header, body in rows]


def unsalted(bits, k):
    return xor(bits[k:], f"{mix(int('0' + bits[:k], 2)):064b}")


def read_fields(strands):
    _, body = records_of(strands, FIRST_KEYS)[0]
    assert int(body[:6], 2) == 2
    k = 7 * int(body[6:8], 2)
    bits = unsalted(body[8:], k)
    parts = 2 + 2 * int(bits[:2], 2)
    others = records_of(strands, second_keys(body[:8] + "0" * k + bits))
    for part in range(1, parts):
        bits += next(unsalted(body, k) for serial, body in others if serial % parts == part)
    bits, fields = bits + "0" * 400, {}
    for name, width in FIELDS.items():
        if isinstance(width, int):
            fields[name], bits = int(bits[:width], 2), bits[width:]
            continue
        size, bits = int(bits[: width[0]], 2), bits[width[0] :]
        fields[name] = 0
        if size:
            fields[name], bits = int("1" + bits[: size - 1], 2), bits[size - 1 :]
    assert fields["inner"] == 0
    assert "1" not in bits
    return fields


def read_content(bits, edges, salts, header_bits, seed):
    """The block number, address and body, from a strand without its check bits."""
    content, stream = "", seed
    for index, ((start, end), width) in enumerate(zip(pairwise(edges), salts, strict=True)):
        segment = bits[2 * start : 2 * end]
        salt, known = int("0" + segment[:width], 2), width
        if index == 0:
            known += header_bits
            content = xor(segment[width:known], f"{seed ^ mix(salt):064b}")
            stream = word(stream, int(segment[:known], 2))
        else:
            stream = word(stream, 2**32 + salt)
        mask = "".join(f"{word(stream, i):064b}" for i in range(len(segment) // 64 + 1))
        content += xor(segment, mask)[known:]
    return content


def decode(strands):
    """The file in a pool with no strand lost and no primers, and the motifs that it avoids."""
    fields = read_fields(strands)
    L, size, key, m, n = (fields[name] for name in ("L", "size", "key", "m", "n"))
    c, M, g = fields["c - 8"] + 8, fields["M - 1"] + 1, 4 * fields["g / 4"]
    K, A = M - fields["M - K"], (M - 1).bit_length()
    first, middle, last = fields["first"], fields["middle"], fields["last"]
    salts = [first] + [middle] * (n - 1) + [last] * (n > 0)
    edges = [0, *(max(g, 32) + i * g for i in range(n)), L]
    for b in count():
        C = K * (2 * L - c - sum(salts) - b - A) // 8 - 24 - m
        if C * 2**b >= max(size, 1):
            break
    numbers = (L, size, M, K, key, c, first, n, g, middle, last)
    identity = hashlib.sha256(b"".join(map(u64, numbers))).digest()
    seed, residue = int.from_bytes(identity[:8]), int.from_bytes(identity[8:12]) >> 32 - c | 1
    polynomial = 0x1864CFB if (c, sum(salts)) == (24, 0) else primitive_polynomial(c)

    bodies = {}
    for strand in strands:
        if not strand.startswith(MARKERS, fields["spacer"]):
            assert remainder(bits_of(strand), polynomial) == residue
            content = read_content(bits_of(strand)[:-c], edges, salts, b + A, seed)
            bodies[int(content[: b + A], 2)] = content[b + A :]

    data, trailers = b"", set()
    for block in range(-(-max(size, 1) // C)):
        bits = "".join(bodies[block << A | i] for i in range(K))
        assert "1" not in bits[8 * (C + m + 24) :]
        message = int(bits[: 8 * (C + m + 24)], 2).to_bytes(C + m + 24)
        content, seal, variant = message[:-8], message[-8:-1], message[-1:]
        if variant != b"\0":
            mask = hashlib.shake_128(variant).digest(len(content))
            content = bytes(one ^ other for one, other in zip(content, mask, strict=True))
        assert seal == hashlib.sha256(identity + u64(block) + content).digest()[:7]
        data += content[:C]
        trailers.add(content[C:])
    (trailer,) = trailers
    assert trailer[m:] == hashlib.sha256(data[:size]).digest()[:16]
    assert not any(data[size:])
    motifs = "".join(" ACMGRSVTWYHKDBN"[int(digit, 16)] for digit in trailer[:m].hex())
    return data[:size], motifs.split()
