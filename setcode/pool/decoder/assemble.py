"""Finds strands in reads that give no sign of where one starts, by their overlaps."""

import numpy as np

from setcode._types import U8
from setcode.pool.decoder import bins
from setcode.pool.decoder.identify import Pool


def assemble(pool: Pool, windows: U8) -> bins.Entries:
    """Noisy records by block, from the windows in one bin of unplaced reads."""
    records = np.empty((0, pool.layout.strand_format().record_size), np.uint8)
    return bins.in_block_order(np.empty(0, np.uint64), records)
