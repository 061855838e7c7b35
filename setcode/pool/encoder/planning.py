"""Chooses a layout for a file, from the loss that it must survive or the strands that it may use.

The choice decides the strands, so it must come out the same on every machine. It uses only the
arithmetic that IEEE 754 rounds exactly: no logarithm, power or library distribution.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

from setcode.errors import ParameterError
from setcode.pool.format import descriptor
from setcode.pool.format.layout import (
    CHECK_BITS,
    MAX_BLOCK_STRANDS,
    PLAIN,
    Layout,
    Options,
    bits_to_number,
    divide_up,
)

MAX_LOSS = 0.95

# Together below one failure in a million.
_BLOCKS_RISK = 5e-7
_DESCRIPTOR_RISK = 4e-7

_MAX_BLOCK_BASES = 1 << 22  # so that a block's reads fit in memory at any length
_MIN_COPIES = 6
_LOSS_STEPS = 1000


class Shape(NamedTuple):
    """What is settled of a pool's format before its blocks are."""

    version: int = 1
    options: Options = PLAIN
    descriptor_parts: int = 2

    def layout(self, length: int, size: int, strands: int, data_strands: int) -> Layout:
        return Layout(length, size, strands, data_strands, 0, self.version, self.options)

    def unusable(self, length: int, loss: float) -> float:
        """The share of strands that are lost, or that a short check leaves in doubt.

        Some strands pass it backwards too. That costs a strand or two if the address which they
        then name is vacant. And one that holds a marker by chance may pass for the descriptor's.
        """
        if self.options.check_bits >= CHECK_BITS:
            return loss
        two_way = 1 / (1 << self.options.check_bits)
        marked = 2 * len(descriptor.MARKERS) * length / (1 << 2 * len(descriptor.MARKER))
        return loss + (3 * two_way * (loss + two_way) + marked) * (1 - loss)


FORMAT_1 = Shape()


@dataclass(frozen=True)
class Plan:
    layout: Layout
    descriptor_strands: int
    loss: float
    """Losing each strand with this probability loses the file less than once in 10^6."""

    @property
    def strands(self) -> int:
        return self.layout.blocks * self.layout.block_strands + self.descriptor_strands


def plan_for_loss(size: int, length: int, loss: float, shape: Shape = FORMAT_1) -> Plan:
    """The fewest strands that survive the loss, in blocks of equal size."""
    most = _most_block_strands(length)
    unusable = shape.unusable(length, loss)
    blocks = _count_blocks(size, length, unusable, shape.options)
    risk = _BLOCKS_RISK / (1 << bits_to_number(blocks))

    def is_enough(count: int, needed: int) -> bool:
        return count >= needed and count - spare_strands(count, unusable, risk) >= needed

    # A wider address costs data strands, so find the narrowest before the count within it.
    for address_bits in range(1, bits_to_number(most) + 1):
        needed = _count_data_strands(size, length, blocks, address_bits, shape.options)
        counts = range((1 << address_bits - 1) + 1, min(1 << address_bits, most) + 1)
        if is_enough(counts[-1], needed):
            break
    count = counts[bisect_left(counts, True, key=lambda count: is_enough(count, needed))]
    layout = shape.layout(length, size, count, needed)
    return Plan(layout, _count_descriptor_strands(length, loss, layout.blocks * count, shape), loss)


def plan_for_strands(size: int, length: int, strands: int, shape: Shape = FORMAT_1) -> Plan:
    """Exactly this many strands, shared between blocks and descriptors to survive the most loss."""
    if _fit(size, length, strands, 0, shape) is None:
        nearest = _nearest_strands(size, length, strands, shape)
        problem = "is too few for" if nearest > strands else "cannot be shared among the blocks of"
        raise ParameterError(
            f"strands={strands} {problem} {size:,} bytes at length={length}; "
            f"the nearest that works is strands={nearest}"
        )
    losses = [step / _LOSS_STEPS for step in range(round(MAX_LOSS * _LOSS_STEPS) + 1)]
    too_much = bisect_left(
        losses, True, 1, key=lambda loss: not _fit(size, length, strands, loss, shape)
    )
    plan = _fit(size, length, strands, losses[too_much - 1], shape)
    assert plan is not None
    return plan


