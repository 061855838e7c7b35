"""`SubstitutionCode`: t strands with ε substitutions each (Theorem 16 and Corollary 17)."""

from bisect import bisect_left
from functools import partial
from typing import NamedTuple

import numpy as np

from setcode._checks import choice, integer
from setcode._counting import ceil_log2
from setcode._native.symbols import unpack_table
from setcode._types import I64, U8, U32, U64, Received
from setcode.addresses.received import sort_received
from setcode.block.cyclic import MAX_LENGTH
from setcode.channel import Channel
from setcode.codes.base import SetCode, check_shape
from setcode.codes.layout import Rows
from setcode.codes.salt import Salting
from setcode.codes.substitution.layout import best_plan
from setcode.codes.substitution.spacing import Spacing
from setcode.errors import DecodeError, ParameterError, TooSlowError
from setcode.kernels.bits import NO_ROW, words_for
from setcode.strands import Strands

# The tags' decoder is quadratic in t.
MAX_DAMAGED = 8192


class Correction(NamedTuple):
    message: U64
    source: U32
    """For each row, the place of its strand among those received."""
    damaged: I64
    """The rows whose strands had errors."""
    sent: U8
    """Their symbols as sent."""


class SubstitutionCode(SetCode):
    """Corrects a few substitutions in each of a few strands.

    Prefixes lie 2·eps + 1 symbols apart, so that a damaged strand still shows which row it is.
    The encoder scrambles the message with one salt after another until they do.

    Parameters
    ----------
    M, L : int
        Strands in a set, and symbols in a strand.
    t : int
        Damaged strands.
    eps : int
        Substitutions in each.
    q : int
        The alphabet's size, a power of two.
    addresses : str
        "tags", "header" (the paper's, for t = 1), or "auto" for the one that carries most.

    Examples
    --------
    >>> code = SubstitutionCode(M=1000, L=100, t=2, eps=2, q=4)
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(
        self, M: int, L: int, *, t: int, eps: int, q: int = 2, addresses: str = "auto"
    ) -> None:
        self.M, self.L, self.q = M, L, q = check_shape(M, L, q)
        t, eps = integer("t", t, 1, MAX_DAMAGED), integer("eps", eps, 1, L)
        addresses = choice("addresses", addresses, ("auto", "tags", "header"))
        self._symbol_bits = ceil_log2(q)
        if q.bit_count() != 1:
            raise ParameterError(f"q={q} must be a power of two, such as {1 << self._symbol_bits}")
        self.channel, self._eps = Channel(0, t, eps, "S"), eps
        plan = best_plan(M, L, self._symbol_bits, t, eps, addresses)
        if not plan or not plan.practical:
            raise (TooSlowError if plan else ParameterError)(self._obstacle(addresses))
        self._layout, self._pairs = plan
        self.addresses, self.message_bits = self._layout.addresses.name, self._layout.message_bits
        self._spacing = Spacing(self._layout.addresses.widths, self._symbol_bits, eps)
        self._salting = Salting(self.message_bits, self._layout.salt_bits)
        self._freeze(M=M, L=L, t=t, eps=eps, q=q, addresses=addresses)

    def encode_packed(self, message: U64, workers: int) -> Strands:
        layout = self._layout
        string, prefixes = self._salting.first(message, partial(self._prefixes, workers=workers))
        rows = layout.rows_of(prefixes, string, workers)
        return Strands.from_packed(layout.packed(rows, workers), self.L, self.q)

    def decode_packed(self, received: Received, workers: int) -> U64:
        strands = Strands(received, self.q)
        packed = strands.packed(self.L)
        if malformed := len(strands) - len(packed):
            raise DecodeError(
                f"{malformed} of the {len(strands)} strands received are not {self.L} symbols "
                f"below {self.q}, and substitutions do not explain that"
            )
        return self.correct_rows(packed, workers).message

    def correct_rows(self, packed: U64, workers: int) -> Correction:
        """Decode packed strands, and say which were damaged: for codes that build on this one.

        Theorem 16: recover the prefixes, give each strand to the nearest, repair the bodies.

        Parameters
        ----------
        packed : 2-D array of uint64
            A row for each strand, as `Strands.packed` gives. Rows may run on past the strand's
            last word; that part only tells repeats from collisions.
        workers : int
            Threads to use.

        Returns
        -------
        Correction
            The packed `message`, the `source` of each row, the `damaged` rows, and those as `sent`.

        Examples
        --------
        >>> code = SubstitutionCode(M=100, L=64, t=1, eps=1)
        >>> packed = code.encode(bytes(code.message_bytes)).packed(64).copy()
        >>> packed[7] ^= 1
        >>> code.correct_rows(packed, 1).damaged.tolist()
        [7]
        """
        layout, t = self._layout, self.channel.t
        ordered = sort_received(packed, layout.addresses.address_bits, 2 * t, workers)
        if len(ordered) != self.M:
            raise DecodeError(f"{len(ordered)} different strands came, and {self.M} were sent")
        prefixes, source, spurious = layout.addresses.recover(ordered, workers)
        unclaimed = np.flatnonzero(source == NO_ROW)
        spare = np.concatenate([spurious, ordered.collisions])
        source[unclaimed] = self._spacing.match(
            [column[unclaimed] for column in prefixes], packed, spare
        )
        rows = Rows(prefixes, layout.bodies_of(packed, source, workers))
        suspects = np.union1d(unclaimed, layout.body.repair(rows.bodies, workers).view(np.int64))

        sent = self._symbols(layout.packed(rows.take(suspects)))
        errors = (sent != self._symbols(packed[source[suspects]])).sum(1)
        if np.count_nonzero(errors) > t or errors.max(initial=0) > self._eps:
            raise DecodeError(
                f"the nearest codeword differs in {np.count_nonzero(errors)} strands, by up to "
                f"{errors.max()} symbols; the code corrects t={t} and eps={self._eps}"
            )
        return Correction(
            self._message_of(rows, workers), source, suspects[errors > 0], sent[errors > 0]
        )

    _correct = correct_rows

    def _prefixes(self, string: U64, workers: int) -> list[U64] | None:
        """Those that a salted string chooses, if they lie far enough apart."""
        prefixes = self._layout.prefixes_of(string, workers)
        return prefixes if self._spacing.holds(prefixes, workers) else None

    def _message_of(self, rows: Rows, workers: int) -> U64:
        if not self._spacing.holds(rows.prefixes, workers):
            raise DecodeError("the strands are consistent, but two prefixes are too close")
        string = self._layout.string_of(rows, workers)
        return self._salting.message_of(string, partial(self._prefixes, workers=workers))

    def _symbols(self, packed: U64) -> U8:
        strands = np.ascontiguousarray(packed[:, : words_for(self.L * self._symbol_bits)])
        return unpack_table(strands, self.L, self._symbol_bits)

    def seconds_estimate(self) -> float:
        t = self.channel.t
        return 2 * super().seconds_estimate() + 2e-9 * self._pairs + 4e-9 * t * (self.M + 200 * t)

    def _obstacle(self, addresses: str) -> str:
        M, L, t, eps = self.M, self.L, self.channel.t, self._eps
        ample = 256

        def works(L: int, t: int, eps: int) -> bool:
            plan = best_plan(M, L, self._symbol_bits, t, eps, addresses)
            return plan is not None and plan.practical

        setting = f'M={M} with addresses="{addresses}"'
        if works(ample, t, eps) and ample < L:
            return f"L={L} is too long; it needs L <= {MAX_LENGTH}"
        if works(ample, t, eps):
            least = bisect_left(range(ample), True, L, key=lambda L: works(L, t, eps))
            return f"L={L} is too short for t={t}, eps={eps} and {setting}; it needs L >= {least}"
        if works(ample, t, 1):
            most = (
                bisect_left(range(min(eps, 64)), True, 1, key=lambda e: not works(ample, t, e)) - 1
            )
            return (
                f"eps={eps} is too large for {setting}; it needs eps <= {most}, or a SequenceCode"
            )
        if works(ample, 1, 1):
            most = 1 if addresses == "header" else (M - 1) // 4
            return f"t={t} is too large for {setting}; it needs t <= {most}"
        if ample < M:
            return f'M={M} is too large for addresses="header"; use "tags"'
        least = next(
            size
            for size in range(M, ample + 1)
            if best_plan(size, ample, self._symbol_bits, 1, 1, addresses)
        )
        return f"{setting} is too small; it needs M >= {least}, with t=1"
