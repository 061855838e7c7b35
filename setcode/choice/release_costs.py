"""What release 1.0 took a code to cost, in seconds for one encode and decode.

These decide which first-edition codes `design` passes over, and so which strands its callers have
stored. They never change, however fast the kernels become.
"""

import math

from setcode._counting import ceil_log2, power
from setcode.block import BCH, MagnitudeCode
from setcode.block._indel_shapes import Shape, code_shape, hash_shape
from setcode.block.cyclic import check_count
from setcode.block.magnitude import prime_above
from setcode.codes.base import SetCode
from setcode.codes.concatenated import ConcatenatedCode
from setcode.codes.deletion import DeletionCode
from setcode.codes.sequence import SequenceCode
from setcode.codes.substitution import SubstitutionCode
from setcode.codes.substitution.layout import best_plan

MOST_DAMAGED = 8192
"""The greatest t of its `SubstitutionCode` and `LimitedMagnitudeCode`."""


def released_seconds(code: SetCode) -> float:
    """For any code that `design` builds at edition 1."""
    M, L, q, channel = code.M, code.L, code.q, code.channel
    if isinstance(code, SequenceCode):
        checks = 2e-9 * code.delta if code.addresses == "tags" and code.delta <= 2048 else 2e-6
        conversion = 0 if q.bit_count() == 1 else 6e-13 * (power(q, L).bit_length() - 1) ** 2
        return _one_pass(M, L, q) + M * (checks + conversion)
    if isinstance(code, ConcatenatedCode):
        return released_seconds(code.outer) + 3 * M * _inner_word(code)
    assert channel.eps, "the other codes all limit the damage"
    if isinstance(code, DeletionCode):
        return _one_pass(M, L, q) + 2 * M * _search(hash_shape(L, channel.eps, q))
    if isinstance(code, SubstitutionCode):
        return _substitutions(M, L, q, channel.t, channel.eps)
    residues = 1 << (channel.k_plus + channel.k_minus).bit_length()
    return _substitutions(M, L, residues, channel.t, channel.eps) + 1e-8 * M * L


def _one_pass(M: int, L: int, q: int) -> float:
    return M * (2e-7 + 1e-9 * L * ceil_log2(q))


def _substitutions(M: int, L: int, q: int, t: int, eps: int) -> float:
    plan = best_plan(M, L, ceil_log2(q), t, eps, "auto")
    assert plan, "the code was built"
    return 2 * _one_pass(M, L, q) + 2e-9 * plan.pairs + 4e-9 * t * (M + 200 * t)


def _inner_word(code: ConcatenatedCode) -> float:
    inner, n = code.inner, code.L
    if isinstance(inner, BCH):
        return n * (1 + (n * ceil_log2(inner.q) - inner.message_bits) // 64) * 2e-10
    if isinstance(inner, MagnitudeCode):
        checks = check_count(prime_above(inner.k_plus, inner.k_minus), n, inner.eps)
        return n * (4 + checks / 8) * 1e-9 + (inner.message_bits / 64) ** 2 * 2e-9
    return _search(code_shape(n, inner.eps, inner.q))


def _search(shape: Shape) -> float:
    edits_per_symbol = (shape.q - 1) * (1 + 1 / shape.q)
    halves = edits_per_symbol**shape.eps * math.comb(shape.n + shape.eps, shape.eps)
    return shape.n * 1e-9 + shape.searches * halves * 1e-8
