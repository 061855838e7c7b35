"""Choose a code for a channel. Building a code only works out its sizes, so this is quick."""

import warnings
from dataclasses import dataclass

from setcode.channel import Channel
from setcode.choice.options import Option, options
from setcode.choice.release_costs import released_seconds
from setcode.codes.base import SetCode
from setcode.errors import ParameterError, TooSlowError

MAX_SECONDS = 3600


@dataclass(frozen=True)
class Candidate:
    """A construction that corrects the channel, and why it cannot be used, if so.

    `code` is None if it cannot be built: it does not fit, or is so slow that it refuses itself.
    """

    option: Option
    code: SetCode | None
    obstacle: str | None = None
    too_slow: bool = False

    @classmethod
    def of(cls, option: Option) -> "Candidate":
        try:
            code = option.build()
        except ParameterError as error:
            return cls(option, None, str(error), isinstance(error, TooSlowError))
        seconds = released_seconds(code) if option.edition == 1 else code.seconds_estimate()
        if seconds > MAX_SECONDS:
            return cls(option, code, f"it would take roughly {seconds / 3600:,.1f} hours", True)
        return cls(option, code)

    @property
    def name(self) -> str:
        return self.option.name + ", edition 2" * (self.option.edition == 2)

    @property
    def usable(self) -> SetCode | None:
        return None if self.obstacle else self.code


def design(M: int, L: int, channel: Channel, *, q: int = 2, edition: int = 1) -> SetCode:
    """The code with the most message bits that corrects `channel`, or a harsher one.

    A code that would take over an hour to encode and decode is passed over, with a `UserWarning`
    if it might have carried more.

    Parameters
    ----------
    M : int
        Strands in a set.
    L : int
        Symbols in a strand.
    channel : Channel
        The worst that may happen to a set. t = M stands for every strand that is not lost, and
        at edition 2 so does any greater t.
    q : int, default 2
        The size of the alphabet, up to 256; 4 for DNA.
    edition : {1, 2}, default 1
        1 chooses as release 1.0 did, for ever. 2 chooses among all codes, and never carries less.

    Returns
    -------
    SetCode

    Raises
    ------
    ParameterError
        If nothing fits. It gives each code's reason.

    Examples
    --------
    >>> design(10**6, 200, Channel(s=4, t=2))
    SequenceCode(M=1000000, L=200, s=4, t=2, addresses='tags')
    >>> design(10**6, 200, Channel(s=4, t=10**5, eps=2, errors="S"))
    ConcatenatedCode(M=1000000, inner=BCH(n=200, eps=2), s=4)
    """
    return best_aloud(candidates(M, L, channel, q=q, edition=edition))


def candidates(
    M: int, L: int, channel: Channel, *, q: int = 2, edition: int = 1
) -> list[Candidate]:
    """Every construction for the channel, by falling message bits; then those that do not fit.

    The second edition of a construction is left out where it adds nothing to the first.
    """
    tried = [Candidate.of(option) for option in options(M, L, channel, q, edition)]
    first = {one.option.name: one for one in tried if one.option.edition == 1}
    kept = [
        one
        for one in tried
        if (older := first.get(one.option.name, one)) is one
        or _bits(one.code) > _bits(older.usable)
    ]
    return sorted(kept, key=lambda one: -_bits(one.code))


def _bits(code: SetCode | None) -> int:
    return code.message_bits if code else -1


def best(ranked: list[Candidate]) -> SetCode:
    """The first code that can be used."""
    for candidate in ranked:
        if candidate.usable:
            return candidate.usable
    # The index asks least of M and L, so it speaks for the other address schemes.
    reasons = (
        f"{c.name}: {c.obstacle}." for c in ranked if not c.name.endswith(("tags", "header"))
    )
    raise ParameterError(f"no code fits. {' '.join(reasons)}")


def best_aloud(ranked: list[Candidate]) -> SetCode:
    """`best`, which warns its caller's caller of each slow code that may have been better."""
    chosen = best(ranked)
    for slow in ranked:
        if slow.too_slow and (gain := _gain(slow, chosen)):
            warnings.warn(f"passed over {slow.name}, which {gain}: {slow.obstacle}", stacklevel=3)
    return chosen


def _gain(slow: Candidate, chosen: SetCode) -> str | None:
    """What the slow code would add to the chosen one, if anything."""
    if slow.code:
        more = slow.code.message_bits - chosen.message_bits
        return f"has {more:,} more bits" if more > 0 else None
    return "may have more bits" if slow.option.least_redundancy < chosen.redundancy else None
