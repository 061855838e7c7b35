"""What a pool's strands have on either side in the reads, and whether that is the given primers.

A flank is written as a primer is: 5' to 3', with its last letter next to the strand.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from setcode.pool.primers import BASES_OF, Primers, reverse_complement

Side: TypeAlias = tuple[Hashable, bytes]
"""Which strand a read is of, and its letters on one side of it."""

SHORTEST_FLANK = 4
_MOST_READS = 48
_N = ord("N")
# Log-likelihood ratios, in nats, of a shared letter read with 10% errors to a random one.
_AGREEING, _DISAGREEING, _SIGNIFICANT = 1.3, -2.0, 7.0
_LOOKAHEAD = 3
_MOST_STRIKES = 2
_SEED_LENGTH = 10
_SURE_MATCH = 12
_TOLERANT_MATCH = 16
# What a read runs on into when the primers are gone: TruSeq, Nextera, small RNA, and dark cycles.
_ADAPTERS = tuple(
    map(reverse_complement, (b"AGATCGGAAGAGC", b"CTGTCTCTTATAC", b"TGGAATTCTCGGG", b"G" * 13))
)
_BASES = {ord(letter): set(bases.encode()) for letter, bases in BASES_OF.items()}


def _weighed(sides: Sequence[Side]) -> list[tuple[float, bytes]]:
    """Some of them, and a weight that gives each strand one vote however often it was read."""
    chosen = [side for side in sides if len(side[1]) >= SHORTEST_FLANK]
    chosen = chosen[:: len(chosen) // _MOST_READS + 1]
    reads = Counter(strand for strand, _ in chosen)
    return [(1 / reads[strand], letters) for strand, letters in chosen]


def shared_start(sides: Sequence[Side], most: int, significant: float = _SIGNIFICANT) -> bytes:
    """The letters that different strands' reads start with, for as long as that is no chance.

    This is bitwise majority alignment with lookahead: a read that disagrees is put back in step by
    the letters that the majority have next.
    """
    live = [(weight, letters, 0.0) for weight, letters in _weighed(sides)]
    shared, score, best, length = bytearray(), 0.0, 0.0, 0
    quorum = max(1.01, sum(weight for weight, _, _ in live) / 4)
    while len(shared) < most and sum(weight for weight, _, _ in live) > quorum:
        votes: dict[int, float] = defaultdict(float)
        for weight, letters, _ in live:
            votes[letters[0]] += weight
        votes.pop(_N, None)
        ranked = [*sorted(votes, key=lambda letter: -votes[letter]), _N, _N]
        top, total = ranked[0], sum(votes.values())
        is_tied = votes[top] - votes[ranked[1]] < 0.01
        shared.append(_N if is_tied else top)
        score += _AGREEING * max(votes[top] - 1, 0) + _DISAGREEING * (total - votes[top])
        if score > best:
            best, length = score, len(shared)
        following = Counter(each[1 : 1 + _LOOKAHEAD] for _, each, _ in live if each[0] == top)
        ahead = max(following, key=following.__getitem__)
        stepped = ((weight, *_step(each, strikes, top, ahead)) for weight, each, strikes in live)
        live = [each for each in stepped if each[1] and each[2] <= _MOST_STRIKES]
    return bytes(shared[:length]) if best >= significant else b""


def _step(letters: bytes, strikes: float, top: int, ahead: bytes) -> tuple[bytes, float]:
    if letters[0] in (top, _N):
        return letters[1:], max(strikes - 0.25, 0)
    for skipped in (1, 0, 2):  # substituted, deleted, inserted
        if letters.startswith(ahead, skipped):
            return letters[skipped:], strikes + 0.25
    return letters[1:], strikes + 1


def flank_before(sides: Sequence[Side], most: int) -> bytes:
    """From letters that end just where the strand starts."""
    flank = shared_start([(strand, letters[::-1]) for strand, letters in sides], most)[::-1]
    return flank if len(flank) >= SHORTEST_FLANK else b""


def flank_after(sides: Sequence[Side], most: int, end: int, *, is_end_sure: bool) -> bytes:
    """From letters in which the strand ends at `end`, but for insertions and deletions.

    A descriptor strand's last letters are not known. So this finds a k-mer that the reads share,
    and goes back from it until different strands cease to agree.
    """
    seed = _shared_kmer([side for side in sides if len(side[1]) > end], 2 * end)
    if not seed:
        # Too little may be seen of it for a seed.
        beyond = [(strand, reverse_complement(letters[end:])) for strand, letters in sides]
        return flank_before(beyond, _SEED_LENGTH) if is_end_sure else b""
    found = [(*side, side[1].find(seed)) for side in sides if seed in side[1]]
    [(usual, count)] = Counter(at for _, _, at in found).most_common(1)
    inward = [(strand, letters[:at][::-1]) for strand, letters, at in found]
    if is_end_sure and usual >= end and 3 * count > 2 * len(found):
        inner = shared_start(inward, usual - end, 0)
    else:
        inner = shared_start(inward, 2 * end, 0)
    outer = shared_start([(strand, letters[at:]) for strand, letters, at in found], most)
    return reverse_complement(inner[::-1] + outer)[-most:] if outer else b""


def _shared_kmer(sides: Sequence[Side], starts: int) -> bytes:
    """The one that most strands have, if they are more than chance would give."""
    strands, reads = defaultdict(set), Counter[bytes]()
    chosen = sides[:: len(sides) // _MOST_READS + 1]
    for strand, letters in chosen:
        for at in range(min(len(letters) - _SEED_LENGTH + 1, starts)):
            kmer = letters[at : at + _SEED_LENGTH]
            strands[kmer].add(strand)
            reads[kmer] += 1
    count = len({strand for strand, _ in chosen})
    needed = max(min(count, 3), 2, count // 6)
    shared = (
        kmer for kmer in reads if len(strands[kmer]) >= needed and 7 * reads[kmer] > len(chosen)
    )
    return max(shared, key=lambda kmer: (len(strands[kmer]), reads[kmer]), default=b"")


def are_alike(one: bytes, other: bytes) -> bool:
    """Judged by the letters next to the strand."""
    pairs = list(zip(one[:-21:-1], other[:-21:-1], strict=False))
    return 3 * sum(a != b for a, b in pairs) <= len(pairs)


def is_adapter(flank: bytes) -> bool:
    return bool(flank) and any(_compare(adapter, flank, 0)[1] == 0 for adapter in _ADAPTERS)


class Fit(NamedTuple):
    """How well a pool's flanks bear out the given primers. The greater is the better."""

    confirmed: float
    """The primers that are seen, from 0 to 2. A few letters count as a fraction."""
    exactness: int
    """Minus the letters that differ."""
    is_in_order: bool

    @property
    def is_perfect(self) -> bool:
        return self == (2, 0, True)


