"""A message as a subset, some digits and the bits left over, for under one bit of loss in all."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from setcode import subsets
from setcode._counting import ceil_log2, log2, log2_binomial, precise
from setcode._native import packing as native
from setcode._parallel import Job, alongside, nothing
from setcode._stages import stage
from setcode._types import U64
from setcode.errors import DecodeError
from setcode.kernels.bits import BitString, words_for
from setcode.kernels.sorting import sort

_EXACT_LIMIT = 2048
# Splitting or joining a digit rounds the state's range up by less than this many bits, as long as
# that range has 37 bits. Each run of radices can leave it a bit shorter, which limits the runs.
_MOST_RUNS = 2
_MARGIN_PER_DIGIT = Decimal(2.0**-36)


class Digits(NamedTuple):
    """`length` digits of one radix, from 1 to 2^64 − 1, each given with `least` added.

    Their array has at least `room` entries. Those past `length` are the caller's to use.
    """

    radix: int
    length: int
    least: int = 0
    room: int = 0


@dataclass(frozen=True)
class Choices:
    """What a message must choose: `size` of the integers below `universe`, and runs of digits."""

    size: int = 0
    universe: int = 0
    runs: Sequence[Digits] = ()


class Chosen(NamedTuple):
    """The subset, ascending, and an array for each run."""

    elements: U64
    digits: list[U64]


class Packer(ABC):
    """Maps messages one to one into (choices, `rest_bits` plain bits).

    It works in place, and the plain bits are the string's last, from `rest_start` on.
    """

    def __init__(self, choices: Choices, head_bits: int, rest_bits: int) -> None:
        self.choices = choices
        self.rest_start = head_bits
        self.message_bits = head_bits + rest_bits

    @property
    def reach(self) -> int:
        """It touches no word of the string from this bit on."""
        return 64 * words_for(self.rest_start)

    @abstractmethod
    def unpack(self, message: U64, workers: int = 1, meanwhile: Job = nothing) -> Chosen:
        """Make the choices, and leave the plain bits in the string.

        It also runs `meanwhile`: beside its longest serial step, if there is a worker to spare.
        """

    def pack(self, chosen: Chosen, message: U64, *, use_up: bool = False) -> None:
        """Rebuild the message in a string that holds the plain bits; DecodeError if none fits.

        With `use_up`, what was chosen serves as working room.
        """
        if len(chosen.elements) and int(chosen.elements[-1]) >= self.choices.universe:
            raise _no_message()
        self._pack(chosen, message, use_up)

    @abstractmethod
    def _pack(self, chosen: Chosen, message: U64, use_up: bool) -> None:
        """The same, for elements that lie in the universe."""


def packer_for(choices: Choices, rest_bits: int) -> Packer | None:
    """The linear-time packer where the message is long enough for it, else the exact one.

    None if the message is too short for the one and the subset too large for the other.
    """
    size, universe, runs = choices.size, choices.universe, choices.runs
    assert len(runs) <= _MOST_RUNS
    digits = 2 * size + sum(run.length for run in runs)
    with precise():
        information = log2_binomial(universe, size)
        information += sum(run.length * log2(run.radix) for run in runs)
        head_bits = math.floor(information - _MARGIN_PER_DIGIT * digits)
    if head_bits > 0 and head_bits + rest_bits >= native.STATE_BITS + size * ceil_log2(universe):
        return _StreamPacker(choices, head_bits, rest_bits)
    if size > _EXACT_LIMIT:
        return None
    count = math.comb(universe, size) * math.prod(run.radix**run.length for run in runs)
    return _ExactPacker(choices, count.bit_length() - 1, rest_bits)


def _no_message() -> DecodeError:
    return DecodeError("the strands are consistent, but no message encodes to them")


class _ExactPacker(Packer):
    """The head of the message is one number: its low digits are the runs, and the rest a rank."""

    @stage("subset")
    def unpack(self, message: U64, workers: int = 1, meanwhile: Job = nothing) -> Chosen:
        meanwhile()
        number = BitString(message).read_int(self.rest_start)
        digits = [np.empty(max(run.length, run.room), np.uint64) for run in self.choices.runs]
        for run, values in zip(self.choices.runs, digits, strict=True):
            for i in range(run.length):
                number, digit = divmod(number, run.radix)
                values[i] = digit + run.least
        return Chosen(subsets.unrank(number, self.choices.size), digits)

    @stage("subset")
    def _pack(self, chosen: Chosen, message: U64, use_up: bool) -> None:
        number = subsets.rank(chosen.elements)
        for run, values in zip(self.choices.runs[::-1], chosen.digits[::-1], strict=True):
            for digit in values[: run.length][::-1].tolist():
                number = number * run.radix + digit - run.least
        if number >> self.rest_start:
            raise _no_message()
        BitString(message).write_int(self.rest_start, number)


class _StreamPacker(Packer):
    """The message is a stack of bits (csrc/packing/digits.h).

    Split off the draws for an ordered subset, join back the order that sorting forgets, split off
    the runs, and push what is left of the state. How many bits each step moves depends on the
    radices alone, so every message ends at `rest_start`.
    """

    @cached_property
    def _schedule(self) -> tuple[native.DigitRun, native.DigitRun, list[native.DigitRun], int]:
        """The draws, the swaps, the runs, and the cursor after them all."""
        size, universe, end = self.choices.size, self.choices.universe, self.message_bits
        draws = native.DigitRun(universe - size + 1, 1, size, end)
        swaps = native.DigitRun(1, 1, size, end)
        cursor, runs = native.STATE_BITS + draws.bits - swaps.bits, []
        for run in self.choices.runs:
            runs.append(native.DigitRun(run.radix, 0, run.length, end - cursor, run.least))
            cursor += runs[-1].bits
        return draws, swaps, runs, cursor

    @property
    def reach(self) -> int:
        draws, _, _, cursor = self._schedule
        return 64 * words_for(max(native.STATE_BITS + draws.bits, cursor))

    @stage("digits")
    def unpack(self, message: U64, workers: int = 1, meanwhile: Job = nothing) -> Chosen:
        draws, swaps, runs, cursor = self._schedule
        state = BitString(message).read_int(native.STATE_BITS)
        stack = native.Stack(message, native.STATE_BITS, state)
        drawn = stack.split(draws)
        with stage("subset"):
            elements, order = sort(drawn, workers)

        def finish() -> list[U64]:
            with stage("subset"):
                stack.join_swaps(swaps, self.choices.universe, drawn, elements, order)
            digits: list[U64] = []
            for run, shape in zip(runs, self.choices.runs, strict=True):
                digits.append(stack.split(run, shape.room, None if digits else drawn))
            return digits

        digits = alongside(finish, meanwhile, workers)
        assert not stack.state >> (cursor - self.rest_start), "the margin covers the rounding"
        BitString(message, self.rest_start).write_int(cursor - self.rest_start, stack.state)
        return Chosen(elements, digits)

    @stage("digits")
    def _pack(self, chosen: Chosen, message: U64, use_up: bool) -> None:
        draws, swaps, runs, cursor = self._schedule
        state = BitString(message, self.rest_start).read_int(cursor - self.rest_start)
        stack = native.Stack(message, cursor, state)
        for run, digits in zip(runs[::-1], chosen.digits[::-1], strict=True):
            stack.join(run, digits)
        swapped = stack.split(swaps, 0, chosen.digits[0] if use_up and runs else None)
        with stage("subset"):
            stack.join_draws(draws, chosen.elements if use_up else chosen.elements.copy(), swapped)
        # Every step is one to one, so this is all that tells a codeword from a near miss.
        if stack.state >> native.STATE_BITS:
            raise _no_message()
        BitString(message).write_int(native.STATE_BITS, stack.state)
