"""Choose a code for a channel. Building a code only works out its sizes, so this is quick."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from setcode.block import BCH, IndelCode, MagnitudeCode
from setcode.block.base import BlockCode
from setcode.block.magnitude import PRIMES
from setcode.bounds.setting import Setting
from setcode.channel import Channel
from setcode.codes.base import SetCode, check_shape
from setcode.codes.concatenated import ConcatenatedCode
from setcode.codes.deletion import DeletionCode
from setcode.codes.limited_magnitude import LimitedMagnitudeCode
from setcode.codes.sequence import SequenceCode
from setcode.codes.substitution import SubstitutionCode
from setcode.errors import ParameterError

MAX_SECONDS = 3600


@dataclass(frozen=True)
class Candidate:
    """A construction that corrects the channel, and why it cannot be used, if so.

    `code` is None if it cannot be built: it does not fit, or is so slow that it refuses itself.
    """

    name: str
    code: SetCode | None
    obstacle: str | None

    @property
    def too_slow(self) -> bool:
        return "would take" in (self.obstacle or "")


def design(M: int, L: int, channel: Channel, *, q: int = 2) -> SetCode:
    """The code with the most message bits that corrects `channel`, or a harsher one.

    A code that would take over an hour to encode and decode is passed over, with a `UserWarning`
    if it might have carried more. If nothing fits, `ParameterError` gives each code's reason.

    >>> design(10**6, 200, Channel(s=4, t=2))
    SequenceCode(M=1000000, L=200, s=4, t=2, addresses='tags')
    >>> design(10**6, 200, Channel(s=4, t=10**5, eps=2, errors="S"))
    ConcatenatedCode(M=1000000, inner=BCH(n=200, eps=2), s=4)
    """
    ranked = candidates(M, L, channel, q=q)
    chosen = best(ranked)
    for slow in ranked:
        if slow.too_slow and (gain := _gain(slow, chosen, channel)):
            warnings.warn(f"passed over {slow.name}, which {gain}: {slow.obstacle}", stacklevel=2)
    return chosen


def candidates(M: int, L: int, channel: Channel, *, q: int = 2) -> list[Candidate]:
    """Every construction for the channel, by falling message bits; then those that do not fit."""
    M, L, q = check_shape(M, L, q)
    tried = [_try(*option) for option in _options(Setting.of(M, L, channel, q), channel)]
    return sorted(tried, key=lambda one: -one.code.message_bits if one.code else 1)


def best(ranked: list[Candidate]) -> SetCode:
    """The first code that can be used."""
    for candidate in ranked:
        if candidate.code and not candidate.obstacle:
            return candidate.code
    # The index asks least of M and L, so it speaks for the other address schemes.
    reasons = (
        f"{c.name}: {c.obstacle}." for c in ranked if not c.name.endswith(("tags", "header"))
    )
    raise ParameterError(f"no code fits. {' '.join(reasons)}")


def _gain(slow: Candidate, chosen: SetCode, channel: Channel) -> str | None:
    """What the slow code would add to the chosen one, if anything."""
    if slow.code:
        more = slow.code.message_bits - chosen.message_bits
        return f"has {more:,} more bits" if more > 0 else None
    # It was never sized. Each hash that it stores must at least tell where the deletions fell.
    hashes = chosen.M if slow.name.startswith("ConcatenatedCode") else 1
    least = hashes * math.log2(math.comb(chosen.L, min(channel.eps or 0, chosen.L)))
    return "may have more bits" if least < chosen.redundancy else None


def _try(name: str, build: Callable[[], SetCode]) -> Candidate:
    try:
        code = build()
    except ParameterError as error:
        return Candidate(name, None, str(error))
    seconds = code.seconds_estimate()
    if seconds > MAX_SECONDS:
        return Candidate(name, code, f"it would take roughly {seconds / 3600:,.1f} hours")
    return Candidate(name, code, None)


def _options(at: Setting, channel: Channel) -> Iterator[tuple[str, Callable[[], SetCode]]]:
    """Cheaper codes come first, and so win ties."""
    M, L, q, s, t, eps = at.M, at.L, at.q, at.s, at.t, at.eps
    errors = "L" if at.errors == "LM" else at.errors
    for addresses in ("index", "tags", "header"):
        build = partial(SequenceCode, M, L, s=s, t=t, errors=errors, q=q, addresses=addresses)
        yield f"SequenceCode, {addresses}", build
    if not t or (at.any_damage and at.errors != "LM"):
        return

    def concatenated(inner: Callable[..., BlockCode], *args: int, **options: int) -> SetCode:
        return ConcatenatedCode(M, inner(L, *args, q=q, **options), s=s)

    magnitudes = {"k_plus": channel.k_plus, "k_minus": channel.k_minus}
    if at.errors == "S":
        if not s:
            yield "SubstitutionCode", partial(SubstitutionCode, M, L, t=t, eps=eps, q=q)
        yield "ConcatenatedCode, BCH", partial(concatenated, BCH, eps)
    elif at.errors == "D":
        if not s and t == 1:
            yield "DeletionCode", partial(DeletionCode, M, L, eps=eps, q=q)
        yield "ConcatenatedCode, IndelCode", partial(concatenated, IndelCode, eps)
    elif at.errors == "L":  # a substitution is a deletion and an insertion
        yield "ConcatenatedCode, IndelCode", partial(concatenated, IndelCode, 2 * eps)
    else:
        if not s:
            build_limited = partial(LimitedMagnitudeCode, M, L, t=t, eps=eps, q=q, **magnitudes)
            yield "LimitedMagnitudeCode", build_limited
        yield (
            "ConcatenatedCode, MagnitudeCode",
            lambda: ConcatenatedCode(M, _magnitude_code(L, eps, q, **magnitudes), s=s),
        )
        if q in (2, 4):  # to BCH, an entry out of range is one more substitution
            yield "ConcatenatedCode, BCH", partial(concatenated, BCH, eps)


def _magnitude_code(L: int, eps: int, q: int, k_plus: int, k_minus: int) -> MagnitudeCode:
    """A code for larger moves has a larger prime, which may suit q better."""
    codes = [MagnitudeCode(L, eps, q=q, k_plus=k_plus, k_minus=k_minus)]
    for prime in PRIMES:
        if k_plus + k_minus < prime <= q:
            with suppress(ParameterError):
                codes += [MagnitudeCode(L, eps, q=q, k_plus=prime - 1 - k_minus, k_minus=k_minus)]
    return max(codes, key=lambda code: code.message_bits)
