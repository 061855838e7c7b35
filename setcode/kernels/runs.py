"""The well-formed rows of a ragged collection, where they lie."""

from dataclasses import dataclass

import numpy as np

from setcode._native.symbols import find_runs, gather_ranges
from setcode._types import I64, U64, Flags


@dataclass(slots=True)
class RowRuns:
    """Rows of `row_words` words each. Run r starts at words[starts[r]], with row firsts[r]."""

    words: U64
    starts: I64
    firsts: I64
    """Then the number of rows."""
    row_words: int

    @classmethod
    def of(cls, rows: U64) -> "RowRuns":
        """One run."""
        return cls(rows, np.zeros(1, np.int64), np.array([0, len(rows)], np.int64), rows.shape[1])

    @classmethod
    def among(cls, packed: U64, lengths: I64, wide: Flags, bits: int, length: int) -> "RowRuns":
        """The rows of this length that are not wide. csrc/symbols has the layout."""
        return cls(packed, *find_runs(lengths, wide, bits, length), -(-length * bits // 64))

    def __len__(self) -> int:
        return int(self.firsts[-1])

    def joined(self) -> U64:
        """As one array, with a row for each."""
        sizes = (self.firsts[1:] - self.firsts[:-1]) * self.row_words
        return gather_ranges(self.words, self.starts, sizes).reshape(len(self), self.row_words)
