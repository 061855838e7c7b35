"""Finds strands in reads that give no sign of where one starts, by their overlaps."""

import numpy as np

from setcode._native import demultiplex as native
from setcode._types import U8
from setcode.pool.decoder import bins
from setcode.pool.decoder.identify import Pool
from setcode.pool.format.layout import Layout, divide_up

# A dozen reads of each of these bases fill a bin.
BIN_BASES = 10**7
_BINS_PER_STRAND = 3


def count_bins(layout: Layout) -> int:
    """One if that can hold the pool, since with more each read goes to several."""
    bases = layout.blocks * layout.block_strands * layout.length
    if bases <= BIN_BASES:
        return 1
    return min(divide_up(_BINS_PER_STRAND * bases, BIN_BASES), layout.blocks)


def assemble(pool: Pool, windows: U8) -> bins.Entries:
    """Noisy records by block, from the windows in one bin of unplaced reads."""
    layout = pool.layout
    strands = layout.blocks * layout.block_strands // count_bins(layout)
    windows = np.ascontiguousarray(windows)
    return bins.in_block_order(
        *native.assemble(layout.strand_format(), layout.blocks, strands, windows)
    )
