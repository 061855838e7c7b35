"""Edition 1 (Theorem 22): the residues are a `SubstitutionCode`, and the quotients are free."""

from itertools import groupby

import numpy as np

from setcode._checks import all_below
from setcode._counting import ceil_log2
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, slices
from setcode._stages import stage
from setcode._types import U8, U64
from setcode.channel import Channel
from setcode.codes.substitution.code import Correction, SubstitutionCode
from setcode.codes.substitution.layout import best_plan
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.bits import BitString, cut, paste, words_for
from setcode.kernels.packer import Choices, Chosen, Digits, packer_for
from setcode.strands import Strands, WordSource
from setcode.words import BATCH_SYMBOLS


class QuotientForm:
    """An entry is p · quotient + residue, where p is the least power of two above k+ + k−."""

    def __init__(self, M: int, L: int, q: int, channel: Channel) -> None:
        self.M, self.L, self.q, self.channel = M, L, q, channel
        span = channel.k_plus + channel.k_minus
        self._residue_bits = span.bit_length()
        self._p = p = 1 << self._residue_bits
        if q < p:
            most = (1 << (q.bit_length() - 1)) - 1
            raise ParameterError(
                f"q={q} is too small for k_plus + k_minus = {span}; "
                f"it needs q >= {p}, or k_plus + k_minus <= {most}, or edition=2"
            )
        self._residues = SubstitutionCode(M, L, t=channel.t, eps=channel.eps or L, q=p)
        self._quotients = _Quotients(L, q // p)
        runs = [
            Digits(radix, M * len(list(groups)))
            for radix, groups in groupby(self._quotients.radices)
        ]
        packer = packer_for(Choices(runs=runs), self._residues.message_bits)
        assert packer, "only a subset can be too large to pack"
        self._packer, self.message_bits = packer, packer.message_bits

    @staticmethod
    def fits(M: int, L: int, q: int, channel: Channel) -> bool:
        bits = (channel.k_plus + channel.k_minus).bit_length()
        plan = best_plan(M, L, bits, channel.t, channel.eps or L, "auto") if q >> bits else None
        return plan is not None and plan.practical

    def encode(self, message: U64, workers: int) -> Strands:
        runs = self._packer.unpack(message, workers).digits
        digits = [run.reshape(-1, self.M) for run in runs]
        rest = BitString(message, self._packer.rest_start).read_string(self._residues.message_bits)
        residues = self._residues.encode_packed(rest, workers).packed(self.L)
        packed = np.empty((self.M, words_for(self.L * ceil_log2(self.q))), np.uint64)

        def combine(rows: slice) -> None:
            symbols = unpack_table(residues[rows], self.L, self._residue_bits)
            if digits:
                quotients = self._quotients.table(np.vstack([run[:, rows] for run in digits]))
                symbols |= quotients * np.uint8(self._p)
            packed[rows] = pack_table(symbols, ceil_log2(self.q))

        with stage("alphabet"):
            parallel_map(combine, slices(self.M, BATCH_SYMBOLS // self.L), workers)
        return Strands.from_packed(packed, self.L, self.q)

    def decode(self, words: WordSource, workers: int) -> U64:
        rows, first_digit = self._split(words, workers), words_for(self.L * self._residue_bits)
        correction = self._residues.correct_rows(rows, workers)
        with stage("packing"):
            widths = [64] * (rows.shape[1] - first_digit)
            extras = cut(rows, 64 * first_digit, widths, correction.source, workers)
            extras[:-1, correction.damaged] = self._quotients.digits(self._undo(words, correction))
            extras[-1, correction.damaged] = 0
        if extras[-1].any():
            raise DecodeError("a strand has an entry out of range, by a move beyond the limits")
        message = np.zeros(words_for(self.message_bits), np.uint64)
        rest = BitString(message, self._packer.rest_start)
        rest.write_string(self._residues.message_bits, correction.message)
        ends = np.cumsum([run.length for run in self._packer.choices.runs], dtype=np.int64)
        runs = np.split(extras.reshape(-1), ends)[:-1]
        self._packer.pack(Chosen(np.empty(0, np.uint64), runs), message)
        return message

    @stage("alphabet")
    def _split(self, words: WordSource, workers: int) -> U64:
        """A row for each word: its packed residues, its digits, and whether it is out of range."""
        first_digit = words_for(self.L * self._residue_bits)
        rows = np.empty((len(words), first_digit + len(self._quotients.radices) + 1), np.uint64)
        limit = self._p * self._quotients.radix

        def split(batch: slice) -> None:
            piece = words[batch]
            if (piece.lengths != self.L).any():
                raise DecodeError(f"a strand does not have L={self.L} entries")
            entries = piece.symbols.view(np.uint16).reshape(-1, self.L)
            symbols, rows[batch, -1] = entries.astype(np.uint8), 0
            if entries.max() >= limit:
                outside = entries.max(1) >= limit
                rows[batch, -1], symbols[outside] = outside, entries[outside] % limit
            residues = symbols & np.uint8(self._p - 1)
            rows[batch, :first_digit] = pack_table(residues, self._residue_bits)
            symbols >>= self._residue_bits
            rows[batch, first_digit:-1] = self._quotients.digits(symbols).T

        parallel_map(split, words.batches(), workers)
        return rows

    def _undo(self, words: WordSource, correction: Correction) -> U8:
        """The true quotients of the damaged strands."""
        places = correction.source[correction.damaged].astype(np.int64)
        entries = words[places].symbols.astype(np.int32).reshape(-1, self.L)
        k_plus, k_minus = self.channel.k_plus, self.channel.k_minus
        moves = (entries - correction.sent + k_minus) % self._p - k_minus
        quotients = (entries - moves) >> self._residue_bits
        if (moves > k_plus).any() or not all_below(quotients, self._quotients.radix):
            raise DecodeError(f"an entry moved by more than -{k_minus} to +{k_plus}")
        return np.asarray(quotients, np.uint8)

    def seconds_estimate(self) -> float:
        return self._residues.seconds_estimate() + 1e-8 * self.M * self.L


class _Quotients:
    """A strand's L quotients, in groups that each spell one digit below 2^63, the highest first."""

    def __init__(self, L: int, radix: int) -> None:
        self.radix = radix
        group = max(size for size in range(64) if radix**size <= 1 << 63)
        # The whole groups, then the short one: how many there are of each size.
        shapes = [(L // group, group), (1, L % group)] if radix > 1 else []
        self._shapes = [(count, size) for count, size in shapes if count and size]
        sizes = [size for count, size in self._shapes for _ in range(count)]
        self.radices = [radix**size for size in sizes]
        self._L, self._bits = L, ceil_log2(radix)
        self._widths = [size * self._bits for size in sizes]

    def table(self, digits: U64) -> U8:
        """From a column of digits for each group."""
        if self.radix.bit_count() == 1:
            return unpack_table(paste(digits, self._widths), self._L, self._bits)
        tables = []
        for count, size in self._shapes:
            groups, digits = digits[:count].T, digits[count:]
            table = np.empty((*groups.shape, size), np.uint8)
            for place in reversed(range(size)):
                rest = groups // np.uint64(self.radix)
                table[..., place], groups = groups - rest * np.uint64(self.radix), rest
            tables.append(table.reshape(len(table), -1))
        return np.hstack(tables)

    def digits(self, table: U8) -> U64:
        if self._shapes and self.radix.bit_count() == 1:
            return cut(pack_table(table, self._bits), 0, self._widths)
        digits = [np.empty((0, len(table)), np.uint64)]
        for count, size in self._shapes:
            groups, table = table[:, : count * size], table[:, count * size :]
            places = np.uint64(self.radix) ** np.arange(size, dtype=np.uint64)[::-1]
            digits.append((groups.reshape(len(groups), count, size) @ places).T)
        return np.vstack(digits)
