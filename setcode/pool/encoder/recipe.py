"""All that a worker needs to write any block of a pool, and how it is drawn up from a request."""

from __future__ import annotations

import hashlib
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from setcode._types import U8, U64
from setcode.pool.encoder import descriptor_strands
from setcode.pool.encoder.planning import FORMAT_1, Plan, Shape, plan_for_loss, plan_for_strands
from setcode.pool.encoder.request import Request
from setcode.pool.encoder.salts import gc_corridor, size_salts, unmet
from setcode.pool.format import descriptor
from setcode.pool.format.block import VARIANTS, Block, encode_block
from setcode.pool.format.fields import KEY_BITS
from setcode.pool.format.layout import CHECK_BITS, MAX_BLOCK_STRANDS, Options, divide_up
from setcode.pool.format.limits import pack_motifs


class Recipe(NamedTuple):
    request: Request
    plan: Plan
    file_digest: bytes
    descriptor_letters: U8

    @property
    def length(self) -> int:
        """With primers."""
        return self.request.length + sum(map(len, self.request.primers))

    @property
    def cost_of_limits(self) -> float:
        """How many more strands the pool takes than one with no limits and the same check."""
        request, layout = self.request, self.plan.layout
        if request.strands or not request.limits:
            return layout.salt_bits / (layout.row_bits - layout.address_bits)
        unlimited = _plan(request, layout.size, Shape(2, Options(layout.check_bits)))
        return self.plan.strands / unlimited.strands - 1

    def strands_before(self, block: int) -> int:
        return block * self.plan.layout.block_strands + self._descriptors_before(block)

    def strands_in_block(self, block: int) -> int:
        return self.strands_before(block + 1) - self.strands_before(block)

    def _descriptors_before(self, block: int) -> int:
        """They are spread evenly, so that any large part of a pool file holds some."""
        return divide_up(block * self.plan.descriptor_strands, self.plan.layout.blocks)

    def write_block(self, number: int, data: bytes, letters: U8) -> None:
        """Spells a block's strands and its share of the descriptor's, with primers."""
        request, layout, count = self.request, self.plan.layout, self.plan.descriptor_strands
        start = len(request.head)
        head, strands, tail = np.split(letters, [start, start + layout.length], axis=1)
        head[:] = np.frombuffer(request.head, np.uint8)
        tail[:] = np.frombuffer(request.tail, np.uint8)

        ours = np.arange(self._descriptors_before(number), self._descriptors_before(number + 1))
        places = (ours * layout.blocks - number * count) * layout.block_strands // count
        for variant in range(VARIANTS):
            block = Block(data, self.file_digest, request.limits.avoid, variant)
            rows = encode_block(layout, number, block)
            if len(ours):
                rows = np.insert(rows, places, rows[0], axis=0)  # to keep their places
            if self._write_rows(number, rows, strands):
                strands[places + np.arange(len(ours))] = self.descriptor_letters[ours]
                return
        raise unmet(request, f"no salts were found for block {number}")

    def _write_rows(self, number: int, rows: U64, letters: U8) -> bool:
        request, layout = self.request, self.plan.layout
        if not request.limits:
            layout.strand_format().write(number, rows, letters)
            return True
        gc = np.array(gc_corridor(request, layout.options.salts)[1:], np.uint16)
        return layout.strand_format().write_salted(
            number, rows, letters, request.motifs.matcher, request.head, request.tail, gc
        )


def check_feasible(request: Request) -> None:
    """Refuses what no data could make possible, so that the data need not be read first."""
    if request.limits:
        size_salts(request)
        descriptor_strands.choose_opening(request)


def draw_up(request: Request, size: int, digest: bytes) -> Recipe:
    if request.version == 1:
        plan = _keyed(_plan(request, size, FORMAT_1), int.from_bytes(digest[:4]))
    else:
        # Pools that avoid different motifs have different blocks, so they must not be confused.
        keyed = hashlib.sha256(digest + pack_motifs(request.limits.avoid)).digest()
        key = int.from_bytes(keyed[:4]) >> 32 - KEY_BITS
        if request.limits:
            return _draw_up_within_limits(request, size, digest, key)
        plan = _plan_format_2(request, size, key, Options(request.check or CHECK_BITS))
    letters = descriptor.write_strands(plan.layout, plan.descriptor_strands)
    return Recipe(request, plan, digest, letters)


def _draw_up_within_limits(request: Request, size: int, digest: bytes, key: int) -> Recipe:
    """Records get the narrowest salt under which enough of them comply."""
    opening, (low, high) = descriptor_strands.choose_opening(request), request.gc_percent()
    unsalted = plan_for_loss(size, request.length, 0 if request.strands else request.loss).strands
    strands = min(max(unsalted * 5 // 4, request.strands or 0), MAX_BLOCK_STRANDS)
    options = Options(
        request.check or CHECK_BITS,
        size_salts(request).for_blocks_of(strands),
        request.limits.max_run or 0,
        math.floor(100 * low),
        math.ceil(100 * high),
        len(pack_motifs(request.limits.avoid)),
        len(opening.spacer),
    )
    for bits in descriptor.RECORD_SALT_BITS:
        plan = _plan_format_2(request, size, key, options._replace(record_salt_bits=bits))
        while not descriptor_strands.suits_key(request, opening, plan.layout):
            plan = _keyed(plan, (plan.layout.key + 1) % (1 << KEY_BITS))
        count = plan.descriptor_strands
        letters = descriptor_strands.write_strands(request, opening, plan.layout, count)
        if letters is not None:
            return Recipe(request, plan, digest, letters)
    raise unmet(request, "too few of the strands that describe the pool comply")


def _plan_format_2(request: Request, size: int, key: int, options: Options) -> Plan:
    """The descriptor's length depends on the plan, which depends on the descriptor's length."""
    smallest = plan_for_loss(size, request.length, 0, Shape(2, options))
    parts = len(descriptor.to_parts(smallest.layout))
    while True:
        plan = _keyed(_plan(request, size, Shape(2, options, parts)), key)
        if (needed := len(descriptor.to_parts(plan.layout))) <= parts:
            return plan
        parts = needed


def _plan(request: Request, size: int, shape: Shape) -> Plan:
    if request.strands is None:
        return plan_for_loss(size, request.length, request.loss, shape)
    return plan_for_strands(size, request.length, request.strands, shape)


def _keyed(plan: Plan, key: int) -> Plan:
    return replace(plan, layout=replace(plan.layout, key=key))
