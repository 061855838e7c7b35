"""The choices that define a BCH code over GF(p): its field, and how many checks it has."""

from bisect import bisect_left
from functools import cache, partial
from typing import Any

import numpy as np

from setcode.errors import ParameterError

MAX_LENGTH = 2**16 - 1


def field_degree(p: int, size: int) -> int:
    """The least m >= 1 with p^m >= size."""
    m = 1
    while p**m < size:
        m += 1
    return m


def first_zero(p: int, n: int, eps: int) -> int:
    """The zeros are 2·eps powers of α in a row: from α^1, or for odd p from α^0 if cheaper."""
    return int(p == 2 or _conjugate_count(p, n, 1, eps) <= _conjugate_count(p, n, 0, eps))


def check_count(p: int, n: int, eps: int) -> int:
    """The degree of the generator polynomial, or n if that is less."""
    return min(_conjugate_count(p, n, first_zero(p, n, eps), eps), n)


def no_room(p: int, n: int, eps: int) -> ParameterError:
    """The error for a code whose symbols would all be checks."""
    size = p ** field_degree(p, n + 1)
    while check_count(p, size - 1, eps) == size - 1:
        size *= p
    longer = max(check_count(p, size - 1, eps) + 1, size // p)
    fewer = bisect_left(range(eps), n, key=partial(check_count, p, n)) - 1
    return ParameterError(
        f"n={n} leaves no room for a message with eps={eps}; "
        f"it needs n >= {longer}, or eps <= {fewer}"
    )


def _conjugate_count(p: int, n: int, first: int, eps: int) -> int:
    order = p ** field_degree(p, n + 1) - 1
    conjugates: set[int] = set()
    for zero in range(first, first + 2 * eps):
        exponent = zero % order
        while exponent not in conjugates:
            conjugates.add(exponent)
            exponent = exponent * p % order
    return len(conjugates)


@cache
def primitive_polynomial(p: int, m: int) -> int:
    """The least primitive polynomial of degree m over GF(p), as the digits of a base-p number.

    >>> hex(primitive_polynomial(2, 8))
    '0x11d'
    """
    order = p**m - 1
    proper_divisors = [order // prime for prime in _prime_factors(order)]
    return next(
        polynomial
        for polynomial in range(p**m + 1, 2 * p**m)
        if polynomial % p
        and _power_of_x_is_one(p, m, polynomial, order)
        and not any(_power_of_x_is_one(p, m, polynomial, divisor) for divisor in proper_divisors)
    )


def _power_of_x_is_one(p: int, m: int, modulus: int, exponent: int) -> bool:
    times_x: Any = np.eye(m, k=1, dtype=np.int64)
    times_x[-1] = [-(modulus // p**i) % p for i in range(m)]
    power = one = np.eye(1, m, dtype=np.int64)
    while exponent:
        if exponent & 1:
            power = power @ times_x % p
        times_x = times_x @ times_x % p
        exponent >>= 1
    return np.array_equal(power, one)


def _prime_factors(number: int) -> set[int]:
    factors, trial = set(), 2
    while trial * trial <= number:
        if number % trial:
            trial += 1
        else:
            factors.add(trial)
            number //= trial
    return factors | {number} - {1}
