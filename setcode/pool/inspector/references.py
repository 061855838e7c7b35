"""The letters of an even sample of a pool's strands, for reads to be compared with."""

from __future__ import annotations

from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from setcode._types import U8, U64
from setcode.pool.decoder.blocks import decode_block
from setcode.pool.decoder.consensus import Found, Origin, recover
from setcode.pool.decoder.gather import gather_blocks
from setcode.pool.decoder.identify import Pool
from setcode.pool.decoder.pipeline import Binned
from setcode.pool.encoder.request import Request
from setcode.pool.encoder.salts import gc_corridor
from setcode.pool.format.block import VARIANTS, Block, encode_block
from setcode.pool.format.layout import Layout, divide_up
from setcode.pool.primers import Primers

MOST_STRANDS = 1 << 12
_JOIN_LENGTH = 20


class References(NamedTuple):
    letters: U8
    unknown: int
    """Further strands of the sample, of which too little was read to spell them."""
    motifs: tuple[str, ...]


def spell_references(pool: Pool, binned: Binned) -> References:
    """From the first blocks that have reads: all of a block if it decodes, else what was found."""
    layout = pool.layout
    step = divide_up(layout.block_strands, MOST_STRANDS)
    blocks = gather_blocks(layout, binned.exact, binned.noisy, range(layout.blocks))
    chosen, motifs = [], tuple[str, ...]()
    for number, exact, noisy in islice(blocks, max(MOST_STRANDS // layout.block_strands, 1)):
        decoded = decode_block(layout, number, exact, noisy)
        rows = _found_rows(layout, number, exact, noisy, is_needed=decoded.data is None)
        if decoded.data is not None:
            motifs = decoded.motifs
            rows = _sent_rows(
                layout, number, Block(decoded.data, decoded.file_digest, motifs), rows
            )
        chosen.append((number, rows[_addresses(layout, rows) % step == 0]))
    letters = [_spelt(pool, motifs, *each) for each in chosen]
    spelt = np.concatenate([np.empty((0, layout.length), np.uint8), *letters])
    sampled = max(len(chosen), 1) * divide_up(layout.block_strands, step)
    return References(spelt, sampled - len(spelt), motifs)


def _addresses(layout: Layout, rows: U64) -> U64:
    return rows[:, 0] >> np.uint64(64 - layout.address_bits)


def _found_rows(layout: Layout, number: int, exact: Found, noisy: U8, *, is_needed: bool) -> U64:
    """For each address, the row with most reads. Unless they are needed, the exact ones will do."""
    stages = (
        recover(layout.strand_format(), noisy, number, 0)
        if is_needed or not len(exact.rows)
        else ()
    )
    found = exact
    for more in stages:
        found = found.joined(more) if more.origin < Origin.GUESSED else found
    rows, reads, _ = found.merged()
    rows = rows[np.argsort(-reads, kind="stable")]
    addresses, firsts = np.unique(_addresses(layout, rows), return_index=True)
    best: U64 = rows[firsts[addresses < layout.block_strands]]
    return best


def _sent_rows(layout: Layout, number: int, block: Block, found: U64) -> U64:
    """Of the variant that the rows that were found belong to."""
    addresses = _addresses(layout, found).astype(np.intp)
    for variant in chain(range(VARIANTS if layout.version > 1 else 0), [0]):
        rows = encode_block(layout, number, block._replace(variant=variant))
        if (rows[addresses] == found).all(axis=1).any():
            break
    return rows


def _spelt(pool: Pool, motifs: tuple[str, ...], number: int, rows: U64) -> U8:
    """Salts are chosen as the encoder chose them, which takes the limits and the primers' joins."""
    layout, limits = pool.layout, pool.layout.limits(motifs)
    letters = layout.strand_format().write(number, rows)
    if limits and len(rows):
        request = Request(layout.length, 0, None, Primers(), limits, layout.check_bits)
        joins = (flank[-_JOIN_LENGTH:].rpartition(b"N")[2] for flank in pool.structure.flanks)
        complying = (b"" if request.motifs.scanner.scan(each) is None else each for each in joins)
        request = request._replace(primers=Primers(*complying))
        gc = np.array(gc_corridor(request, layout.options.salts)[1:], np.uint16)
        layout.strand_format().write_salted(
            number, rows, letters, request.motifs.matcher, request.head, request.tail, gc
        )
    return letters
