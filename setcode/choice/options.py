"""The constructions that correct a channel, edition by edition. Each is built on demand."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from setcode._editions import check_edition
from setcode._native.indel import MAX_EPS
from setcode._setting import Setting, check_channel
from setcode.block import BCH, EditCode, IndelCode, MagnitudeCode
from setcode.block.base import BlockCode
from setcode.block.magnitude import PRIMES
from setcode.channel import Channel
from setcode.choice.release_costs import MOST_DAMAGED
from setcode.codes.base import SetCode, check_shape
from setcode.codes.concatenated import ConcatenatedCode
from setcode.codes.deletion import DeletionCode
from setcode.codes.limited_magnitude import LimitedMagnitudeCode
from setcode.codes.sequence import SequenceCode
from setcode.codes.substitution import SubstitutionCode
from setcode.errors import ParameterError


class Option(NamedTuple):
    name: str
    build: Callable[[], SetCode]
    edition: int = 1
    """The first that offers it."""
    least_redundancy: float = math.inf
    """What it would cost at best, if it is too slow even to be sized."""
    least_M: int = 1
    """Below this it surely does not fit, which is quicker to know than why."""


def options(M: int, L: int, channel: Channel, q: int, edition: int) -> list[Option]:
    """Older and cheaper codes come first, and so win ties."""
    M, L, q = check_shape(M, L, q)
    if check_edition(edition) == 1:
        return [*_first_edition(Setting.of(M, L, channel, q), channel)]
    at = Setting.of(M, L, at_most_all(channel, M), q)
    return [*_first_edition(at, channel), *_second_edition(at, channel)]


def at_most_all(channel: Channel, M: int) -> Channel:
    """The channel, with t no more than the strands that it does not lose."""
    check_channel(channel)
    return replace(channel, t=min(channel.t, max(M - channel.s, 0)))


def _first_edition(at: Setting, channel: Channel) -> Iterator[Option]:
    """Stored strands depend on this list, and on its order."""
    M, L, q, s, t, eps = at.M, at.L, at.q, at.s, at.t, at.eps
    for addresses in _ADDRESSES:
        yield Option(f"SequenceCode, {addresses}", partial(_sequence_code, at, addresses))
    if not _is_limited(at):
        return
    few = not s and t <= MOST_DAMAGED
    bch = Option("ConcatenatedCode, BCH", partial(_concatenated, at, BCH, eps))
    if at.errors == "S":
        if few:
            yield Option("SubstitutionCode", partial(_substitution_code, at), least_M=_tagged(at))
        yield bch
    elif at.errors == "LM":
        moves = {"k_plus": channel.k_plus, "k_minus": channel.k_minus}
        if few:
            build = partial(LimitedMagnitudeCode, M, L, t=t, eps=eps, q=q, **moves)
            yield Option("LimitedMagnitudeCode", build, least_M=_tagged(at))
        inner = partial(_magnitude_code, **moves)
        yield Option("ConcatenatedCode, MagnitudeCode", partial(_concatenated, at, inner, eps))
        if q in (2, 4):  # to BCH, an entry out of range is one more substitution
            yield bch
    else:
        indels = eps if at.errors == "D" else 2 * eps  # a substitution is two
        # Each hash that is stored must at least tell where the deletions fell.
        hash_bits = math.log2(math.comb(L, eps)) if indels <= MAX_EPS else math.inf
        if at.errors == "D" and not s and t == 1:
            yield Option("DeletionCode", partial(DeletionCode, M, L, eps=eps, q=q), 1, hash_bits)
        concatenated = partial(_concatenated, at, IndelCode, indels)
        yield Option("ConcatenatedCode, IndelCode", concatenated, 1, M * hash_bits)


def _second_edition(at: Setting, channel: Channel) -> Iterator[Option]:
    """Each may share its name with a first edition that it improves on."""
    M, L, q, s, t, eps = at.M, at.L, at.q, at.s, at.t, at.eps
    option = partial(Option, edition=2)
    for addresses in _ADDRESSES:
        build = partial(_sequence_code, at, addresses, edition=2)
        yield option(f"SequenceCode, {addresses}", build)
    if not _is_limited(at):
        return
    if at.errors == "S" and (s or t > MOST_DAMAGED):
        yield option("SubstitutionCode", partial(_substitution_code, at), least_M=_tagged(at))
    if at.errors == "D" and not s and t > eps == 1:
        yield option("DeletionCode", partial(DeletionCode, M, L, eps=1, t=t, q=q))
    if at.errors in ("S", "LM") and not s:  # a substitution is a move of at most q − 1
        up, down = (channel.k_plus, channel.k_minus) if at.errors == "LM" else (q - 1, q - 1)
        moves = partial(LimitedMagnitudeCode, M, L, t=t, eps=eps, q=q, k_plus=up, k_minus=down)
        yield option("LimitedMagnitudeCode", partial(moves, edition=2), least_M=_tagged(at))
    if at.errors in ("S", "LM") and q in (2, 4):
        yield option(
            "ConcatenatedCode, BCH", partial(_concatenated, at, partial(BCH, edition=2), eps)
        )
    if at.errors == "L" and eps == 1:  # for one kind of edit, BCH and IndelCode cost no more
        yield option("ConcatenatedCode, EditCode", partial(_concatenated, at, EditCode))


_ADDRESSES = ("index", "tags", "header")


def _is_limited(at: Setting) -> bool:
    """Whether some strands are damaged, in a way that costs less than any damage would."""
    return at.t > 0 and (at.errors == "LM" or not at.any_damage)


def _tagged(at: Setting) -> int:
    """The least M for tags. The header needs more."""
    return 2 * at.delta + 1


def _substitution_code(at: Setting) -> SetCode:
    return SubstitutionCode(at.M, at.L, s=at.s, t=at.t, eps=at.eps, q=at.q)


def _sequence_code(at: Setting, addresses: str, **edition: int) -> SetCode:
    errors = "L" if at.errors == "LM" else at.errors
    return SequenceCode(
        at.M, at.L, s=at.s, t=at.t, errors=errors, q=at.q, addresses=addresses, **edition
    )


def _concatenated(at: Setting, inner: Callable[..., BlockCode], *eps: int) -> SetCode:
    return ConcatenatedCode(at.M, inner(at.L, *eps, q=at.q), s=at.s)


def _magnitude_code(L: int, eps: int, q: int, k_plus: int, k_minus: int) -> MagnitudeCode:
    """A code for larger moves has a larger prime, which may suit q better."""
    codes = [MagnitudeCode(L, eps, q=q, k_plus=k_plus, k_minus=k_minus)]
    for prime in PRIMES:
        if k_plus + k_minus < prime <= q:
            with suppress(ParameterError):
                codes += [MagnitudeCode(L, eps, q=q, k_plus=prime - 1 - k_minus, k_minus=k_minus)]
    return max(codes, key=lambda code: code.message_bits)
