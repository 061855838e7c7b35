"""`LimitedMagnitudeCode`: t strands with ε small moves each (Theorem 22, and our own form)."""

from bisect import bisect_left
from dataclasses import replace

from setcode._checks import integer
from setcode._editions import check_edition, edition_argument
from setcode._types import U64, Received
from setcode.channel import Channel
from setcode.codes.base import SetCode, check_shape
from setcode.codes.limited_magnitude.layout import best_plan, longest_prefix, plans
from setcode.codes.limited_magnitude.quotients import QuotientForm
from setcode.codes.limited_magnitude.sketched import SketchedForm
from setcode.errors import ParameterError, TooSlowError
from setcode.strands import Strands, WordSource


class LimitedMagnitudeCode(SetCode):
    """Corrects `eps` entries that each move by −`k_minus` … +`k_plus`, in each of `t` strands.

    None is lost. The entries are protected modulo p, a power of two above k_plus + k_minus, and an
    error in a residue gives away the move. Received entries may lie outside 0 … q − 1.

    Parameters
    ----------
    M : int
        Strands in a set.
    L : int
        Symbols in a strand.
    t : int
        Strands that may be damaged, below M / 4.
    eps : int
        Entries that may move in each.
    q : int
        The size of the alphabet, up to 256.
    k_plus, k_minus : int
        How far an entry may rise, and fall (default 0).
    edition : {1, 2}, default 1
        1 is the paper's Theorem 22, which needs q >= p and leaves the symbols past the last
        multiple of p unused. 2 uses every symbol of any alphabet, and never carries less.

    Examples
    --------
    >>> code = LimitedMagnitudeCode(1000, 100, t=2, eps=2, q=7, k_plus=1, k_minus=1, edition=2)
    >>> round(code.redundancy)
    281
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(
        self,
        M: int,
        L: int,
        *,
        t: int,
        eps: int,
        q: int,
        k_plus: int,
        k_minus: int = 0,
        edition: int = 1,
    ) -> None:
        self.M, self.L, self.q = M, L, q = check_shape(M, L, q)
        t, eps = integer("t", t, 1), integer("eps", eps, 1, L)
        self.channel = channel = Channel(0, t, eps, "LM", k_plus, k_minus)
        self.edition = check_edition(edition)
        self._form = QuotientForm(M, L, q, channel) if self.edition == 1 else self._best_form(eps)
        self.message_bits = self._form.message_bits
        moves = {"k_plus": channel.k_plus, "k_minus": channel.k_minus}
        self._freeze(M=M, L=L, t=t, eps=eps, q=q, **moves, **edition_argument(self.edition))

    def encode_packed(self, message: U64, workers: int) -> Strands:
        return self._form.encode(message, workers)

    def decode_packed(self, received: Received, workers: int) -> U64:
        return self._form.decode(WordSource(received, self.q), workers)

    def seconds_estimate(self) -> float:
        return self._form.seconds_estimate()

    def _best_form(self, eps: int) -> QuotientForm | SketchedForm:
        """Stored strands depend on this: the most message bits, and of equals, edition 1's."""
        M, L, q, channel = self.M, self.L, self.q, self.channel
        forms: list[QuotientForm | SketchedForm] = []
        if QuotientForm.fits(M, L, q, channel):
            forms.append(QuotientForm(M, L, q, channel))
        plan = best_plan(M, L, q, channel)
        if plan and plan.practical:
            forms.append(SketchedForm(plan, channel))
        if not forms:
            raise (TooSlowError if plan else ParameterError)(self._obstacle(eps))
        return max(forms, key=lambda form: form.message_bits)

    def _obstacle(self, eps: int) -> str:
        M, L, q, t = self.M, self.L, self.q, self.channel.t
        ample = max(L, 2 * longest_prefix(q))

        def works(M: int, L: int, t: int, eps: int) -> bool:
            channel = replace(self.channel, t=t, eps=eps)
            return any(plan.practical for plan in plans(M, L, q, channel))

        if ample > L and works(M, ample, t, eps):
            least = next(length for length in range(L, ample + 1) if works(M, length, t, eps))
            return f"L={L} is too short for M={M}, t={t} and eps={eps}; it needs L >= {least}"
        if works(M, ample, t, 1):
            most = bisect_left(
                range(1, min(eps, 64)), True, key=lambda e: not works(M, ample, t, e)
            )
            return f"eps={eps} is too large for M={M}; it needs eps <= {most}, or a SequenceCode"
        if works(M, ample, 1, 1):
            most = bisect_left(range(1, min(t, M)), True, key=lambda n: not works(M, ample, n, 1))
            return f"t={t} is too large for M={M}; it needs t <= {most}, or a ConcatenatedCode"
        return f"M={M} is too small; it needs M >= 5, with t=1"
