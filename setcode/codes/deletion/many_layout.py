"""How the code for many short strands divides them. Stored strands depend on every choice here."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import comb

from setcode._counting import ceil_log2
from setcode.block._indel_shapes import code_shape, hash_shape, vt_modulus
from setcode.codes.deletion.checks import checks_for
from setcode.codes.deletion.many import ManyShortStrands
from setcode.codes.deletion.marks import Mark, MarkedStrands
from setcode.codes.deletion.ordinary import OrdinaryStrands
from setcode.codes.salt import Salting, salt_bits_for
from setcode.errors import ParameterError, TooSlowError
from setcode.kernels.packer import Choices, packer_for
from setcode.kernels.sketch import MAX_CAPACITY

_WIDEST_ADDRESS = 63
_ANY_DAMAGE = 'SequenceCode(errors="D") costs one strand for each short one'


def layout_for_many(M: int, L: int, t: int, q: int) -> ManyShortStrands:
    """The layout with the most message bits; of equals, the one with the shortest mark."""
    if min(t, M) > MAX_CAPACITY:
        raise TooSlowError(
            f"t={t} is too large, as the checks would take too long to solve; it needs "
            f"t <= {MAX_CAPACITY}. A ConcatenatedCode over IndelCode corrects every strand"
        )
    if layouts := list(_layouts(M, L, t, q)):
        return max(layouts, key=lambda layout: layout.salting.message_bits)
    if not _has_addresses(M, q):
        most = bisect_left(range(M), True, 2, key=lambda size: not _has_addresses(size, q)) - 1
        raise ParameterError(f"M={M} is too large for t={t}; it needs M <= {most}. {_ANY_DAMAGE}")
    least = next(length for length in count(L + 1) if any(_layouts(M, length, t, q)))
    raise ParameterError(
        f"L={L} is too short for M={M} and t={t}; it needs L >= {least}. {_ANY_DAMAGE}"
    )


def _marks(M: int, q: int) -> list[Mark]:
    """A longer mark costs the marked strands more, and the ordinary ones less."""
    return [Mark(length, q) for length in range(2, (ceil_log2(M) + 8) // ceil_log2(q) + 1)]


def _has_addresses(M: int, q: int) -> bool:
    return any(_shortest_address(M, mark) for mark in _marks(M, q))


def _layouts(M: int, L: int, t: int, q: int) -> Iterator[ManyShortStrands]:
    b = ceil_log2(q)
    for mark in _marks(M, q):
        address = _shortest_address(M, mark)
        if not address or address[0] >= L:
            continue
        length, salt_bits = address
        checks = checks_for(M, t, length * b, vt_modulus(L - length, q))
        if not (marked := _fewest_marked(M, L, t, mark, sum(checks.widths))):
            continue
        salt_bits += checks.extra_salt_bits
        size, body_bits = M - marked.count, (L - length) * b
        checks = replace(checks, capacity=min(t, size))
        payload_bits = marked.count * marked.share_bits - checks.capacity * sum(checks.widths)
        plain_bits = size * body_bits + payload_bits - salt_bits
        choices = Choices(size, mark.universe(length * b))
        if plain_bits >= 0 and (packer := packer_for(choices, plain_bits)):
            ordinary = OrdinaryStrands(packer, length * b, body_bits, payload_bits)
            salting = Salting(packer.message_bits, salt_bits)
            yield ManyShortStrands(
                t, ordinary, marked, checks, salting, hash_shape(L - length, 1, q)
            )


@lru_cache(maxsize=1024)
def _shortest_address(M: int, mark: Mark) -> tuple[int, int] | None:
    """The fewest symbols with which most salts work, and the bits of the salt.

    A word is confusable with at most (q − 1)·length others for each of its runs. The union bound
    is tripled, since messages reach only some of the subsets: over half.
    """
    q, b = mark.q, ceil_log2(mark.q)
    for length in range(max(mark.length, 3), _WIDEST_ADDRESS // b + 1):
        runs = q**length + (length - 1) * (q - 1) * q ** (length - 1)  # of all words together
        failure = Fraction(3 * comb(M, 2) * runs * (q - 1) * length, mark.universe(length * b) ** 2)
        if (salt_bits := salt_bits_for(failure)) is not None:
            return length, salt_bits
    return None


def _fewest_marked(M: int, L: int, t: int, mark: Mark, check_bits: int) -> MarkedStrands | None:
    """Enough to carry a check for each of t ordinary strands, or for all of them."""
    tail = code_shape(L - mark.length, 1, mark.q)
    for number_bits in range(tail.message_bits):
        share = tail.message_bits - number_bits
        marked = min(-(-t * check_bits // share), -(-M * check_bits // (share + check_bits)))
        if marked <= 1 << number_bits:
            return MarkedStrands(mark, tail, marked) if marked < M else None
    return None
