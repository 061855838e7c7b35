"""`DeletionCode`: deletions in one strand (Theorem 14), or one deletion in each of many."""

from setcode._checks import MAX_LENGTH, MAX_STRANDS, integer, shown
from setcode._stages import stage
from setcode._types import U64, Received
from setcode.block._indel_limits import check_eps_and_q
from setcode.channel import Channel
from setcode.codes.base import SetCode
from setcode.codes.deletion.many_layout import layout_for_many
from setcode.codes.deletion.one_layout import layout_for_one
from setcode.errors import DecodeError, ParameterError
from setcode.strands import Strands


class DeletionCode(SetCode):
    """Corrects `eps` deletions in any one strand, or one deletion in each of `t`; none is lost.

    One strand costs a hash, whatever M is. Each of many costs about 2·log2 M + 25 bits.

    Parameters
    ----------
    M, L : int
        Strands in a set, and symbols in a strand.
    eps : int
        Deletions in a damaged strand. It must be 1 if t is more.
    t : int
        Damaged strands.
    q : int
        The alphabet's size, 2 or 4.

    Examples
    --------
    >>> code = DeletionCode(M=1000, L=200, eps=1)
    >>> code.message_bytes, round(code.redundancy)
    (23932, 12)
    >>> code = DeletionCode(M=1000, L=200, eps=1, t=8, q=4)
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(self, M: int, L: int, *, eps: int, t: int = 1, q: int = 2) -> None:
        self.M, self.L = M, L = integer("M", M, 1, MAX_STRANDS), integer("L", L, 1, MAX_LENGTH)
        t, eps = integer("t", t, 1, MAX_STRANDS), integer("eps", eps, 1)
        if t > 1 and eps > 1:
            raise ParameterError(
                f"eps={shown(eps)} is too large for t={t}; it needs eps <= 1 or t <= 1. "
                'SequenceCode(errors="D") corrects any deletions, for one strand each'
            )
        self.eps, self.q = eps, q = check_eps_and_q(eps, q)
        self.t, self.channel = t, Channel(0, t, eps, "D")
        self._layout = (
            layout_for_many(M, L, t, q) if min(t, M) > 1 else layout_for_one(M, L, eps, q)
        )
        self.message_bits = self._layout.ordinary.packer.message_bits
        self._freeze(M=M, L=L, eps=eps, t=t, q=q)

    def encode_packed(self, message: U64, workers: int) -> Strands:
        return Strands.from_packed(self._layout.encode(message, workers), self.L, self.q)

    def decode_packed(self, received: Received, workers: int) -> U64:
        with stage("packing"):
            strands = Strands(received, self.q)
        try:
            return self._layout.decode(strands, workers)
        except DecodeError as error:
            raise DecodeError(
                f"no codeword of M={self.M} strands gives the {len(strands)} received by losing "
                f"at most eps={self.eps} symbols from each of t={self.t}: {error}"
            ) from None

    def seconds_estimate(self) -> float:
        return super().seconds_estimate() + self.M * self._layout.seconds_per_strand()