def fit_primers(given: Primers, flanks: Primers, *, are_read_first: bool) -> Fit | None:
    """None if the flanks are other primers. `are_read_first` says that some reads start with them:
    what only ever follows a strand, at both of its ends, is the library's adapter."""
    is_run_on = all(flanks) and are_alike(*flanks) and not are_read_first
    fits = []
    for primers in (given, given[::-1]):
        sides = [_fit(*each, is_run_on) for each in zip(primers, flanks, strict=True)]
        if sides[0] and sides[1]:
            confirmed, wrong = map(sum, zip(sides[0], sides[1], strict=True))
            fits.append(Fit(confirmed, -int(wrong), primers == given))
    return max(fits, default=None)


def _fit(primer: bytes, flank: bytes, is_run_on: bool) -> tuple[float, int] | None:
    """How much of the primer is seen, and the letters that differ. One may: a cycle can be dead."""
    if not primer:
        return 1, 0
    if not flank:
        return 0, 0
    fits = []
    # A long primer may lie beyond a spacer, and the end of a strand may be misjudged by a base.
    shifts = range(-1, len(flank) - _TOLERANT_MATCH + 1) if len(primer) >= _TOLERANT_MATCH else ()
    for letters in (primer, reverse_complement(primer)):
        for shift in {0, *shifts}:
            compared, wrong = _compare(letters, flank, shift)
            if wrong <= (compared >= _TOLERANT_MATCH) and (shift == 0 or compared >= _SURE_MATCH):
                fits.append((min(compared / min(len(primer), _SURE_MATCH), 1), -wrong))
    if fits:
        return max(fits)[0], -max(fits)[1]
    return (0, 0) if is_run_on or is_adapter(flank) else None


def _compare(primer: bytes, flank: bytes, shift: int) -> tuple[int, int]:
    """The letters compared and those that differ, with the primer `shift` bases further out."""
    wrong = max(-shift, 0)
    compared = 0
    for wanted, seen in zip(primer[::-1][wrong:], flank[::-1][max(shift, 0) :], strict=False):
        compared += seen != _N
        wrong += seen != _N and seen not in _BASES[wanted]
        if wrong > 1:
            break
    return compared, wrong
