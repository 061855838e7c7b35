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
    """Corrects `eps` substitutions in each of `t` bodies.

    A body's symbol is its tail, with the syndrome in place of the last bits. The tail is as long as
    the syndrome, or longer if the field needs that to have a point for each row. A syndrome is
    those last bits plus a function of the others, so a check row can take any symbol.
    """

    def __init__(self, M: int, length: int, symbol_bits: int, t: int, eps: int) -> None:
        """Needs `fits`."""
        self.checks = 2 * t
        self._syndromes = Syndromes(length, eps, symbol_bits)
        tail = max(self._syndromes.bits, least_width(M, self.checks))
        head_widths, self._tail_widths = even_widths(length * symbol_bits - tail), even_widths(tail)
        self.widths, self.free_columns = head_widths + self._tail_widths, len(head_widths)
        self._syndrome_widths = even_widths(self._syndromes.bits)

    @staticmethod
    def fits(M: int, bits: int, t: int) -> bool:
        return bits >= least_width(M, 2 * t)

    @stage("bodies")
    def fill_checks(self, columns: U64, workers: int) -> None:
        symbols, first = self._symbols(columns, workers), columns.shape[1] - self.checks
        rows = np.arange(first, columns.shape[1], dtype=np.uint64)
        repair_columns(symbols, self._tail_widths, self.checks, rows, workers)
        # With the tail set to the symbol, all that is off is the function of the other bits.
        checks, wanted = columns[:, first:], symbols[:, first:]
        checks[self.free_columns :] = wanted
        checks[self.free_columns :] ^= wanted ^ self._symbols(checks)

    @stage("bodies")
    def repair(self, columns: U64, workers: int) -> U64:
        """In place. Returns the rows that were wrong."""
        symbols = self._symbols(columns, workers)
        rows = repair_columns(symbols, self._tail_widths, self.checks, symbols[0, :0], workers)
        bodies, wanted = np.take(columns, rows, 1), np.take(symbols, rows, 1)
        change = wanted ^ self._symbols(bodies)
        change[-1] &= np.uint64((1 << self._syndrome_widths[-1]) - 1)
        errors, ok = self._syndromes.errors(paste(change, self._syndrome_widths))
        bodies ^= cut(errors, 0, self.widths)
        if not ok.all() or not np.array_equal(self._symbols(bodies), wanted):
            raise DecodeError(f"a strand has more than {self._syndromes.eps} substitutions")
        columns[:, rows] = bodies
        return rows

    def _symbols(self, columns: U64, workers: int = 1) -> U64:
        syndromes = self._syndromes.of(paste(columns, self.widths, workers))
        symbols = cut(syndromes, 0, self._syndrome_widths, workers=workers)
        if self._syndrome_widths != self._tail_widths:
            symbols[0] |= columns[-1] >> self._syndromes.bits << self._syndromes.bits
        return symbols
