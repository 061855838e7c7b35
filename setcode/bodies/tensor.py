"""The tensor-product code of Theorem 16: the bodies' BCH syndromes form a Reed–Solomon word."""

import numpy as np

from setcode._stages import stage
from setcode._types import U64
from setcode.block.syndromes import Syndromes
from setcode.bodies.base import BodyCode
from setcode.errors import DecodeError
from setcode.kernels.bits import cut, even_widths, paste
from setcode.kernels.columns import repair_columns
from setcode.kernels.reed_solomon import least_width


class TensorBody(BodyCode):
    """Corrects `eps` substitutions in each of `t` bodies, and restores `s` that are lost.

    A body is a head and a tail. Its symbol is the tail, with the syndrome in place of the last
    bits. The tail is as long as the syndrome, or longer if the field needs that to have a point for
    each row. A syndrome is those last bits plus a function of the others, so any head goes with
    any symbol. The symbols have s + 2t check rows, and the heads only s.
    """

    def __init__(self, M: int, length: int, symbol_bits: int, s: int, t: int, eps: int) -> None:
        """Needs `fits`."""
        self.checks, self.full_checks = s + 2 * t, s
        self._syndromes = Syndromes(length, eps, symbol_bits)
        bits, tail = length * symbol_bits, max(self._syndromes.bits, least_width(M, self.checks))
        if bits - tail < least_width(M, s):
            tail = bits
        self._head_widths, self._tail_widths = even_widths(bits - tail), even_widths(tail)
        self.widths = self._head_widths + self._tail_widths
        self.free_columns, self._kept_bits = len(self._head_widths), tail - self._syndromes.bits
        self._syndrome_widths = even_widths(self._syndromes.bits)

    @staticmethod
    def fits(M: int, bits: int, checks: int) -> bool:
        return bits >= least_width(M, checks)

    @stage("bodies")
    def fill_checks(self, columns: U64, workers: int) -> None:
        M = columns.shape[1]
        rows = np.arange(M - self.checks, M, dtype=np.uint64)
        self._restore_heads(columns, rows[self.checks - self.full_checks :], workers)
        symbols = self._symbols(columns, workers)
        repair_columns(symbols, self._tail_widths, self.checks, rows, workers)
        self._set_tails(columns, symbols, rows)

    @stage("bodies")
    def repair(self, columns: U64, lost: U64, workers: int) -> U64:
        """In place, given the at most s rows that are lost. Returns the others that were wrong.

        The symbols come first, since the heads' checks need every other head to be right.
        """
        symbols = self._symbols(columns, workers)
        repaired = repair_columns(symbols, self._tail_widths, self.checks, lost, workers)
        wrong = np.setdiff1d(repaired, lost, assume_unique=True)
        self._undo_substitutions(columns, symbols, wrong)
        if self.full_checks:
            self._restore_heads(columns, lost, workers)
            self._set_tails(columns, symbols, lost)
        return wrong

    def _undo_substitutions(self, columns: U64, symbols: U64, rows: U64) -> None:
        places = rows.view(np.int64)
        bodies, wanted = columns.take(places, 1), symbols.take(places, 1)
        change = paste(wanted ^ self._symbols(bodies), self._tail_widths)
        syndromes = cut(change, self._kept_bits, self._syndrome_widths)
        errors, ok = self._syndromes.errors(paste(syndromes, self._syndrome_widths))
        bodies ^= cut(errors, 0, self.widths)
        if not ok.all() or not np.array_equal(self._symbols(bodies), wanted):
            raise DecodeError(f"a strand has more than {self._syndromes.eps} substitutions")
        columns[:, places] = bodies

    def _restore_heads(self, columns: U64, rows: U64, workers: int) -> None:
        if not self.free_columns:
            return
        heads = columns[: self.free_columns]
        repaired = repair_columns(heads, self._head_widths, self.full_checks, rows, workers)
        if len(repaired) > len(rows):
            raise DecodeError("a strand has substitutions that its syndrome does not show")

    def _set_tails(self, columns: U64, symbols: U64, rows: U64) -> None:
        """With the tail set to the symbol, all that is off is the function of the other bits."""
        places = rows.view(np.int64)
        bodies, wanted = columns.take(places, 1), symbols.take(places, 1)
        bodies[self.free_columns :] = wanted
        columns[self.free_columns :, places] = self._symbols(bodies)

    def _symbols(self, columns: U64, workers: int = 1) -> U64:
        syndromes = self._syndromes.of(paste(columns, self.widths, workers))
        symbols = cut(syndromes, 0, self._syndrome_widths, workers=workers)
        if not self._kept_bits:
            return symbols
        tail = columns[self.free_columns :]
        if len(tail) == 1:
            symbols[0] |= tail[0] >> self._syndromes.bits << self._syndromes.bits
            return symbols
        kept = cut(paste(tail, self._tail_widths), 0, [self._kept_bits])
        whole = paste([*kept, *symbols], [self._kept_bits, *self._syndrome_widths])
        return cut(whole, 0, self._tail_widths)
