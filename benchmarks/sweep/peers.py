"""Throughput and peak memory beside other libraries, each in a process of its own.

A contender is a function that gives (message, encode, damage, decode). Only encode and decode are
timed, after one call that pays for tables and compilation.
"""

import json
import os
import subprocess
import sys
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import setcode
from benchmarks.memory import peak_bytes
from setcode.bench import timed
from setcode.block import BCH

STRAND_BYTES = 32
RANDOM = np.random.default_rng(0)


def set_code(addresses):
    def contender(strands, lost=0, damaged=0, size=STRAND_BYTES):
        code = setcode.SequenceCode(
            strands, 8 * size, s=lost, t=damaged, errors="S", addresses=addresses
        )
        message = RANDOM.bytes(code.message_bytes)
        return message, code.encode, lambda sent: code.channel.transmit(sent, seed=1), code.decode

    return contender


def survivors(packets, lost):
    return [packets[i] for i in RANDOM.permutation(len(packets))[lost:]]


def leopard(strands, lost, size=STRAND_BYTES):
    import reed_solomon_leopard as rs

    size, count = size - 2, strands - lost  # two bytes number the strand

    def encode(message):
        shards = [message[i : i + size] for i in range(0, len(message), size)]
        return shards + rs.encode(shards, lost)

    def damage(shards):  # the numbers are handed over already parsed
        kept = survivors(list(enumerate(shards)), lost)
        return {i: s for i, s in kept if i < count}, {i - count: s for i, s in kept if i >= count}

    def decode(received):
        shards = received[0] | rs.decode(count, lost, *received)
        return b"".join(map(shards.__getitem__, range(count)))

    return RANDOM.bytes(count * size), encode, damage, decode


def raptor(strands, lost, size=STRAND_BYTES):
    import raptorq

    # A packet has a 4-byte number, and a symbol is a multiple of 8 bytes. Two symbols are spare,
    # since with none decoding now and then fails.
    size, spare = (size - 4) // 8 * 8, 2
    message = RANDOM.bytes((strands - lost - spare) * size)

    def encode(message):
        return raptorq.Encoder.with_defaults(message, size).get_encoded_packets(lost + spare)

    def decode(packets):
        decoder = raptorq.Decoder.with_defaults(len(message), size)
        return next(filter(None, map(decoder.decode, packets)))

    return message, encode, lambda packets: survivors(packets, lost), decode


def scramble_rows(table, damaged):
    table = np.array(table)
    rows = RANDOM.choice(len(table), damaged, replace=False)
    table[rows] = RANDOM.integers(0, 256, table[rows].shape)
    return table


def galois_rs(strands, damaged):
    import galois

    code, size = galois.ReedSolomon(255, 255 - 2 * damaged), STRAND_BYTES - 1

    def encode(message):
        return code.encode(code.field(np.frombuffer(message, np.uint8).reshape(size, -1))).T

    def decode(table):
        return np.asarray(code.decode(code.field(table.T)), np.uint8).tobytes()

    message = RANDOM.bytes((strands - 2 * damaged) * size)
    return message, encode, lambda table: scramble_rows(table, damaged), decode


def reedsolo_rs(strands, damaged):
    import reedsolo

    codec, size = reedsolo.RSCodec(2 * damaged, nsize=strands), STRAND_BYTES - 1

    def encode(message):
        return np.frombuffer(codec.encode(message), np.uint8).reshape(size, strands).T

    def decode(table):
        return codec.decode(table.T.tobytes())[0]

    message = RANDOM.bytes((strands - 2 * damaged) * size)
    return message, encode, lambda table: scramble_rows(table, damaged), decode


# The same shortened BCH code for both: 232 message bits and 16 checks, for two errors.
WORD_BITS, MESSAGE_BYTES = 248, 29


def two_errors(words):
    """Two (rows, columns) pairs, with different columns."""
    first, step = RANDOM.integers(0, WORD_BITS, words), RANDOM.integers(1, WORD_BITS, words)
    return [(np.arange(words), column) for column in (first, (first + step) % WORD_BITS)]


