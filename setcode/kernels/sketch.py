"""Lemma 2 on sparse vectors: the BCH syndrome of a set, computed from its elements alone."""

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import integer, unsigned_array
from setcode._frozen import Frozen
from setcode._parallel import slices
from setcode._types import U64
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.field import native_field

MAX_CAPACITY = 1 << 16


class Sketch(Frozen):
    """`capacity` power sums in GF(2^m), which determine any set of at most that many elements.

    Sketches add by XOR, so two large sets give up their difference:

    >>> sketch = Sketch(16, 3)
    >>> sketch.elements(sketch.of(range(1, 1000)) ^ sketch.of(range(3, 1001))).tolist()
    [1, 2, 1000]
    """

    def __init__(self, m: int, capacity: int) -> None:
        self.m = integer("m", m, 2, 64)
        self.capacity = integer("capacity", capacity, 0, MAX_CAPACITY)
        self._freeze(m=self.m, capacity=self.capacity)

    def of(self, elements: ArrayLike) -> U64:
        """Σ x, Σ x³, Σ x⁵, … over nonzero elements. One that is given twice cancels."""
        if isinstance(elements, set | frozenset):
            elements = list(elements)
        points = unsigned_array("elements", elements, self.m, 1)
        if not points.all():
            raise ParameterError("elements holds zero, which a sketch cannot see")
        field = native_field(self.m)
        sums = np.zeros(self.capacity, np.uint64)
        for piece in slices(len(points), 1 << 15):
            x = points[piece]
            sums ^= field.power_sums(field.multiply(x, x), x, self.capacity)
        return sums

    def elements(self, sums: ArrayLike) -> U64:
        """The sorted set of at most `capacity` elements with these sums, or a `DecodeError`."""
        odd = unsigned_array("sums", sums, self.m, 1)
        if len(odd) != self.capacity:
            raise ParameterError(f"sums has {len(odd)} entries; it needs exactly {self.capacity}")
        field = native_field(self.m)
        # every[j] is Σ x^j, and in characteristic two, Σ x^2j is its square.
        every = np.zeros(2 * self.capacity + 1, np.uint64)
        every[1::2] = odd
        for power in range(self.capacity.bit_length()):
            doubled = every[2 << power :: 4 << power]
            halves = every[1 << power :: 2 << power][: len(doubled)].copy()
            doubled[:] = field.multiply(halves, halves)
        found = field.locate(every[1:], self.m)
        if found is None or not found.all() or not np.array_equal(self.of(found), odd):
            raise DecodeError(f"no set of at most {self.capacity} elements has these sums")
        return found
