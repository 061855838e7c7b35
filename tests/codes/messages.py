"""Messages chosen to hurt, and what every decoder owes its caller."""

import numpy as np

from setcode import DecodeError

KINDS = ["zeros", "ones", "repetitive", "random"]


def message(code, kind, seed=0):
    if kind == "random":
        return np.random.default_rng(seed).integers(0, 2, code.message_bits, np.uint8)
    period = {"zeros": [0], "ones": [1], "repetitive": [0, 1, 1]}[kind]
    return np.tile(np.array(period, np.uint8), code.message_bits // len(period) + 1)[
        : code.message_bits
    ]


def sent_if_any(code, received):
    """The codeword that the decoder lands on, or None if it refuses."""
    try:
        return code.encode_bits(code.decode_bits(received))
    except DecodeError:
        return None
