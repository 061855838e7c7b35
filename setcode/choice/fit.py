"""Choose a code for a message: the fewest strands that hold it.

Capacity is not monotone in M, so bisection would miss answers. It falls where an address gains a
bit, and a construction may fit only between two sizes. But between two powers of two, each
construction fits on one interval, and one more strand adds at most one strand's worth of bits. So
a walk that steps by the bits still missing does not pass the answer. Where checks fill much of a
set, a strand can add more, and the last step is bisected.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from setcode._checks import MAX_STRANDS, integer, shown
from setcode._counting import log2_binomial, power
from setcode._editions import check_edition
from setcode._setting import check_channel
from setcode.channel import Channel
from setcode.choice.design import Candidate, best, best_aloud, candidates
from setcode.choice.options import Option, options
from setcode.codes.base import SetCode, check_shape
from setcode.codes.concatenated import ConcatenatedCode
from setcode.errors import ParameterError

# Packers round down to whole bits, and a longer message may get a little of that back.
_ROUNDING_BITS = 8

_Construction = tuple[str, int]


def fit(size: int, L: int, channel: Channel, *, q: int = 2, edition: int = 2) -> SetCode:
    """The code with the fewest strands that holds a padded message of `size` bytes.

    It is what `design` gives for the least M at which `message_bytes` > `size`.

    Parameters
    ----------
    size : int
        Bytes in the message. Encode and decode it with ``pad=True``.
    L : int
        Symbols in a strand.
    channel : Channel
        The worst that may happen to a set. For errors in every strand, give a t beyond any M,
        such as 10**9; that needs edition 2.
    q : int, default 2
        The size of the alphabet, up to 256; 4 for DNA.
    edition : {1, 2}, default 2
        1 chooses among the codes of release 1.0, and 2 among all.

    Returns
    -------
    SetCode

    Raises
    ------
    ParameterError
        If no number of strands of this length holds the message.

    Examples
    --------
    >>> code = fit(10_000, 120, Channel(s=5, t=1), q=4)
    >>> code.M, code.message_bytes
    (351, 10011)
    >>> code.decode(code.encode(b"short", pad=True), pad=True)
    b'short'
    """
    size, (_, L, q) = integer("size", size), check_shape(1, L, q)
    edition = check_edition(edition)
    check_channel(channel)
    search = _Search(8 * (size + 1), L, channel, q, edition)
    M = search.least_strands()
    if M is None:
        raise search.refusal(size)
    return best_aloud(candidates(M, L, channel, q=q, edition=edition))


class _Search:
    """For the least M at which some construction carries `bits` bits."""

    def __init__(self, bits: int, L: int, channel: Channel, q: int, edition: int) -> None:
        self._bits, self._L, self._channel, self._q, self._edition = bits, L, channel, q, edition
        self._words = power(q, L)
        self._most = min(MAX_STRANDS, self._words)
        # Past this M, no construction is short of rows for its checks.
        self._ample = 16 * (channel.s + channel.t) + 1024
        self._ended: set[_Construction] = set()
        self._options, self._candidate = cache(self._options_at), cache(self._candidate_at)

    def least_strands(self) -> int | None:
        for first, last in self._stretches():
            found = None
            for construction in {**self._options(first), **self._options(last)}:
                if construction not in self._ended:
                    found = self._least(construction, first, found - 1 if found else last) or found
            if found:
                return found
        return None

    def _stretches(self) -> Iterator[tuple[int, int]]:
        """Ranges of M within which no address gains a bit, and the channel means one thing."""
        s, t = self._channel.s, self._channel.t
        rising = range(min(self._most, self._words // 2) + 1)
        least = bisect_left(rising, True, key=lambda M: self._ceiling(M) >= self._bits - 1)
        too_few = max(least - 1, s)
        ends = {t - 1, t, s + t - 1, self._most, *(1 << k for k in range(64))}
        inside = sorted(end for end in ends if too_few < end <= self._most)
        return ((before + 1, last) for before, last in pairwise([too_few, *inside]))

    def _ceiling(self, M: int) -> float:
        """No code carries more. It rises until M is half of the words."""
        return float(log2_binomial(self._words, M))

    def _least(self, construction: _Construction, first: int, last: int) -> int | None:
        def has_begun(M: int) -> bool:
            candidate = self._candidate(construction, M)
            return candidate is not None and (candidate.too_slow or candidate.code is not None)

        if first > last:
            return None
        if not has_begun(first):
            if first > self._ample:
                self._ended.add(construction)
            if first > self._ample or not has_begun(last):
                return None
            first = bisect_left(range(last), True, first + 1, key=has_begun)
        return self._walk(construction, first, last)

    def _walk(self, construction: _Construction, first: int, last: int) -> int | None:
        def usable(M: int) -> SetCode | None:
            candidate = self._candidate(construction, M)
            return candidate.usable if candidate else None

        def holds(M: int) -> bool:
            return (code := usable(M)) is not None and code.message_bits >= self._bits

        too_few, M = first - 1, first
        while not holds(M):
            if last == M or not (code := usable(M)):
                return None
            missing = self._bits - code.message_bits - _ROUNDING_BITS
            too_few, M = M, min(M + max(1, math.ceil(missing / _most_from_a_strand(code))), last)
        if too_few < M - 1 and holds(M - 1):  # it gains faster while its checks crowd the set
            return bisect_left(range(M), True, too_few + 1, key=holds)
        return M

    def _options_at(self, M: int) -> dict[_Construction, Option]:
        try:
            found = options(M, self._L, self._channel, self._q, self._edition)
        except ParameterError:  # the channel loses or damages more strands than there are
            return {}
        return {(option.name, option.edition): option for option in found}

    def _candidate_at(self, construction: _Construction, M: int) -> Candidate | None:
        option = self._options(M).get(construction)
        return Candidate.of(option) if option and option.least_M <= M else None

    def refusal(self, size: int) -> ParameterError:
        """Why there is no answer, and a size that has one."""
        opening = f"size={shown(size)} is too large for L={self._L} and q={self._q}, whatever M is"
        largest = 0
        for M in self._most, *(1 << k for k in reversed(range(self._most.bit_length()))):
            if self._words >= 2 * M and self._ceiling(M) < 8 * largest:
                break
            tried = (self._candidate(construction, M) for construction in self._options(M))
            largest = max([largest, *(c.usable.message_bytes for c in tried if c and c.usable)])
        if largest:
            return ParameterError(f"{opening}; it needs a greater L, or size <= {largest - 1}")
        M = min(self._ample, self._most)
        try:
            best(candidates(M, self._L, self._channel, q=self._q, edition=self._edition))
        except ParameterError as error:
            return ParameterError(f"{opening}. At M={M}: {error}")
        return ParameterError(f"{opening}; it needs a greater L")


def _most_from_a_strand(code: SetCode) -> float:
    """The most bits that any later strand adds: log2 of C(words, M + 1) / C(words, M), or 1."""
    bits = code.outer.L if isinstance(code, ConcatenatedCode) else code.L * math.log2(code.q)
    return max(bits - math.log2(code.M), 1)
