"""What the search behind the deletion hash costs, and the parameters that are refused for it."""

from bisect import bisect_left
from collections.abc import Callable
from math import comb

from setcode._checks import choice, integer, shown
from setcode._native.indel import MAX_EPS, MAX_SEARCH_LENGTH
from setcode.block._indel_shapes import MAX_WIDTH, Shape
from setcode.errors import TooSlowError

NO_SEARCH = 'SequenceCode(addresses="tags") corrects any damage with no search'

_MAX_HALVES = 1 << 31
_MAX_BYTES = 10**9
_MAX_SECONDS_FOR_A_SET = 4 * 3600
# Which parameters are accepted follows from these estimates, so they never change. They are high
# for time, by a factor of three to six.
_BYTES_PER_STORED_HALF = 40  # about 20, at each end of the word
_SECONDS_PER_HALF = 1e-8
_SECONDS_PER_SYMBOL = 1e-9


def seconds_per_word(shape: Shape) -> float:
    """A generous time, for a random word."""
    edits_per_symbol = (shape.q - 1) * (1 + 1 / shape.q)
    halves = edits_per_symbol**shape.eps * comb(shape.n + shape.eps, shape.eps)
    return shape.n * _SECONDS_PER_SYMBOL + shape.searches * halves * _SECONDS_PER_HALF


def is_practical(shape: Shape) -> bool:
    return not shape.searches or (
        shape.n <= MAX_SEARCH_LENGTH
        and shape.width <= MAX_WIDTH
        and _most_halves(shape, shape.eps) <= _MAX_HALVES
        and _most_bytes(shape) <= _MAX_BYTES
    )


def most_strands(seconds_each: float) -> int:
    """How many words one set may search."""
    return int(_MAX_SECONDS_FOR_A_SET / seconds_each)


def search_cost(shape: Shape) -> str:
    """Why a shape is not practical."""
    return (
        f"the search would take about {seconds_per_word(shape):.2g} s and "
        f"{_most_bytes(shape) / 1e9:.2g} GB for each word"
    )


def set_cost(M: int, seconds_each: float) -> str:
    """Why M is more than `most_strands`."""
    return f"it would take about {M * seconds_each / 3600:.0f} CPU hours to search M={M} strands"


def longest_where(works: Callable[[int], bool], n: int) -> int:
    """The last length below n that works, or 0."""
    return bisect_left(range(1, n), True, key=lambda length: not works(length))


def check_eps_and_q(eps: int, q: int) -> tuple[int, int]:
    eps = integer("eps", eps, 1)
    if eps > MAX_EPS:
        raise TooSlowError(
            f"eps={shown(eps)} is too large, as the search takes about n^eps steps for each word;"
            f" it needs eps <= {MAX_EPS}, and less unless words are short. {NO_SEARCH}"
        )
    return eps, choice("q", integer("q", q), (2, 4))


def practical_shape(shape_of: Callable[[int, int, int], Shape], n: int, eps: int, q: int) -> Shape:
    """`shape_of(n, eps, q)`, unless its search would not finish."""
    shape = shape_of(n, eps, q)
    if is_practical(shape):
        return shape
    longest = longest_where(lambda length: is_practical(shape_of(length, eps, q)), n)
    most = next(fewer for fewer in range(eps, 0, -1) if is_practical(shape_of(n, fewer, q)))
    raise TooSlowError(
        f"n={n} is too long for eps={eps}: {search_cost(shape)}; "
        f"it needs n <= {longest} or eps <= {most}. {NO_SEARCH}"
    )


def _most_halves(shape: Shape, edits: int) -> int:
    return int(shape.q**edits * comb(shape.n + edits, edits))


def _most_bytes(shape: Shape) -> int:
    """The longest lists are never stored."""
    return _BYTES_PER_STORED_HALF * sum(_most_halves(shape, edits) for edits in range(shape.eps))
