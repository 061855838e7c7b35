"""`SubstitutionCode`: t strands with ε substitutions each (Theorem 16 and Corollary 17).

Lost strands as well are our addition.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from setcode._checks import choice, integer
from setcode._counting import ceil_log2
from setcode._native.symbols import unpack_table
from setcode._types import I64, U8, U32, U64, Received
from setcode.addresses.received import sort_received
from setcode.channel import Channel
from setcode.codes.base import SetCode, check_shape
from setcode.codes.layout import Rows
from setcode.codes.salt import Salting
from setcode.codes.substitution.layout import best_plan
from setcode.codes.substitution.refusal import refusal
from setcode.codes.substitution.spacing import Spacing
from setcode.errors import DecodeError, ParameterError, TooSlowError
from setcode.kernels.bits import NO_ROW, words_for
from setcode.strands import Strands


class Correction(NamedTuple):
    message: U64
    source: U32
    """For each row, the place of its strand among those received; NO_ROW if it was lost."""
    damaged: I64
    """The rows whose strands had errors."""
    sent: U8
    """Their symbols as sent."""


class SubstitutionCode(SetCode):
    """Corrects a few substitutions in each of a few strands, and the loss of a few others.

    Prefixes lie 2·eps + 1 symbols apart, so that a damaged strand still shows which row it is.
    The encoder scrambles the message with one salt after another until they do.

    Parameters
    ----------
    M, L : int
        Strands in a set, and symbols in a strand.
    s : int
        Lost strands. Each costs about one strand.
    t : int
        Damaged strands.
    eps : int
        Substitutions in each.
    q : int
        The alphabet's size, a power of two.
    addresses : str
        "tags", "header" (the paper's, for s + 2t <= 3), or "auto" for the one that carries most.

    Examples
    --------
    >>> code = SubstitutionCode(M=1000, L=100, s=1, t=2, eps=2, q=4)
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(
        self, M: int, L: int, *, s: int = 0, t: int, eps: int, q: int = 2, addresses: str = "auto"
    ) -> None:
        self.M, self.L, self.q = M, L, q = check_shape(M, L, q)
        s, t, eps = integer("s", s), integer("t", t, 1), integer("eps", eps, 1, L)
        addresses = choice("addresses", addresses, ("auto", "tags", "header"))
        self._symbol_bits = ceil_log2(q)
        if q.bit_count() != 1:
            raise ParameterError(f"q={q} must be a power of two, such as {1 << self._symbol_bits}")
        self.channel, self._eps = Channel(s, t, eps, "S"), eps
        plan = best_plan(M, L, self._symbol_bits, t, eps, addresses, s=s)
        if not plan or not plan.practical:
            kind = TooSlowError if plan else ParameterError
            raise kind(refusal(M, L, self._symbol_bits, s, t, eps, addresses))
        self._layout, self._pairs = plan
        self.addresses, self.message_bits = self._layout.addresses.name, self._layout.message_bits
        self._spacing = Spacing(self._layout.addresses.widths, self._symbol_bits, eps)
        self._salting = Salting(self.message_bits, self._layout.salt_bits)
        self._freeze(M=M, L=L, s=s, t=t, eps=eps, q=q, addresses=addresses)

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
        layout, s, t = self._layout, self.channel.s, self.channel.t
        ordered = sort_received(packed, layout.addresses.address_bits, 2 * t, workers)
        if not 0 <= self.M - len(ordered) <= s:
            raise DecodeError(
                f"{len(ordered)} different strands came, and {self.M} were sent, of which the "
                f"code can lose s={s}"
            )
        prefixes, source, spurious = layout.addresses.recover(ordered, workers)
        unclaimed = np.flatnonzero(source == NO_ROW)
        spare = np.concatenate([spurious, ordered.collisions])
        source[unclaimed] = self._spacing.match(
            [column[unclaimed] for column in prefixes], packed, spare
        )
        is_lost = source[unclaimed] == NO_ROW
        rows = Rows(prefixes, layout.bodies_of(packed, source, workers))
        wrong = layout.body.repair(rows.bodies, unclaimed[is_lost].view(np.uint64), workers)
        suspects = np.union1d(unclaimed[~is_lost], wrong.view(np.int64))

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
        delta = self.channel.s + 2 * self.channel.t
        tags = 1.3e-9 * self.M * (2 * delta).bit_length() ** 2 + 1e-5 * delta
        return 2 * super().seconds_estimate() + 2e-9 * self._pairs + tags
