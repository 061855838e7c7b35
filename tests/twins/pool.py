"""docs/reference/formats.md, followed with strings of bits. It uses nothing of setcode."""

import hashlib
from itertools import count

MARKER = "TCAGCATCGTGA"
FIRST_KEYS = (0xD24DB89E3779B97F, 0x5E7C0D)


def u64(number):
    return number.to_bytes(8)


def bits_of(strand):
    return "".join(f"{'ACGT'.index(letter):02b}" for letter in strand)


def letters_of(bits):
    return "".join("ACGT"[int(bits[at : at + 2], 2)] for at in range(0, len(bits), 2))


def xor(bits, mask):
    return "".join("01"[one != other] for one, other in zip(bits, mask, strict=False))


def word(seed, index):
    z = (seed + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def remainder(bits):
    value = 0
    for bit in bits:
        value = value << 1 | int(bit)
        if value >> 24:
            value ^= 0x1864CFB
    return value


def body_mask(seed, header):
    stream = word(seed, int(header, 2))
    return "".join(f"{word(stream, i):064b}" for i in range(32))[len(header) :]


def write_strand(header, body, seed, residue):
    header = xor(header, f"{seed:064b}")
    bits = header + xor(body, body_mask(seed, header))
    return letters_of(f"{bits}{remainder(bits + '0' * 24) ^ residue:024b}")


def read_strand(strand, header_bits, seed, residue):
    """The header and the body, or None if the check fails."""
    bits = bits_of(strand)
    if remainder(bits) != residue:
        return None
    header, body = bits[:header_bits], bits[header_bits:-24]
    return xor(header, f"{seed:064b}"), xor(body, body_mask(seed, header))


def second_keys(first_half):
    H = hashlib.sha256(u64(int(first_half, 2))).digest()
    return 0xD24DB8 << 40 | int.from_bytes(H[3:8]), int.from_bytes(H[:3]) | 1


def descriptor_strands(*, version=1, L=150, key=0, M=16, size=1, K=8, copies=6):
    """Two records a strand and no filler, for any numbers that fit the fields."""
    first, second = f"{version:06b}{L:010b}{key:032b}{M - 1:014b}", f"{size:048b}{K - 1:014b}"
    return [
        write_strand(f"{2 * j:034b}", first, *FIRST_KEYS)
        + write_strand(f"{2 * j + 1:034b}", second, *second_keys(first))
        for j in range(copies)
    ]


def read_parameters(strands):
    records = [s[at : at + 60] for s in strands for at in (0, 60) if s.startswith(MARKER, at)]

    def half(keys):
        return next(filter(None, (read_strand(r, 34, *keys) for r in records)))[1]

    first = half(FIRST_KEYS)
    second = half(second_keys(first))
    assert int(first[:6], 2) == 1
    L, key, M = int(first[6:16], 2), int(first[16:48], 2), int(first[48:], 2) + 1
    return L, int(second[:48], 2), M, int(second[48:], 2) + 1, key


def derive(L, size, M, K, key):
    """A, b, C and the identity."""
    A = (M - 1).bit_length()
    for b in count():
        C = K * (2 * L - 24 - b - A) // 8 - 24
        if C * 2**b >= max(size, 1):
            return A, b, C, hashlib.sha256(b"".join(map(u64, (L, size, M, K, key)))).digest()


def read_bodies(strands):
    """By header."""
    A, b, _, identity = derive(*read_parameters(strands))
    seed, residue = int.from_bytes(identity[:8]), int.from_bytes(identity[8:11]) | 1
    rows = filter(None, (read_strand(strand, b + A, seed, residue) for strand in strands))
    return {int(header, 2): body for header, body in rows}


def decode(strands):
    """The file in a pool with no strand lost."""
    _, size, _, K, key = parameters = read_parameters(strands)
    A, _, C, identity = derive(*parameters)
    bodies = read_bodies(strands)
    data, file_digests = b"", set()
    for n in range(-(-max(size, 1) // C)):
        bits = "".join(bodies[n << A | i] for i in range(K))
        assert "1" not in bits[8 * (C + 24) :]
        message = int(bits[: 8 * (C + 24)], 2).to_bytes(C + 24)
        assert message[-8:] == hashlib.sha256(identity + u64(n) + message[:-8]).digest()[:8]
        data += message[:C]
        file_digests.add(message[C:-8])
    digest = hashlib.sha256(data[:size]).digest()
    assert file_digests == {digest[:16]}
    assert key == int.from_bytes(digest[:4])
    assert not any(data[size:])
    return data[:size]
