"""The MDS code of Theorem 8: each column of the bodies is a Reed–Solomon word."""

import numpy as np

from setcode._stages import stage
from setcode._types import U64
from setcode.bodies.base import BodyCode
from setcode.kernels.bits import even_widths
from setcode.kernels.columns import repair_columns
from setcode.kernels.reed_solomon import least_width


class MDSBody(BodyCode):
    def __init__(self, bits: int, checks: int) -> None:
        self.widths, self.checks = even_widths(bits), checks

    @staticmethod
    def fits(M: int, bits: int, checks: int) -> bool:
        """Past one column, each has 32 bits or more, which is enough for any M."""
        return bits == 0 or bits >= least_width(M, checks)

    def fill_checks(self, columns: U64, workers: int) -> None:
        rows = columns.shape[1]
        self.repair(columns, np.arange(rows - self.checks, rows, dtype=np.uint64), workers)

    @stage("bodies")
    def repair(self, columns: U64, erased: U64, workers: int) -> U64:
        """In place, if erasures + 2·errors <= checks. Returns the rows erased or found wrong."""
        return repair_columns(columns, self.widths, self.checks, erased, workers)
