"""Scrambling a message with one salt after another, until its strands keep a rule."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

import numpy as np

from setcode._native.packing import scramble
from setcode._stages import stage
from setcode._types import U64
from setcode.errors import DecodeError, EncodeError
from setcode.kernels.bits import BitString, words_for

T = TypeVar("T")


def salt_bits_for(failure: Fraction) -> int | None:
    """Enough that all salts fail with probability below 2^-64; None if one fails too often."""
    if 2 * failure >= 1:
        return None
    return next(bits for bits in range(7) if failure ** (1 << bits) < Fraction(1, 1 << 64))


@dataclass(frozen=True)
class Salting:
    """A salted string is the message XOR the salt's stream, and then the salt.

    An `attempt` takes such a string, which it may overwrite, and gives None if it breaks the rule.
    """

    message_bits: int
    salt_bits: int

    def first(self, message: U64, attempt: Callable[[U64], T | None]) -> tuple[U64, T]:
        """The string, as `attempt` left it, and its result, for the first salt that works."""
        for salt in range(1 << self.salt_bits):
            string = self._salted(message, salt)
            if (result := attempt(string)) is not None:
                return string, result
        raise EncodeError(f"none of {1 << self.salt_bits} salts keeps the strands apart")

    def message_of(self, string: U64, attempt: Callable[[U64], object]) -> U64:
        """The message in a string that keeps the rule, in place, if no earlier salt works."""
        salt = BitString(string, self.message_bits).read_int(self.salt_bits)
        BitString(string, self.message_bits).write_int(self.salt_bits, 0)
        with stage("packing"):
            scramble(string, self.message_bits, salt)
        message = string[: words_for(self.message_bits)]
        if any(attempt(self._salted(message, earlier)) is not None for earlier in range(salt)):
            raise DecodeError("the strands are consistent, but the encoder stops at another salt")
        return message

    @stage("packing")
    def _salted(self, message: U64, salt: int) -> U64:
        string = np.zeros(words_for(self.message_bits + self.salt_bits), np.uint64)
        string[: len(message)] = message
        scramble(string, self.message_bits, salt)
        BitString(string, self.message_bits).write_int(self.salt_bits, salt)
        return string
