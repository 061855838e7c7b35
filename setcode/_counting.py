"""Base-2 logarithms of huge counts, good to 10^-20 and the same on every machine.

Formats depend on these, so they use decimal arithmetic, which is specified to the digit, and not
the platform's libm. Do arithmetic on the results under `precise()`.
"""

import math
from contextlib import AbstractContextManager
from decimal import Context, Decimal, localcontext
from functools import lru_cache

_CONTEXT = Context(prec=70)
_LN_2 = _CONTEXT.ln(2)
_TWO_PI = Decimal("6.283185307179586476925286766559005768394")
_HALF_LN_2PI = _CONTEXT.divide(_CONTEXT.ln(_TWO_PI), 2)
_STIRLING_FROM = 1000


def precise() -> AbstractContextManager[Context]:
    """A decimal context that does not depend on the caller's."""
    return localcontext(_CONTEXT)


def ceil_log2(count: int) -> int:
    """The bits that number `count` things."""
    return (count - 1).bit_length()


@lru_cache(maxsize=16)
def power(q: int, length: int) -> int:
    """How many words there are. For long ones it takes many milliseconds to say."""
    return int(q**length)


@lru_cache(maxsize=1024)
def log2(n: int) -> Decimal:
    """log2 of a positive integer of any size; exact for a power of two."""
    if n.bit_count() == 1:
        return Decimal(n.bit_length() - 1)
    dropped = max(n.bit_length() - 256, 0)
    with precise():
        return Decimal(n >> dropped).ln() / _LN_2 + dropped


@lru_cache(maxsize=1024)
def log2_factorial(n: int) -> Decimal:
    """log2 n!, for n below 2^130."""
    if n < _STIRLING_FROM:
        return log2(math.factorial(n))
    with precise():
        x = Decimal(n)
        series = 1 / (12 * x) - 1 / (360 * x**3) + 1 / (1260 * x**5)
        return (x + Decimal("0.5")) * log2(n) + (_HALF_LN_2PI - x + series) / _LN_2


def log2_binomial(n: int, k: int) -> Decimal:
    """log2 C(n, k), for 0 <= k <= n, any n, and k below 2^40."""
    with precise():
        if n.bit_length() <= 130:
            return log2_factorial(n) - log2_factorial(n - k) - log2_factorial(k)
        # The factors n, n − 1, … are n to within 2^-90, so first order is enough.
        shortfall = Decimal(k * (k - 1) / (2 * n)) / _LN_2
        return k * log2(n) - shortfall - log2_factorial(k)
