"""Lemma 2 on sparse vectors: the BCH syndrome of a set, computed from its elements alone."""

from numpy.typing import ArrayLike

from setcode._checks import integer, unsigned_array
from setcode._frozen import Frozen
from setcode._types import U64
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.field import native_field

MAX_CAPACITY = 1 << 16


class Sketch(Frozen):
    """`capacity` power sums in GF(2^m), which determine any set of at most that many elements.

    Sketches add by XOR, so two large sets give up their difference.

    Parameters
    ----------
    m : int
        The bits of an element, from 2 to 64.
    capacity : int
        The most elements that can be recovered, up to 65,536.

    Examples
    --------
    >>> sketch = Sketch(16, 3)
    >>> sketch.elements(sketch.of(range(1, 1000)) ^ sketch.of(range(3, 1001))).tolist()
    [1, 2, 1000]
    """

    def __init__(self, m: int, capacity: int) -> None:
        self.m = integer("m", m, 2, 64)
        self.capacity = integer("capacity", capacity, 0, MAX_CAPACITY)
        self._freeze(m=self.m, capacity=self.capacity)

    def of(self, elements: ArrayLike) -> U64:
        """The sketch of a set: Σ x, Σ x³, Σ x⁵, …

        Parameters
        ----------
        elements : set or 1-D array of int
            From 1 to 2^m − 1, any number of them. One that is given twice cancels.

        Returns
        -------
        array of uint64
            `capacity` sums.

        Examples
        --------
        >>> Sketch(8, 2).of({2, 3}).tolist()
        [1, 7]
        """
        if isinstance(elements, set | frozenset):
            elements = list(elements)
        points = unsigned_array("elements", elements, self.m, 1)
        if not points.all():
            raise ParameterError("elements holds zero, which a sketch cannot see")
        return native_field(self.m).sketch(points, self.capacity)

    def elements(self, sums: ArrayLike) -> U64:
        """The set of at most `capacity` elements that has this sketch.

        Parameters
        ----------
        sums : 1-D array of int
            What `of` gave, or the XOR of several such.

        Returns
        -------
        array of uint64
            Ascending.

        Raises
        ------
        DecodeError
            If there is no such set.

        Examples
        --------
        >>> Sketch(8, 2).elements([1, 7]).tolist()
        [2, 3]
        """
        field = native_field(self.m)
        odd = sums if field.holds(sums) else unsigned_array("sums", sums, self.m, 1)
        if len(odd) != self.capacity:
            raise ParameterError(f"sums has {len(odd)} entries; it needs exactly {self.capacity}")
        found = field.sketch_elements(odd)
        if found is None:
            raise DecodeError(f"no set of at most {self.capacity} elements has these sums")
        return found
