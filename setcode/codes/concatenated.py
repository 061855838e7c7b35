"""`ConcatenatedCode`: a block code inside each strand, and a `SequenceCode` across them."""

import numpy as np

from setcode._checks import MAX_STRANDS, integer, shown
from setcode._stages import stage
from setcode._types import U64, Flags, Received
from setcode.block._indel_limits import NO_SEARCH, most_strands, set_cost
from setcode.block.base import BlockCode
from setcode.block.indel import IndelCode
from setcode.channel import Channel
from setcode.codes.base import SetCode
from setcode.codes.sequence import SequenceCode
from setcode.errors import DecodeError, ParameterError, TooSlowError
from setcode.strands import Strands, WordSource


class ConcatenatedCode(SetCode):
    """Survives `s` lost strands, and as many errors in every other as `inner` corrects.

    These are Lemmas 10 and 24: each strand of a binary `SequenceCode`, `outer`, is the message of
    one inner word. Up to `t` strands may be damaged beyond the inner code as well. One that it
    flags costs as much as a loss, and one that it gets wrong as much as two.

    >>> from setcode.block import BCH
    >>> code = ConcatenatedCode(1000, BCH(100, 2), s=8)
    >>> data = bytes(code.message_bytes)
    >>> code.channel.t, code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    (992, True)
    """

    def __init__(self, M: int, inner: BlockCode, *, s: int = 0, t: int = 0) -> None:
        M, s, t = integer("M", M, 1, MAX_STRANDS), integer("s", s), integer("t", t)
        if not isinstance(inner, BlockCode):
            raise ParameterError(
                f"inner={shown(inner)} must be a block code: a BCH, IndelCode or MagnitudeCode"
            )
        seconds = inner.seconds_per_word()
        if isinstance(inner, IndelCode) and most_strands(seconds) < M:
            raise TooSlowError(
                f"{set_cost(M, seconds)} with inner={inner!r}; "
                f"it needs M <= {most_strands(seconds)}, or a smaller eps. {NO_SEARCH}"
            )
        try:
            self.outer = SequenceCode(M, inner.message_bits, s=s, t=t)
        except ParameterError as error:
            raise ParameterError(
                f"no outer code fits inner={inner!r}, whose message_bits are its L: {error}"
            ) from None
        self.inner, self.s, self.t = inner, s, t
        self.M, self.L, self.q = M, inner.n, inner.q
        self.channel = Channel(s, M - s, inner.eps, inner.errors, inner.k_plus, inner.k_minus)
        self.message_bits = self.outer.message_bits
        self._freeze(M=M, inner=inner, s=s, t=t)

    def seconds_estimate(self) -> float:
        return self.outer.seconds_estimate() + 3 * self.M * self.inner.seconds_per_word()

    def encode_packed(self, message: U64, workers: int) -> Strands:
        rows = self._outer_rows(message, workers)
        with stage("inner code"):
            return self.inner.encode_packed(rows, workers)

    def decode_packed(self, received: Received, workers: int) -> U64:
        return self._decode_outer(*self._decode_inner(received, workers), workers)

    def _outer_rows(self, message: U64, workers: int) -> U64:
        return self.outer.encode_packed(message, workers).packed(self.outer.L)

    @stage("inner code")
    def _decode_inner(self, received: Received, workers: int) -> tuple[U64, Flags]:
        return self.inner.decode_packed(WordSource(received, self.q), workers)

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
