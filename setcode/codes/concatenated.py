"""`ConcatenatedCode`: a block code inside each strand, and a `SequenceCode` across them."""

import numpy as np

from setcode._checks import MAX_STRANDS, integer
from setcode._stages import stage
from setcode._types import U64, Flags, Received
from setcode.block._indel_limits import NO_SEARCH, most_strands, set_cost
from setcode.block.base import BlockCode
from setcode.block.checked import CheckedCode
from setcode.block.indel import IndelCode
from setcode.block.protocol import InnerCode
from setcode.channel import Channel
from setcode.codes.base import SetCode
from setcode.codes.sequence import SequenceCode
from setcode.errors import DecodeError, ParameterError, TooSlowError
from setcode.strands import Strands


class ConcatenatedCode(SetCode):
    """Survives `s` lost strands, and as many errors in every other as `inner` corrects.

    These are Lemmas 10 and 24: each strand of a binary `SequenceCode`, `outer`, is the message of
    one inner word. Up to `t` strands may be damaged beyond the inner code as well. One that it
    flags costs as much as a loss, and one that it gets wrong as much as two.

    Parameters
    ----------
    M : int
        Strands in a set. Their length and alphabet are the inner code's.
    inner : BlockCode or InnerCode
        One of `setcode.block`, or your own.
    s : int, default 0
        Strands that may be lost.
    t : int, default 0
        Strands that may be damaged beyond the inner code.

    Examples
    --------
    >>> from setcode.block import BCH
    >>> code = ConcatenatedCode(1000, BCH(100, 2), s=8)
    >>> data = bytes(code.message_bytes)
    >>> code.channel.t, code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    (992, True)
    """

    def __init__(self, M: int, inner: InnerCode, *, s: int = 0, t: int = 0) -> None:
        M, s, t = integer("M", M, 1, MAX_STRANDS), integer("s", s), integer("t", t)
        self._block = block = inner if isinstance(inner, BlockCode) else CheckedCode(inner)
        seconds = block.seconds_per_word()
        if isinstance(inner, IndelCode) and most_strands(seconds) < M:
            raise TooSlowError(
                f"{set_cost(M, seconds)} with inner={inner!r}; "
                f"it needs M <= {most_strands(seconds)}, or a smaller eps. {NO_SEARCH}"
            )
        try:
            self.outer = SequenceCode(M, block.message_bits, s=s, t=t)
        except ParameterError as error:
            raise ParameterError(
                f"no outer code fits inner={inner!r}, whose message_bits are its L: {error}"
            ) from None
        self.inner, self.s, self.t = inner, s, t
        self.M, self.L, self.q = M, block.n, block.q
        self.channel = Channel(s, M - s, block.eps, block.errors, block.k_plus, block.k_minus)
        self.message_bits = self.outer.message_bits
        self._freeze(M=M, inner=inner, s=s, t=t)

    def seconds_estimate(self) -> float:
        return self.outer.seconds_estimate() + 3 * self.M * self._block.seconds_per_word()

    def encode_packed(self, message: U64, workers: int) -> Strands:
        rows = self._outer_rows(message, workers)
        with stage("inner code"):
            return self._block.encode_packed(rows, workers)

    def decode_packed(self, received: Received, workers: int) -> U64:
        return self._decode_outer(*self._decode_inner(received, workers), workers)

    def decode_with_rows(self, received: Received, workers: int) -> tuple[U64, U64, U64, Flags]:
        """`decode_packed`, with what a code built on this one needs to tell which strand is which.

        Parameters
        ----------
        received : Strands, 2-D integer array, or iterable of str, bytes or integer sequences
            The strands that were read.
        workers : int
            Threads to use.

        Returns
        -------
        message : array of uint64
            As from `decode_packed`.
        sent, rows : 2-D array of uint64
            The packed inner message of each strand that was sent, and of each that was received.
        ok : array of bool
            Which of `rows` the inner code could decode.

        Examples
        --------
        >>> from setcode.block import BCH
        >>> code = ConcatenatedCode(10, BCH(63, 1), s=1)
        >>> _, sent, rows, ok = code.decode_with_rows(code.encode(b"", pad=True)[1:], 1)
        >>> bool((sent[1:] == rows).all() and ok.all())
        True
        """
        rows, ok = self._decode_inner(received, workers)
        message = self._decode_outer(rows, ok, workers)
        return message, self._outer_rows(message.copy(), workers), rows, ok

    def _outer_rows(self, message: U64, workers: int) -> U64:
        return self.outer.encode_packed(message, workers).packed(self.outer.L)

    @stage("inner code")
    def _decode_inner(self, received: Received, workers: int) -> tuple[U64, Flags]:
        return self._block.decode_packed(received, workers)

    def _decode_outer(self, rows: U64, ok: Flags, workers: int) -> U64:
        flagged = len(ok) - np.count_nonzero(ok)
        kept = rows.compress(ok, axis=0) if flagged else rows
        try:
            return self.outer.decode_packed(Strands.from_packed(kept, self.outer.L, 2), workers)
        except DecodeError as error:
            raise DecodeError(
                f"{flagged} of the {len(ok)} strands received were beyond the inner code, "
                f"and the outer code failed on the rest: {error}"
            ) from None