def bit_table(message):
    return np.unpackbits(np.frombuffer(message, np.uint8)).reshape(-1, 8 * MESSAGE_BYTES)


def setcode_bch(words):
    def damage(table):
        for places in two_errors(words):
            table[places] ^= 1
        return table

    code = BCH(WORD_BITS, 2)
    return (
        RANDOM.bytes(words * MESSAGE_BYTES),
        lambda message: code.encode(bit_table(message)),
        damage,
        lambda table: np.packbits(code.decode(table)[0]).tobytes(),
    )


def bchlib_bch(words):
    import bchlib

    code = bchlib.BCH(2, m=8)

    def encode(message):
        parts = (message[i : i + MESSAGE_BYTES] for i in range(0, len(message), MESSAGE_BYTES))
        return [part + code.encode(part) for part in parts]

    def damage(sent):
        table = np.frombuffer(b"".join(sent), np.uint8).reshape(words, -1).copy()
        for rows, columns in two_errors(words):
            table[rows, columns // 8] ^= (1 << columns % 8).astype(np.uint8)
        return [row.tobytes() for row in table]

    def repair(word):
        data, checks = bytearray(word[:MESSAGE_BYTES]), bytearray(word[MESSAGE_BYTES:])
        code.decode(data, checks)
        code.correct(data, checks)
        return data

    return RANDOM.bytes(words * MESSAGE_BYTES), encode, damage, lambda w: b"".join(map(repair, w))


CONTENDERS = {
    "setcode, tags": set_code("tags"),
    "setcode, index": set_code("index"),
    "reed-solomon-leopard": leopard,
    "raptorq": raptor,
    "galois": galois_rs,
    "reedsolo": reedsolo_rs,
    "setcode, BCH": setcode_bch,
    "bchlib": bchlib_bch,
}


def jobs(quick):
    """(title, arguments, contenders). Leopard and a RaptorQ block stop near 60,000 strands."""
    M, words = (500, 200) if quick else (50_000, 100_000)
    ours = ["setcode, tags", "setcode, index"]
    erasure_codes = [*ours, "reed-solomon-leopard", *(["raptorq"] if find_spec("raptorq") else [])]
    long_strands = {"strands": 1000, "lost": 100, "size": 64 if quick else 4096}
    galois = [] if quick else ["galois"]  # it compiles for many seconds, whatever the size
    return [
        (f"{M:,} strands, {M // 10:,} lost", {"strands": M, "lost": M // 10}, erasure_codes),
        ("1,000 long strands, 100 lost", long_strands, erasure_codes),
        # Tags cannot survive the loss of half.
        ("1,000 long strands, 700 lost", long_strands | {"lost": 700}, erasure_codes[1:]),
        ("255 strands, 8 damaged", {"strands": 255, "damaged": 8}, [*ours, *galois, "reedsolo"]),
        (f"{words:,} words, 2 errors each", {"words": words}, ["setcode, BCH", "bchlib"]),
    ]


def measure(quick):
    rows, one_thread = [], os.environ | {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    for title, arguments, names in jobs(quick):
        for name in names:
            command = [sys.executable, "-m", __name__, name, json.dumps(arguments)]
            output = subprocess.run(
                command, check=True, stdout=subprocess.PIPE, env=one_thread
            ).stdout
            version = metadata.version(name) if not name.startswith("setcode") else ""
            rows.append({"job": title, "name": name, "version": version, **json.loads(output)})
    return rows


def forget_peak():
    """Making the test data can take more memory than any library does."""
    Path("/proc/self/clear_refs").write_text("5")


def run(name, arguments):
    message, encode, damage, decode = CONTENDERS[name](**arguments)
    received = damage(encode(message))
    assert decode(received) == message, f"{name} returned the wrong message"
    forget_peak()
    return {
        "message_bytes": len(message),
        "encode": timed(lambda: encode(message))[1].seconds,
        "decode": timed(lambda: decode(received))[1].seconds,
        "peak_bytes": peak_bytes(),
    }


if __name__ == "__main__":
    print(json.dumps(run(sys.argv[1], json.loads(sys.argv[2]))))
