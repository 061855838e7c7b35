"""A stable radix sort that threads can share. csrc/packing/sort.h has the method."""

from collections.abc import Sequence

import numpy as np

from setcode._native import packing as native
from setcode._parallel import for_shares, parallel_map, slices
from setcode._types import U32, U64
from setcode.kernels.runs import RowRuns

_LEAST_SHARE = 1 << 15


def sort(keys: U64, workers: int = 1) -> tuple[U64, U32]:
    """The keys in ascending order, and the place that each came from."""
    if workers == 1 or len(keys) <= _LEAST_SHARE:
        return native.sort(keys)
    sorter = native.Sorter(keys)
    _sort_in_steps(sorter, len(keys), workers)
    return sorter.ascending, sorter.order


def sort_table(rows: RowRuns, widths: Sequence[int], columns: Sequence[U64], workers: int) -> None:
    """Start each column with its field of the rows, in order of the first field."""
    sorter = native.TableSorter(
        rows.words, rows.starts, rows.firsts, rows.row_words, bytes(widths), columns
    )
    _sort_in_steps(sorter, len(rows), workers)


def _sort_in_steps(sorter: native.Sorter | native.TableSorter, count: int, workers: int) -> None:
    if not count:
        return
    parts = slices(count, count if workers == 1 else max(-(-count // (2 * workers)), _LEAST_SHARE))
    counts = np.array(
        parallel_map(lambda part: sorter.count(part.start, part.stop), parts, workers)
    )
    # Within each bucket, the parts follow one another.
    ends = np.cumsum(counts.T, dtype=np.uint32).reshape(-1, len(parts)).T.copy()
    deals = [(part.start, part.stop, row) for part, row in zip(parts, ends - counts, strict=True)]
    parallel_map(lambda deal: sorter.deal(*deal), deals, workers)
    for_shares(lambda first, end: sorter.finish(first, end, ends[-1]), len(ends[-1]), workers, 1)
