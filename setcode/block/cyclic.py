"""The choices that define a BCH code: its field, its zeros, and how many checks it has."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from setcode.errors import ParameterError

MAX_LENGTH = 2**16 - 1
_MAX_FIELD_BITS = 18


class Zeros(NamedTuple):
    """α^(first + j·step) for j < 2·eps, in GF(2^m), of a code over GF(2^field_bits)."""

    checks: int
    m: int
    field_bits: int = 1
    first: int = 1
    step: int = 1


def binary_zeros(n: int, eps: int) -> Zeros:
    """One code for each bit plane."""
    return Zeros(check_count(2, n, eps), field_degree(2, n + 1))


@lru_cache(maxsize=1024)
def best_zeros(n: int, eps: int, symbol_bits: int) -> Zeros:
    """The fewest checks, and of equals the first: planes, BCH over the symbols' field, Hamming."""
    found, q = [binary_zeros(n, eps)], 1 << symbol_bits
    if symbol_bits in (2, 4, 8):
        m = symbol_bits * field_degree(q, n + 1)
        found += [
            Zeros(_conjugate_count(q, n, first, eps), m, symbol_bits, first) for first in (1, 0)
        ]
        if eps == 1:
            checks = field_degree(q, n * (q - 1) + 1)
            found += [Zeros(checks, symbol_bits * checks, symbol_bits, 1, q - 1)]
    return min((z for z in found if z.m <= _MAX_FIELD_BITS), key=lambda zeros: zeros.checks)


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


def no_room(p: int, n: int, eps: int, checks: Callable[[int, int], int]) -> ParameterError:
    """The error for a code whose symbols would all be checks, given their count by n and eps."""
    longer = n + 1
    while checks(longer, eps) >= longer:
        # The count stays as it is until the field grows.
        size = p ** field_degree(p, longer + 1)
        longer = max(longer + 1, min(checks(size - 1, eps), size - 1) + 1)
    fewer = bisect_left(range(eps), n, key=lambda errors: checks(n, errors)) - 1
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
