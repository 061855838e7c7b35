"""Exact base conversion: a packed row, read as a binary number, to and from its digits."""

from functools import cached_property

import numpy as np

from setcode._counting import power
from setcode._native import block as native
from setcode._types import U8, U64, Flags


class Radix:
    """Rows of `bits` = ⌊length · log2 q⌋ bits as `length` digits below q, the highest first.

    The last `tail` digits may have a radix of their own, `tail_q`. Radices go up to 256. A row
    costs time quadratic in its length, unless they are powers of two. Threads may share this.

    >>> radix = Radix(3, 10)
    >>> radix.bits, radix.to_digits(np.array([[509 << 55]], np.uint64)).tolist()
    (9, [[5, 0, 9]])
    >>> radix.from_digits(np.array([[5, 1, 1], [5, 1, 2]], np.uint8))[1].tolist()
    [True, False]
    """

    def __init__(self, length: int, q: int, *, tail: int = 0, tail_q: int = 1) -> None:
        if not (0 <= tail <= length and 1 <= q <= 256 and 1 <= tail_q <= 256):
            raise ValueError(f"no such digits: {length=}, {q=}, {tail=}, {tail_q=}")
        self._shape = length, q, tail, tail_q
        self.bits: int = (power(q, length - tail) * tail_q**tail).bit_length() - 1

    @cached_property
    def _kernel(self) -> native.Radix:
        return native.Radix(*self._shape, self.bits)

    def to_digits(self, rows: U64) -> U8:
        """Packed rows to a (rows, length) table."""
        return self._kernel.split(np.ascontiguousarray(rows))

    def from_digits(self, digits: U8) -> tuple[U64, Flags]:
        """The packed rows, and which are good: digits in range, and a value below 2^bits.

        The other rows are zero.
        """
        return self._kernel.join(np.ascontiguousarray(digits))