def spare_strands(count: int, loss: float, risk: float) -> int:
    """The least s such that more than s of `count` strands vanish with probability ≤ `risk`."""
    if loss == 0:
        return 0
    odds, mode = loss / (1 - loss), min(int((count + 1) * loss), count)
    negligible = risk * 1e-9
    # Binomial weights relative to the likeliest number of losses, outwards from it.
    above, below = [1.0], [1.0]
    while above[-1] > negligible:
        lost = mode + len(above) - 1
        above.append(above[-1] * odds * (count - lost) / (lost + 1))
    while below[-1] > negligible:
        lost = mode - len(below) + 1
        below.append(below[-1] * lost / odds / (count - lost + 1))
    allowed = risk * math.fsum(above + below[1:])
    tail = 0.0
    while tail <= allowed:
        tail += above.pop()
    return mode + len(above)


def _most_block_strands(length: int) -> int:
    return min(MAX_BLOCK_STRANDS, _MAX_BLOCK_BASES // length)


def _count_blocks(size: int, length: int, loss: float, options: Options) -> int:
    most, block_bits = _most_block_strands(length), 0
    while True:
        data_strands = most - spare_strands(most, loss, _BLOCKS_RISK / (1 << block_bits))
        bits = _body_bits(length, block_bits, bits_to_number(most), options)
        capacity = options.block_capacity(data_strands, bits)
        if capacity > 0 and capacity << block_bits >= size:
            return divide_up(max(size, 1), capacity)
        block_bits += 1


def _count_data_strands(
    size: int, length: int, blocks: int, address_bits: int, options: Options
) -> int:
    message_bits = 8 * (divide_up(max(size, 1), blocks) + options.trailer_bytes)
    return divide_up(
        message_bits, _body_bits(length, bits_to_number(blocks), address_bits, options)
    )


def _body_bits(length: int, block_bits: int, address_bits: int, options: Options) -> int:
    bits = options.body_bits(length, block_bits, address_bits)
    if bits <= address_bits:
        raise ParameterError(
            f"strands of length={length} have no room for this pool's data beside their addresses, "
            "checks and salts; choose longer strands or looser limits"
        )
    return bits


def _count_descriptor_strands(length: int, loss: float, strands: int, shape: Shape) -> int:
    copies, risk = 0, float(shape.descriptor_parts)  # any part may be the one that is lost
    while risk > _DESCRIPTOR_RISK:
        copies, risk = copies + 1, risk * loss
    # A large pool can afford more, so that a small part of its reads is enough to know it by.
    afforded = divide_up(2 * min(math.isqrt(strands) // 4, 64), shape.descriptor_parts)
    each = descriptor.strands_per_copy(length, shape.options.spacer, shape.descriptor_parts)
    return max(copies, _MIN_COPIES, afforded) * each


def _fit(size: int, length: int, strands: int, loss: float, shape: Shape) -> Plan | None:
    """A pool of exactly this many strands that survives the loss. Any left over are descriptors."""
    room = strands - _count_descriptor_strands(length, loss, strands, shape)
    fewest = max(divide_up(room, _most_block_strands(length)), 1)
    for blocks in range(fewest, min(fewest + 64, room // 2, max(size, 1)) + 1):
        share = room // blocks
        # Just above a power of two, the extra address bit can cost more than the strands bring.
        for count in (share, 1 << share.bit_length() - 1):
            needed = _count_data_strands(size, length, blocks, bits_to_number(count), shape.options)
            descriptors = strands - blocks * count
            if needed > count or descriptors > descriptor.most_strands(length):
                continue
            layout = shape.layout(length, size, count, needed)
            if layout.blocks == blocks:
                spare = spare_strands(count, shape.unusable(length, loss), _BLOCKS_RISK / blocks)
                return Plan(layout, descriptors, loss) if spare <= layout.spare_strands else None
    return None


def _nearest_strands(size: int, length: int, strands: int, shape: Shape) -> int:
    most = _most_block_strands(length)
    descriptors = _count_descriptor_strands(length, 0, strands, shape)
    room = max(strands - descriptors, 1)
    fewest = plan_for_loss(size, length, 0, shape).strands
    candidates = (
        *range(fewest, fewest + 3),
        plan_for_loss(size, length, MAX_LOSS, shape).strands,
        most + _count_descriptor_strands(length, 0, most, shape),
        strands - room % divide_up(room, most),
    )
    working = (count for count in candidates if _fit(size, length, count, 0, shape))
    return min(working, key=lambda count: abs(count - strands), default=fewest)
