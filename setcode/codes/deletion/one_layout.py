"""How the code for one short strand divides a set, and what to try instead when it cannot."""

from itertools import count

from setcode._counting import ceil_log2
from setcode.block import _indel_limits as limits
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_shapes import code_shapes, hash_shape
from setcode.codes.deletion.marked_strand import MarkedStrand
from setcode.codes.deletion.one import OneShortStrand
from setcode.codes.deletion.ordinary import OrdinaryStrands
from setcode.errors import ParameterError, TooSlowError
from setcode.kernels.packer import Choices, packer_for


def layout_for_one(M: int, L: int, eps: int, q: int) -> OneShortStrand:
    """Stored strands depend on this. The error names each single change that would work."""
    shape = hash_shape(L, eps, q)
    if _is_quick(M, L, eps, q):
        if layout := _fit(M, L, eps, q):
            return layout
        reason = f"L={L} is too short for M={M} and eps={eps}"
    elif limits.is_practical(shape):
        reason = f"{limits.set_cost(M, limits.seconds_per_word(shape))} at L={L} and eps={eps}"
    else:
        reason = f"L={L} is too long for eps={eps}: {limits.search_cost(shape)}"
    kind = ParameterError if _is_quick(M, L, eps, q) else TooSlowError
    raise kind(f"{reason}; it needs {_remedies(M, L, eps, q)}. {limits.NO_SEARCH}")


def _fit(M: int, L: int, eps: int, q: int) -> OneShortStrand | None:
    """Avoiding a mark of log2 M bits costs the M − 1 ordinary strands about 1.44 bits in all."""
    symbol_bits, log_M = ceil_log2(q), ceil_log2(M)
    mark_length = -(-log_M // symbol_bits)
    sum_bits = hash_shape(L, eps, q).check_bits if M > 1 else 0
    marked = max(
        (
            MarkedStrand(mark_length, tail, sum_bits)
            for tail in code_shapes(L - mark_length, eps, q)
        ),
        key=lambda strand: strand.payload_bits,
    )
    if marked.payload_bits < 0 or marked.tail.n <= eps:
        return None
    mark_bits, strand_bits = mark_length * symbol_bits, L * symbol_bits
    for address_bits in range(min(2 * log_M + 2, strand_bits), mark_bits - 1, -1):
        choices = Choices(M - 1, (1 << address_bits) - (1 << address_bits - mark_bits))
        packer = packer_for(choices, (M - 1) * (strand_bits - address_bits) + marked.payload_bits)
        if packer and packer.message_bits:
            body_bits = strand_bits - address_bits
            ordinary = OrdinaryStrands(packer, address_bits, body_bits, marked.payload_bits)
            return OneShortStrand(ordinary, marked, BatchHash(hash_shape(L, eps, q)))
    return None


def _is_quick(M: int, L: int, eps: int, q: int) -> bool:
    shape = hash_shape(L, eps, q)
    return limits.is_practical(shape) and limits.most_strands(limits.seconds_per_word(shape)) >= M


def _works(M: int, L: int, eps: int, q: int) -> bool:
    return min(M, L) > 0 and _is_quick(M, L, eps, q) and _fit(M, L, eps, q) is not None


def _remedies(M: int, L: int, eps: int, q: int) -> str:
    def shortest(edits: int) -> int:
        return next(length for length in count(L) if _fit(M, length, edits, q))

    if _is_quick(M, L, eps, q):
        length = shortest(eps)
        changes = [(f"L >= {length}", M, length)]
    else:
        most = min(M, limits.most_strands(limits.seconds_per_word(hash_shape(L, eps, q))))
        length = limits.longest_where(lambda length: _is_quick(M, length, eps, q), L)
        changes = [(f"M <= {most}", most, L), (f"L <= {length}", M, length)]
    remedies = [text for text, strands, length in changes if _works(strands, length, eps, q)]
    remedies += [f"eps <= {fewer}" for fewer in range(1, eps) if _works(M, L, fewer, q)][-1:]
    return " or ".join(remedies) or f"eps <= 1 and L >= {shortest(1)}"
