"""GF(2^m) on arrays, and polynomials over it."""

import operator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from setcode._checks import all_below, integer, integer_array, unsigned_array
from setcode._frozen import Frozen
from setcode._native.field import Field
from setcode._types import U64, Flags
from setcode.errors import ParameterError
from setcode.kernels.cpu import cpu_path

_field_on = cache(Field)


def native_field(m: int) -> Field:
    """The unchecked field, on the CPU path now in use."""
    return _field_on(m, cpu_path())


class GF2m(Frozen):
    """The field of 2^m elements. Bit i of an element is its coefficient of x^i; XOR adds.

    Parameters
    ----------
    m : int
        The bits of an element, from 2 to 64.

    Attributes
    ----------
    modulus : int
        The least irreducible trinomial of degree m, or failing that the least pentanomial.

    Examples
    --------
    >>> field = GF2m(8)
    >>> hex(field.modulus), field.multiply([0x57, 2], 0x83).tolist()
    ('0x11b', [193, 29])
    """

    def __init__(self, m: int) -> None:
        self.m = integer("m", m, 2, 64)
        self.modulus = native_field(self.m).modulus
        self._freeze(m=self.m)

    def multiply(self, a: ArrayLike, b: ArrayLike) -> U64:
        """The products, entry by entry.

        Parameters
        ----------
        a, b : array of int
            Elements, below 2^m. Their shapes broadcast.

        Returns
        -------
        array of uint64

        Examples
        --------
        >>> GF2m(8).multiply(0x57, [0x83, 0x13]).tolist()
        [193, 254]
        """
        # The kernel checks arrays of uint64 as it goes.
        bits = 64 if getattr(a, "dtype", None) == getattr(b, "dtype", None) == "u8" else self.m
        x, y = _broadcast(unsigned_array("a", a, bits), unsigned_array("b", b, bits))
        field = native_field(self.m)
        try:
            return field.multiply(x, y)
        except ValueError:
            name = "b" if all_below(x, 1 << self.m) else "a"
            raise ParameterError(f"{name} must hold integers from 0 to 2^{self.m} - 1") from None

    def inverse(self, a: ArrayLike) -> U64:
        """The inverse of each entry.

        Parameters
        ----------
        a : array of int
            Nonzero elements.

        Returns
        -------
        array of uint64

        Examples
        --------
        >>> GF2m(8).inverse([1, 0x53]).tolist()
        [1, 202]
        """
        return self._inverse("a", a)

    def divide(self, a: ArrayLike, b: ArrayLike) -> U64:
        """The quotients a / b, entry by entry.

        Parameters
        ----------
        a : array of int
            Elements.
        b : array of int
            Nonzero elements. The shapes broadcast.

        Returns
        -------
        array of uint64

        Examples
        --------
        >>> GF2m(8).divide([193, 254], 0x57).tolist()
        [131, 19]
        """
        return self.multiply(a, self._inverse("b", b))

    def power(self, a: ArrayLike, n: ArrayLike) -> U64:
        """The powers a^n, entry by entry. 0^0 is 1.

        Parameters
        ----------
        a : array of int
            Elements; nonzero where n is negative.
        n : array of int
            Exponents, of any sign and size. The shapes broadcast.

        Returns
        -------
        array of uint64

        Examples
        --------
        >>> GF2m(8).power(2, [0, 1, 8, -1, 255 * 10**30 + 2]).tolist()
        [1, 2, 27, 141, 4]
        """
        bases = unsigned_array("a", a, self.m)
        exponents, negative = _reduced_exponents(n, (1 << self.m) - 1)
        bases, exponents = _broadcast(bases, exponents)
        if negative.any() and (negative & (bases == 0)).any():
            raise ParameterError("a holds zero where n is negative, and zero has no inverse")
        return native_field(self.m).power(bases, exponents)

    def berlekamp_massey(self, sequence: ArrayLike) -> U64:
        """The connection polynomial of the shortest linear recurrence that makes a sequence.

        Its coefficients c give Σ c[i]·sequence[j − i] = 0 for each j from L on, where L is the
        linear complexity. It is the only such polynomial if the sequence has 2L terms or more, and
        otherwise the one that Massey's algorithm finds. The time is nearly linear.

        Parameters
        ----------
        sequence : 1-D array of int
            Elements.

        Returns
        -------
        array of uint64
            L + 1 coefficients, lowest first. The first is 1. The last are zero if the sequence
            starts with terms that later ones do not depend on.

        Examples
        --------
        >>> field = GF2m(13)
        >>> field.berlekamp_massey(field.power(5, range(6)) ^ field.power(9, range(6))).tolist()
        [1, 12, 45]
        """
        terms = unsigned_array("sequence", sequence, self.m, 1)
        return native_field(self.m).berlekamp_massey(terms)

    def roots(self, coefficients: ArrayLike) -> U64:
        """The roots that a polynomial has in the field, in time nearly linear in its degree.

        Parameters
        ----------
        coefficients : 1-D array of int
            Elements, lowest term first, and not all zero.

        Returns
        -------
        array of uint64
            Ascending, and each once, whatever its multiplicity.

        Examples
        --------
        >>> GF2m(13).roots([45, 12, 1]).tolist()
        [5, 9]
        """
        terms = unsigned_array("coefficients", coefficients, self.m, 1)
        (nonzero,) = terms.nonzero()
        if not len(nonzero):
            raise ParameterError(
                "every element is a root of the zero polynomial; coefficients needs a nonzero entry"
            )
        # One factor x is enough to keep zero a root.
        terms = terms[max(nonzero[0] - 1, 0) : nonzero[-1] + 1]
        return native_field(self.m).roots(self.divide(terms, terms[-1]))

    def _inverse(self, name: str, values: ArrayLike) -> U64:
        elements = unsigned_array(name, values, self.m)
        if not elements.all():
            raise ParameterError(f"{name} holds zero, which has no inverse")
        return native_field(self.m).invert(elements)


def _broadcast(a: U64, b: U64) -> tuple[U64, U64]:
    """Contiguous arrays of one shape."""
    if a.shape == b.shape:
        return a, b
    try:
        shape = np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise ParameterError(f"shapes {a.shape} and {b.shape} do not broadcast") from None
    a, b = (x if x.shape == shape else np.broadcast_to(x, shape).copy() for x in (a, b))
    return a, b


def _reduced_exponents(n: ArrayLike, order: int) -> tuple[U64, Flags]:
    """Exponents from 0 to `order` that give the same powers, and which were negative.

    Only zero becomes zero, so that the powers of the element zero are kept too.
    """
    exact = _exact_integers("n", n)
    flat = exact.reshape(-1)
    negative, size = flat < 0, np.abs(flat)
    if size.dtype != object:
        size = size.view(np.uint64)
    # numpy divides by a constant much faster than it takes a remainder.
    left = (size - size // order * order).astype(np.uint64, copy=False)
    reduced = np.where(negative | ((left == 0) & (size != 0)), order - left, left)
    return reduced.reshape(exact.shape), negative.reshape(exact.shape)


def _exact_integers(name: str, values: ArrayLike) -> np.ndarray[Any, Any]:
    """An array of int64 or uint64; or of Python's ints, if neither can hold them."""
    try:
        array = integer_array(name, values)
    except (ParameterError, OverflowError):
        try:
            array = np.asarray(values, object)
            exact = [operator.index(value) for value in array.flat]
        except (TypeError, ValueError):
            raise ParameterError(f"{name} must be an integer, or an array of integers") from None
        return np.array(exact, object).reshape(array.shape)
    return array.astype(np.uint64 if array.dtype.kind == "u" else np.int64, copy=False)
