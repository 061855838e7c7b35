"""`SubstitutionCode`: t strands with ε substitutions each (Theorem 16 and Corollary 17)."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from setcode._checks import choice, integer
from setcode._counting import ceil_log2
from setcode._native.packing import find_neighbours, scramble
from setcode._native.symbols import unpack_table
from setcode._parallel import parallel_map
from setcode._stages import stage
from setcode._types import I64, U8, U32, U64, Received
from setcode.addresses.received import sort_received
from setcode.block.cyclic import MAX_LENGTH
from setcode.channel import Channel
from setcode.codes.base import SetCode, check_shape
from setcode.codes.layout import Rows
from setcode.codes.substitution.layout import best_plan
from setcode.errors import DecodeError, EncodeError, ParameterError
from setcode.kernels.bits import NO_ROW, BitString, cut, words_for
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
    """Corrects up to `eps` substitutions in each of `t` strands; none is lost. q is a power of 2.

    Prefixes lie 2·eps + 1 symbols apart, so that a damaged strand still shows which row it is.
    The encoder scrambles the message with one salt after another until they do. `addresses` is
    "tags", "header" (the paper's, for t = 1), or "auto".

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
        if not plan:
            raise self._infeasible(addresses)
        self._layout, self._pairs = plan
        self.addresses, self.message_bits = self._layout.addresses.name, self._layout.message_bits
        self._freeze(M=M, L=L, t=t, eps=eps, q=q, addresses=addresses)

    def encode_packed(self, message: U64, workers: int) -> Strands:
        layout = self._layout
        for salt in range(1 << layout.salt_bits):
            string = self._salted(message, salt)
            prefixes = layout.prefixes_of(string, workers)
            if self._far_apart(prefixes, workers):
                rows = layout.rows_of(prefixes, string, workers)
                return Strands.from_packed(layout.packed(rows, workers), self.L, self.q)
        raise EncodeError(f"none of {1 << layout.salt_bits} salts keeps the prefixes apart")

    def decode_packed(self, received: Received, workers: int) -> U64:
        strands = Strands(received, self.q)
        packed = strands.packed(self.L)
        if malformed := len(strands) - len(packed):
            raise DecodeError(
                f"{malformed} of the {len(strands)} strands received are not {self.L} symbols "
                f"below {self.q}, and substitutions do not explain that"
            )
        return self._correct(packed, workers).message

    def _correct(self, packed: U64, workers: int) -> Correction:
        """Theorem 16: recover the prefixes, give each strand to the nearest, repair the bodies.

        Rows may run on past the strand's last word. That part only tells repeats from collisions.
        """
        layout, t = self._layout, self.channel.t
        ordered = sort_received(packed, layout.addresses.address_bits, 2 * t, workers)
        if len(ordered) != self.M:
            raise DecodeError(f"{len(ordered)} different strands came, and {self.M} were sent")
        prefixes, source, spurious = layout.addresses.recover(ordered, workers)
        unclaimed = np.flatnonzero(source == NO_ROW)
        spare = np.concatenate([spurious, ordered.collisions])
        source[unclaimed] = self._match(packed, spare, [column[unclaimed] for column in prefixes])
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
            self._unsalted(rows, workers), source, suspects[errors > 0], sent[errors > 0]
        )

    def _match(self, packed: U64, spare: U32, prefixes: list[U64]) -> U32:
        """For each of these prefixes, the spare strand within eps of it."""
        widths, count = self._layout.addresses.widths, len(spare)
        columns = [
            np.concatenate(pair)
            for pair in zip(prefixes, cut(packed, 0, widths, spare), strict=True)
        ]
        partner = np.full(2 * count, NO_ROW, np.uint32)
        for block in range(self._eps + 1):
            find_neighbours(columns, widths, self._symbol_bits, self._eps, block, partner)
        if not np.array_equal(np.sort(partner[:count]), np.arange(count, 2 * count)):
            raise DecodeError(f"a strand's prefix is not within eps={self._eps} of any row's")
        return spare.take(partner[:count].astype(np.int64) - count)

    @stage("distance")
    def _far_apart(self, prefixes: list[U64], workers: int) -> bool:
        widths, radius = self._layout.addresses.widths, 2 * self._eps

        def close_pair(block: int) -> bool:
            return find_neighbours(prefixes, widths, self._symbol_bits, radius, block, None)

        return not any(parallel_map(close_pair, range(radius + 1), workers))

    @stage("packing")
    def _salted(self, message: U64, salt: int) -> U64:
        string = np.zeros(words_for(self.message_bits + self._layout.salt_bits), np.uint64)
        string[: len(message)] = message
        scramble(string, self.message_bits, salt)
        BitString(string, self.message_bits).write_int(self._layout.salt_bits, salt)
        return string

    def _unsalted(self, rows: Rows, workers: int) -> U64:
        """The message, if the encoder would have stopped at this salt and no earlier one."""
        layout = self._layout
        string = layout.string_of(rows, workers)
        salt = BitString(string, self.message_bits).read_int(layout.salt_bits)
        BitString(string, self.message_bits).write_int(layout.salt_bits, 0)
        scramble(string, self.message_bits, salt)
        message = string[: words_for(self.message_bits)]
        if not self._far_apart(rows.prefixes, workers) or any(
            self._far_apart(layout.prefixes_of(self._salted(message, earlier), workers), workers)
            for earlier in range(salt)
        ):
            raise DecodeError("the strands are consistent, but the encoder never picks this salt")
        return message

    def _symbols(self, packed: U64) -> U8:
        strands = np.ascontiguousarray(packed[:, : words_for(self.L * self._symbol_bits)])
        return unpack_table(strands, self.L, self._symbol_bits)

    def seconds_estimate(self) -> float:
        t = self.channel.t
        return 2 * super().seconds_estimate() + 2e-9 * self._pairs + 4e-9 * t * (self.M + 200 * t)

    def _infeasible(self, addresses: str) -> ParameterError:
        M, L, t, eps = self.M, self.L, self.channel.t, self._eps
        ample = 256

        def works(L: int, t: int, eps: int) -> bool:
            return best_plan(M, L, self._symbol_bits, t, eps, addresses) is not None

        setting = f'M={M} with addresses="{addresses}"'
        if works(ample, t, eps) and ample < L:
            return ParameterError(f"L={L} is too long; it needs L <= {MAX_LENGTH}")
        if works(ample, t, eps):
            least = bisect_left(range(ample), True, L, key=lambda L: works(L, t, eps))
            return ParameterError(
                f"L={L} is too short for t={t}, eps={eps} and {setting}; it needs L >= {least}"
            )
        if works(ample, t, 1):
            most = (
                bisect_left(range(min(eps, 64)), True, 1, key=lambda e: not works(ample, t, e)) - 1
            )
            return ParameterError(
                f"eps={eps} is too large for {setting}; it needs eps <= {most}, or a SequenceCode"
            )
        if works(ample, 1, 1):
            most = 1 if addresses == "header" else (M - 1) // 4
            return ParameterError(f"t={t} is too large for {setting}; it needs t <= {most}")
        if ample < M:
            return ParameterError(f'M={M} is too large for addresses="header"; use "tags"')
        least = next(
            size
            for size in range(M, ample + 1)
            if best_plan(size, ample, self._symbol_bits, 1, 1, addresses)
        )
        return ParameterError(f"{setting} is too small; it needs M >= {least}, with t=1")
