"""BCH syndromes of packed rows (Lemma 2): what `BCH` and the tensor-product code are built on."""

from functools import cached_property

import numpy as np

from setcode import _checks
from setcode._checks import integer
from setcode._native import block as native
from setcode._types import U64, Flags
from setcode.block.cyclic import MAX_LENGTH, best_zeros, binary_zeros, primitive_polynomial

MAX_ERRORS = 1024


class Syndromes:
    """Syndromes of `bits` bits, which tell apart all rows of n symbols with at most eps nonzero.

    A symbol has `planes` bits, and each bit plane is checked by a shortened binary BCH code. At
    edition 2, one code over the symbols' own field takes their place if it has fewer checks.

    A row's syndrome is linear: its last `bits` bits, XOR a function of the others. So a row can
    take any syndrome by a change to its last `checks` symbols. Where eps is so large that checks =
    n, a row is its own syndrome. Tables are built on first use, and threads may share them.

    >>> syndromes = Syndromes(15, 2)
    >>> row = np.array([[0b100000000100000 << 49]], np.uint64)
    >>> errors, ok = syndromes.errors(syndromes.of(row))
    >>> syndromes.bits, bool(ok[0]), np.array_equal(errors, row)
    (8, True, True)
    """

    def __init__(self, n: int, eps: int, planes: int = 1, edition: int = 1) -> None:
        self.n = integer("n", n, 1, MAX_LENGTH if edition == 1 else _checks.MAX_LENGTH)
        self.eps = integer("eps", eps, 0, MAX_ERRORS)
        self.planes = integer("planes", planes, 1, 8)
        self._zeros = (
            binary_zeros(self.n, self.eps) if edition == 1 else best_zeros(self.n, self.eps, planes)
        )
        self.checks = self._zeros.checks
        self.bits = self.checks * self.planes

    @cached_property
    def _kernel(self) -> native.Bch:
        shape = {"n": self.n, "eps": self.eps, "symbol_bits": self.planes, **self._zeros._asdict()}
        return native.Bch(shape, self._zeros.m, primitive_polynomial(2, self._zeros.m))

    def of(self, rows: U64) -> U64:
        """The packed syndrome of each packed row."""
        return self._kernel.syndromes(np.ascontiguousarray(rows))

    def errors(self, syndromes: U64) -> tuple[U64, Flags]:
        """The row with at most eps nonzero symbols that has each syndrome, and whether one does."""
        return self._kernel.errors(np.ascontiguousarray(syndromes))

    def extend(self, messages: U64) -> U64:
        """Each row of n − checks symbols, followed by the checks that make its syndrome zero."""
        return self._kernel.encode(np.ascontiguousarray(messages))

    def correct(self, rows: U64) -> tuple[U64, Flags]:
        """The inverse of `extend` after at most eps errors, and which rows had no more."""
        return self._kernel.decode(np.ascontiguousarray(rows))
