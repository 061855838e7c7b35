"""`SetCode`: the interface of every code over sets."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import MAX_ALPHABET, MAX_LENGTH, MAX_STRANDS, bit_array, integer
from setcode._counting import ceil_log2, log2_binomial, precise
from setcode._frozen import Frozen
from setcode._native.packing import to_bytes
from setcode._native.symbols import unpack_table
from setcode._parallel import check_workers
from setcode._stages import stage
from setcode._types import U8, U64, Received
from setcode.channel import Channel
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.bits import BitString, from_bytes
from setcode.strands import Strands


class SetCode(Frozen, ABC):
    """Maps each string of `message_bits` bits to a set of M strands of L symbols below q.

    It corrects the worst that `channel` can do. A code is immutable and picklable, and threads may
    share it. One code builds on another through `encode_packed`, `decode_packed` and
    `seconds_estimate`, which are also all that a new construction has to supply.
    """

    M: int
    L: int
    q: int
    channel: Channel
    message_bits: int

    @abstractmethod
    def encode_packed(self, message: U64, workers: int) -> Strands:
        """From a bit string, padded with zeros, which it may overwrite."""

    @abstractmethod
    def decode_packed(self, received: Received, workers: int) -> U64:
        """A new bit string, padded with zeros, whose codeword explains what was received."""

    def seconds_estimate(self) -> float:
        """A rough cost of one encode and decode, so that the planner can pass over a slow code."""
        return self.M * (2e-7 + 1e-9 * self.L * ceil_log2(self.q))

    def _word_count(self) -> int:
        """How many words there are for a strand to be."""
        return int(self.q**self.L)

    @property
    def message_bytes(self) -> int:
        return self.message_bits // 8

    @cached_property
    def redundancy(self) -> float:
        """log2 C(q^L, M) − `message_bits`."""
        with precise():
            return max(float(log2_binomial(self._word_count(), self.M) - self.message_bits), 0.0)

    def encode(self, data: Any, *, workers: int = 1) -> Strands:
        """The strands for a bytes-like object of exactly `message_bytes` bytes."""
        workers = check_workers(workers)
        return self._encode_bytes(_byte_view(data, self.message_bytes), workers)

    def encode_bits(self, bits: ArrayLike, *, workers: int = 1) -> Strands:
        """The strands for an array of exactly `message_bits` zeros and ones."""
        workers = check_workers(workers)
        packed = np.packbits(bit_array("bits", bits, 1, self.message_bits))
        return self._encode_bytes(packed.data, workers)

    def decode(self, received: Received, *, workers: int = 1) -> bytes:
        """The data that was encoded. The strands may come in any order, with repeats."""
        message = self.decode_packed(received, check_workers(workers))
        if BitString(message, 8 * self.message_bytes).read_int(self.message_bits % 8):
            raise DecodeError(
                "the nearest codeword holds more than whole bytes; "
                "if it came from encode_bits, use decode_bits"
            )
        with stage("packing"):
            return to_bytes(message, self.message_bytes)

    def decode_bits(self, received: Received, *, workers: int = 1) -> U8:
        """The `message_bits` zeros and ones that were encoded."""
        message = self.decode_packed(received, check_workers(workers))
        return unpack_table(message[np.newaxis], self.message_bits, 1).reshape(-1)

    def correct(self, received: Received, *, workers: int = 1) -> Strands:
        """The set that was sent, in the order that `encode` gives it."""
        workers = check_workers(workers)
        return self.encode_packed(self.decode_packed(received, workers), workers)

    def _encode_bytes(self, data: memoryview, workers: int) -> Strands:
        with stage("packing"):
            message = from_bytes(data, self.message_bits, workers)
        return self.encode_packed(message, workers)


def check_shape(M: int, L: int, q: int) -> tuple[int, int, int]:
    """M, L and q as ints within the limits, with room for M distinct strands."""
    M, L = integer("M", M, 1, MAX_STRANDS), integer("L", L, 1, MAX_LENGTH)
    q = integer("q", q, 2, MAX_ALPHABET)
    least = next(length for length in range(1, 64) if q**length >= M)
    if least > L:
        raise ParameterError(
            f"M={M} is more than the {q**L} words of length L={L} over q={q}; it needs L >= {least}"
        )
    return M, L, q


def _byte_view(data: Any, size: int) -> memoryview:
    try:
        view = memoryview(data)
    except (TypeError, ValueError):
        raise ParameterError(f"data must be bytes-like, not {type(data).__name__}") from None
    if "O" in view.format:
        raise ParameterError("data must be bytes-like, not an array of objects")
    if view.nbytes != size:
        raise ParameterError(f"data has {view.nbytes} bytes; this code takes exactly {size}")
    if view.c_contiguous and size:
        return np.frombuffer(view, np.uint8).data
    return memoryview(view.tobytes())
