"""GF(2^m) on arrays."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import all_below, integer, unsigned_array
from setcode._frozen import Frozen
from setcode._native.field import Field
from setcode._types import U64
from setcode.errors import ParameterError
from setcode.kernels.cpu import cpu_path

_field_on = cache(Field)


def native_field(m: int) -> Field:
    """The unchecked field, on the CPU path now in use."""
    return _field_on(m, cpu_path())


class GF2m(Frozen):
    """The field of 2^m elements, 2 <= m <= 64. Bit i of an element is its coefficient of x^i.

    >>> field = GF2m(8)
    >>> hex(field.modulus), field.multiply([0x57, 2], 0x83).tolist()
    ('0x11b', [193, 29])
    """

    def __init__(self, m: int) -> None:
        self.m = integer("m", m, 2, 64)
        self.modulus = native_field(self.m).modulus
        self._freeze(m=self.m)

    def multiply(self, a: ArrayLike, b: ArrayLike) -> U64:
        """The products, entry by entry; shapes broadcast."""
        # The kernel checks arrays of uint64 as it goes.
        bits = 64 if getattr(a, "dtype", None) == getattr(b, "dtype", None) == "u8" else self.m
        x, y = unsigned_array("a", a, bits), unsigned_array("b", b, bits)
        if x.shape != y.shape:
            try:
                x, y = (np.array(factor, order="C") for factor in np.broadcast_arrays(x, y))
            except ValueError:
                raise ParameterError(f"shapes {x.shape} and {y.shape} do not broadcast") from None
        field = native_field(self.m)
        try:
            return field.multiply(x, y)
        except ValueError:
            name = "b" if all_below(x, 1 << self.m) else "a"
            raise ParameterError(f"{name} must hold integers from 0 to 2^{self.m} - 1") from None

    def inverse(self, a: ArrayLike) -> U64:
        """The inverse of each entry."""
        x = unsigned_array("a", a, self.m)
        if not x.all():
            raise ParameterError("a holds zero, which has no inverse")
        return native_field(self.m).invert(x)
