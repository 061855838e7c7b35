"""`SetCode`: the interface of every code over sets."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import (
    MAX_ALPHABET,
    MAX_LENGTH,
    MAX_STRANDS,
    bit_array,
    byte_view,
    choice,
    integer,
)
from setcode._counting import ceil_log2, log2_binomial, precise
from setcode._frozen import Frozen
from setcode._native.symbols import unpack_table
from setcode._parallel import check_workers
from setcode._stages import stage
from setcode._types import U8, U64, Received
from setcode.channel import Channel
from setcode.codes.explanation import Explanation
from setcode.codes.padding import NOT_WHOLE_BYTES, mark_end, unpadded_size
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.bits import BitString, from_bytes, to_bytes
from setcode.strands import Strands


class SetCode(Frozen, ABC):
    """Maps each string of `message_bits` bits to a set of M strands of L symbols below q.

    The base of every code over sets. A code is immutable and picklable, threads may share it, and
    its `repr` rebuilds it. One code builds on another through `encode_packed`, `decode_packed` and
    `seconds_estimate`, which are also all that a new construction has to supply.

    Attributes
    ----------
    M, L, q : int
        Strands in a set, symbols in a strand, and the size of the alphabet.
    channel : Channel
        What the code corrects, in the worst case and for every message.
    message_bits, message_bytes : int
        The size of a message, and the whole bytes in that.
    redundancy : float
        log2 C(q^L, M) − `message_bits`, good to 0.01 bit.

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> isinstance(SequenceCode(M=100, L=60, s=2), SetCode)
    True
    """

    M: int
    L: int
    q: int
    channel: Channel
    message_bits: int

    @property
    def message_bytes(self) -> int:
        """The whole bytes in a message."""
        return self.message_bits // 8

    @property
    def redundancy(self) -> float:
        """log2 C(q^L, M) − `message_bits`."""
        return self._redundancy

    @cached_property
    def _redundancy(self) -> float:
        with precise():
            return max(float(log2_binomial(self._word_count(), self.M) - self.message_bits), 0.0)

    def encode(self, data: Any, *, pad: bool = False, workers: int = 1) -> Strands:
        """The set of strands for some bytes.

        Parameters
        ----------
        data : bytes-like
            Exactly `message_bytes` bytes; with `pad`, any number below that.
        pad : bool, default False
            Mark where the data ends, for `decode` with the same option.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        Strands
            M different strands.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> code.encode(b"hello", pad=True)
        <Strands: 100 of length 60, q=4>
        """
        workers, pad = check_workers(workers), _check_pad(pad)
        view = _sized(byte_view("data", data), self.message_bytes, pad)
        return self._encode_bytes(view, workers, pad)

    def decode(self, received: Received, *, pad: bool = False, workers: int = 1) -> bytes:
        """The bytes that were encoded.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            The strands that were read, in any order, with any repeats. They are not changed.
        pad : bool, default False
            As given to `encode`: take the padding off.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        bytes

        Raises
        ------
        DecodeError
            If no codeword lies within the budget, or with `pad`, if there is no padding.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> code.decode(code.encode(b"hello\\0", pad=True)[2:], pad=True)
        b'hello\\x00'
        """
        workers, pad = check_workers(workers), _check_pad(pad)
        return self._decode_bytes(received, workers, pad)

    def explain(self, received: Received, *, pad: bool = False, workers: int = 1) -> Explanation:
        """Decode, and say what the channel did.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            The strands that were read, in any order, with any repeats. They are not changed.
        pad : bool, default False
            As for `decode`.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        Explanation
            The `data`, and the strands that are `missing` and `unexpected`.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> sent = code.encode(b"hello", pad=True)
        >>> found = code.explain([*sent[1:], "GATTACA"], pad=True)
        >>> found.data, found.missing == sent[:1], list(found.unexpected)
        (b'hello', True, ['GATTACA'])
        """
        workers, pad = check_workers(workers), _check_pad(pad)
        if isinstance(received, Iterator):
            received = list(received)
        data = self._decode_bytes(received, workers, pad)
        sent = self._encode_bytes(memoryview(data), workers, pad)
        return Explanation(data, *sent.differences(received))

    def correct(self, received: Received, *, workers: int = 1) -> Strands:
        """The set that was sent.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            The strands that were read, in any order, with any repeats. They are not changed.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        Strands
            In the order that `encode` gives them.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> sent = code.encode(b"hello", pad=True)
        >>> code.correct(sent[:1:-1]) == sent
        True
        """
        workers = check_workers(workers)
        return self.encode_packed(self.decode_packed(received, workers), workers)

    def encode_bits(self, bits: ArrayLike, *, workers: int = 1) -> Strands:
        """The set of strands for a message that uses every bit.

        Parameters
        ----------
        bits : 1-D array of int
            Exactly `message_bits` zeros and ones.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        Strands

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> len(code.encode_bits([1] * code.message_bits))
        100
        """
        workers = check_workers(workers)
        packed = np.packbits(bit_array("bits", bits, 1, self.message_bits))
        return self._encode_bytes(packed.data, workers)

    def decode_bits(self, received: Received, *, workers: int = 1) -> U8:
        """The bits that were encoded.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            The strands that were read, in any order, with any repeats. They are not changed.
        workers : int, default 1
            Threads to use. The result does not depend on it.

        Returns
        -------
        array of uint8
            `message_bits` zeros and ones.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> code.decode_bits(code.encode(b"\\xa0", pad=True))[:4].tolist()
        [1, 0, 1, 0]
        """
        message = self.decode_packed(received, check_workers(workers))
        return unpack_table(message[np.newaxis], self.message_bits, 1).reshape(-1)

    @abstractmethod
    def encode_packed(self, message: U64, workers: int) -> Strands:
        """`encode` for a code built on this one, with no checks and no copy.

        Parameters
        ----------
        message : array of uint64
            `message_bits` bits, from the top of word 0, then zeros. It may be overwritten.
        workers : int
            Threads to use.

        Returns
        -------
        Strands

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> zeros = np.zeros(-(-code.message_bits // 64), np.uint64)
        >>> code.encode_packed(zeros, 1) == code.encode(bytes(code.message_bytes))
        True
        """

    @abstractmethod
    def decode_packed(self, received: Received, workers: int) -> U64:
        """The inverse of `encode_packed`: a message whose codeword explains what was received.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            The strands that were read, in any order, with any repeats. They are not changed.
        workers : int
            Threads to use.

        Returns
        -------
        array of uint64
            A new one.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> hex(code.decode_packed(code.encode(b"\\xab", pad=True), 1)[0])
        '0xab80000000000000'
        """

    def seconds_estimate(self) -> float:
        """A rough cost of one encode and decode, by which `design` passes over a slow code.

        Returns
        -------
        float
            Seconds on one core. It comes from the parameters, and is the same on every machine.

        Examples
        --------
        >>> from setcode import SequenceCode
        >>> code = SequenceCode(M=100, L=60, s=2, q=4)
        >>> code.seconds_estimate() < 1
        True
        """
        return self.M * (2e-7 + 1e-9 * self.L * ceil_log2(self.q))

    def _word_count(self) -> int:
        """How many words there are for a strand to be."""
        return int(self.q**self.L)

    def _encode_bytes(self, data: memoryview, workers: int, pad: bool = False) -> Strands:
        with stage("packing"):
            message = from_bytes(data, self.message_bits, workers)
        if pad:
            mark_end(message, len(data))
        return self.encode_packed(message, workers)

    def _decode_bytes(self, received: Received, workers: int, pad: bool) -> bytes:
        return self._bytes_of(self.decode_packed(received, workers), workers, pad)

    @stage("packing")
    def _bytes_of(self, message: U64, workers: int, pad: bool) -> bytes:
        if BitString(message, 8 * self.message_bytes).read_int(self.message_bits % 8):
            raise DecodeError(NOT_WHOLE_BYTES)
        return to_bytes(message, unpadded_size(message) if pad else self.message_bytes, workers)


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


def _check_pad(pad: bool) -> bool:
    return pad is not False and choice(
        "pad", bool(pad) if isinstance(pad, np.bool_) else pad, (False, True)
    )


def _sized(data: memoryview, size: int, pad: bool) -> memoryview:
    if len(data) < size if pad else len(data) == size:
        return data
    larger = f"setcode.fit({len(data)}, L, channel) gives a code that holds it"
    if pad:
        most = f"at most {size - 1}" if size else "none"
        raise ParameterError(
            f"data has {len(data)} bytes; with pad=True this code takes {most}. {larger}"
        )
    remedy = "Pass pad=True for fewer" if len(data) < size else f"With pad=True, {larger}"
    raise ParameterError(f"data has {len(data)} bytes; this code takes exactly {size}. {remedy}")
