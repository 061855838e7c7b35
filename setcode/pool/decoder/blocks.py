"""One block from its reads: strands are added, stage by stage, until the outer code succeeds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from setcode._types import U8, U64, Flags
from setcode.pool.decoder.consensus import SURE, Found, Holdings, Origin, recover
from setcode.pool.format.block import Block, decode_rows, encode_block
from setcode.pool.format.layout import CHECK_BITS, Layout

# A longer strand has so many pairs of edits that some pair usually fits a full check by chance.
_LONGEST_GUESSED = 400
# Under a short check the reads must choose among the pairs that fit, and can if these are this few.
_MOST_CHANCE_PAIRS = 20
_EDITS_A_BASE = 7
# A block with this many times too few reads is not worth counting the strands of.
_HOPELESS_RATIO = 100


class DecodedBlock(NamedTuple):
    number: int
    strands: Counter[Origin]
    data: bytes | None = None
    file_digest: bytes = b""
    motifs: tuple[str, ...] = ()
    """Those that the pool avoids."""


def decode_block(layout: Layout, number: int, exact: Found, noisy: U8) -> DecodedBlock:
    """Adds strands stage by stage until the outer code succeeds."""
    slots = _Slots(layout, number)
    stages = _stages(layout, number, exact, noisy, slots)
    for found in stages:
        if slots.fill(found) and (block := _decode(layout, number, slots, found.origin)):
            break
    else:
        return DecodedBlock(number, slots.count())

    # Stopping here understates the margin. That matters when it looks thin, so measure on.
    sent = encode_block(layout, number, block)
    strands = slots.count(sent)
    while 4 * margin(layout, strands) < layout.spare_strands and (more := next(stages, None)):
        slots.fill(more)
        strands = max(strands, slots.count(sent), key=partial(margin, layout))
    return DecodedBlock(number, strands, block.data, block.file_digest, block.motifs)


def _decode(layout: Layout, number: int, slots: _Slots, latest: Origin) -> Block | None:
    """Doubtful rows are erasures first, since a wrong row costs as much as two missing ones."""
    tried = 0
    for chosen in [slots.filled()] if latest is Origin.GUESSED else slots.by_trust():
        if (count := int(chosen.sum())) > tried:
            if block := decode_rows(layout, number, slots.rows(chosen)):
                return block
            tried = count
    return None


def _stages(layout: Layout, number: int, exact: Found, noisy: U8, slots: _Slots) -> Iterator[Found]:
    yield exact
    if (len(exact.rows) + len(noisy)) * _HOPELESS_RATIO < layout.data_strands:
        return
    strand_format = layout.strand_format()
    # Most noisy reads are of strands that are known by now. Those that name a vacancy go first.
    listed = np.flatnonzero(strand_format.shortlist(noisy, number, slots.holdings().trust < SURE))
    if 2 * len(listed) < len(noisy):
        yield from recover(strand_format, noisy.take(listed, axis=0), number, 0, slots.holdings)
    most_guesses = layout.block_strands if _can_repair_two_edits(layout) else 0
    yield from recover(strand_format, noisy, number, most_guesses, slots.holdings)


def _can_repair_two_edits(layout: Layout) -> bool:
    if layout.check_bits >= CHECK_BITS:
        return layout.length**2 << CHECK_BITS <= _LONGEST_GUESSED**2 << layout.check_bits
    return (_EDITS_A_BASE * layout.length) ** 2 <= _MOST_CHANCE_PAIRS << layout.check_bits


def margin(layout: Layout, strands: Counter[Origin]) -> int:
    """How many more strands a block could have lost. A wrong one costs as much as two lost."""
    return strands.total() - 2 * strands[Origin.WRONG] - layout.data_strands


class _Slots:
    """One row for each address: of those that collide, the one with most reads."""

    def __init__(self, layout: Layout, number: int) -> None:
        self._number, self._address_shift = number, 64 - layout.address_bits
        self._all_rows = np.zeros(
            (1 << layout.address_bits, (layout.row_bits + 63) // 64), np.uint64
        )
        self._rows = self._all_rows[: layout.block_strands]
        self._reads = np.zeros(layout.block_strands, np.int64)  # zero in a vacant slot
        self._origins = np.zeros(layout.block_strands, np.int8)
        # Under a short check, junk and noisy reads pass for strands. Two seldom pass for the same.
        self._convincing_reads = 1 if layout.check_bits >= CHECK_BITS else 2

    def fill(self, found: Found) -> bool:
        """Says whether any slot changed or was confirmed.

        Rows that tie both lose. A guess displaces no row, and yields to any other.
        """
        rows, reads, origin = found.merged()
        addresses = (rows[:, 0] >> self._address_shift).astype(np.intp)
        inside = np.searchsorted(addresses, len(self._rows))
        rows, reads, addresses = rows[:inside], reads[:inside], addresses[:inside]

        most_reads = np.zeros(len(self._rows), np.int64)
        np.maximum.at(most_reads, addresses, reads)
        wins = reads == most_reads[addresses]
        wins &= np.bincount(addresses[wins], minlength=len(self._rows))[addresses] == 1
        held = self._reads[addresses]
        taken = np.flatnonzero(held)
        agrees = taken[(self._rows[addresses[taken]] == rows[taken]).all(axis=1)]
        self._reads[addresses[agrees]] += reads[agrees]
        was_guessed = self._origins[addresses] == Origin.GUESSED
        wins &= held == 0 if origin is Origin.GUESSED else (held < reads) | was_guessed
        wins[agrees] &= was_guessed[agrees]

        won = addresses[wins]
        self._rows[won], self._reads[won], self._origins[won] = rows[wins], reads[wins], origin
        return len(won) > 0 or bool((held[agrees] < self._convincing_reads).any())

    def filled(self) -> Flags:
        return self._reads > 0

    def by_trust(self) -> list[Flags]:
        """Ever larger choices of the filled slots: the sure ones, those not guessed, and all."""
        unguessed = self.filled() & (self._origins != Origin.GUESSED)
        return [unguessed & (self._reads >= self._convincing_reads), unguessed, self.filled()]

    def holdings(self) -> Holdings:
        trust = np.full(len(self._all_rows), SURE, np.uint8)
        trust[: len(self._rows)] = np.where(self.by_trust()[0], SURE, self.filled())
        return Holdings(self._number, trust, self._all_rows)

    def rows(self, chosen: Flags) -> U64:
        return self._rows[chosen]

    def count(self, sent: U64 | None = None) -> Counter[Origin]:
        """The filled slots by origin. Those that differ from `sent` count as wrong."""
        origins = self._origins
        if sent is not None:
            origins = np.where((self._rows != sent).any(axis=1), Origin.WRONG, origins)
        counts = np.bincount(origins[self._reads > 0], minlength=max(Origin) + 1)
        return Counter({origin: int(counts[origin]) for origin in Origin})
