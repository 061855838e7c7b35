"""`pad=True`: the data, the byte 0x80, then zeros (ISO/IEC 7816-4). Stored strands depend on it."""

import numpy as np

from setcode._types import U64
from setcode.errors import DecodeError
from setcode.kernels.bits import BitString

MARK = 0x80
NO_PADDING = (
    "the message has no padding: it was not encoded with pad=True. Decode it with pad=False"
)
NOT_WHOLE_BYTES = (
    "the nearest codeword holds more than whole bytes; if it came from encode_bits, use decode_bits"
)

_SCAN_WORDS = 1 << 14


def mark_end(message: U64, size: int) -> None:
    """Pad a bit string that holds `size` bytes and then zeros."""
    BitString(message, 8 * size).write_int(8, MARK)


def unpadded_size(message: U64) -> int:
    """The bytes before the padding of a bit string; DecodeError if it has none."""
    stop = len(message)
    while stop > _SCAN_WORDS and not message[stop - _SCAN_WORDS : stop].max():
        stop -= _SCAN_WORDS
    start = max(stop - _SCAN_WORDS, 0)
    tail = message[start:stop].astype(np.dtype(">u8")).tobytes().rstrip(b"\0")
    if not tail.endswith(bytes([MARK])):
        raise DecodeError(NO_PADDING)
    return 8 * start + len(tail) - 1
