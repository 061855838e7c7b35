"""From bins to what one block's decoder is given, in bounded memory however deep the reads are."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from setcode._types import U8
from setcode.pool.decoder.bins import BinFile, Contents, bin_ranges, drain
from setcode.pool.decoder.consensus import Found
from setcode.pool.format.layout import Layout, divide_up

# Exact reads beyond this are merged with their copies, and noisy reads are sampled evenly.
EXACT_BYTES = 1 << 24
NOISY_BYTES = 1 << 27


def gather_blocks(
    layout: Layout, exact: Sequence[BinFile], noisy: Sequence[BinFile], wanted: range
) -> Iterator[tuple[int, Found, U8]]:
    """In order, each wanted block that has reads: its number, its exact rows, its noisy records."""
    strand_format = layout.strand_format()
    no_rows = Found.from_exact_reads(np.empty((0, strand_format.row_words), np.uint64))
    no_records = np.empty((0, strand_format.record_size), np.uint8)
    all_exact, all_noisy = _drain(layout, exact, wanted), _drain(layout, noisy, wanted)
    next_exact, next_noisy = next(all_exact, None), next(all_noisy, None)
    while waiting := [each.block for each in (next_exact, next_noisy) if each]:
        number, rows, records = min(waiting), no_rows, no_records
        if next_exact and next_exact.block == number:
            rows, next_exact = _merged(next_exact, no_rows), next(all_exact, None)
        if next_noisy and next_noisy.block == number:
            records, next_noisy = _sampled(next_noisy), next(all_noisy, None)
        yield number, rows, records


def gather_rows(layout: Layout, files: Sequence[BinFile], wanted: range) -> Iterator[U8]:
    """The rows of each wanted block that has any."""
    return map(_sampled, _drain(layout, files, wanted))


def _drain(layout: Layout, files: Sequence[BinFile], wanted: range) -> Iterator[Contents]:
    for number, blocks in enumerate(bin_ranges(range(layout.blocks))):
        if blocks.start < wanted.stop and wanted.start < blocks.stop:
            yield from (each for each in drain(files, number, blocks) if each.block in wanted)


def _merged(contents: Contents, found: Found) -> Found:
    pieces, held = [], 0
    for piece in contents.pieces:
        pieces.append(piece)
        held += piece.nbytes
        if held > EXACT_BYTES:
            found = found.joined(Found.from_exact_reads(np.concatenate(pieces))).merged()
            pieces, held = [], 0
    return found.joined(Found.from_exact_reads(np.concatenate(pieces))) if pieces else found


def _sampled(contents: Contents) -> U8:
    """Filled piece by piece, so that a block's records are in memory once."""
    first = next(contents.pieces)
    count = min(contents.rows, NOISY_BYTES // first[0].nbytes)
    kept, filled, start = np.empty((count, first.shape[1]), np.uint8), 0, 0
    for piece in chain([first], contents.pieces):
        # Row i of the sample is row i * rows // count of the whole.
        stop = divide_up((start + len(piece)) * count, contents.rows)
        if count == contents.rows:
            kept[filled:stop] = piece
        else:
            kept[filled:stop] = piece[np.arange(filled, stop) * contents.rows // count - start]
        filled, start = stop, start + len(piece)
    return kept
