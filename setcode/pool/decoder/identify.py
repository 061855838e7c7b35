"""Which pool the reads are of: the one that has the given primers, or else the only one."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import NamedTuple

from setcode.errors import DecodeError
from setcode.pool.decoder.flanks import Fit, fit_primers, flank_before
from setcode.pool.decoder.sample import MOST_MARKER_EDITS, Sample
from setcode.pool.decoder.sightings import Sighting, sight
from setcode.pool.decoder.structure import ReadStructure, describe_shortfall, learn_structure
from setcode.pool.format import descriptor
from setcode.pool.format.layout import Layout
from setcode.pool.primers import Primers, reverse_complement

_CONVINCING_READS = 8
_CONVINCING_STRANDS = 4
_FIRST_DEEP_LOOK = 1 << 17
_TRACE_RATIO = 20  # a pool with this many times fewer descriptor reads is only contamination
_TELLING_READS = 3
_MOST_NAMED = 4
_UNASKED = Fit(2, 0, True)


class Pool(NamedTuple):
    """A pool's layout, and what its reads look like."""

    layout: Layout
    structure: ReadStructure
    primers: Primers | None = None
    """Those that it was asked for by."""
    fit: Fit = _UNASKED
    look: Look | None = None
    """The one that found it."""
    votes: int = 0
    """Its descriptor reads in the sample."""
    primed_reads: int = 0
    """The reads, of any pool, that were seen to hold both primers."""

    @property
    def is_confirmed(self) -> bool:
        return self.fit.confirmed == 2


class Look(NamedTuple):
    """Which of the sample to look at, and how hard."""

    least_primers: int
    most_edits: int
    repair: bool


class _Candidate(NamedTuple):
    sighting: Sighting
    structure: ReadStructure
    fit: Fit | None


class Identifier:
    """Its work is bounded, as its sample is, and it looks again only when that has grown."""

    def __init__(self, primers: Primers | None) -> None:
        self.sample = Sample()
        self._given = primers if primers and any(primers) else None
        self._next_look, self._next_deep_look = _CONVINCING_READS, _FIRST_DEEP_LOOK

    def add(self, sample: Sample) -> None:
        self.sample += sample

    def early(self) -> Pool | None:
        """The pool, once no further read could show a better one."""
        least = self._tiers()[:2][-1] if self._given else 0
        if (offered := self.sample.count(MOST_MARKER_EDITS, least)) >= self._next_deep_look:
            self._next_deep_look, edits, repair = 4 * offered, MOST_MARKER_EDITS, True
        elif (offered := self.sample.count(1, least)) >= self._next_look:
            self._next_look, edits, repair = 3 * offered // 2, 1, False
        else:
            return None
        for look in (Look(tier, edits, repair) for tier in self._tiers() if tier >= least):
            for best in self._ranked(self._candidates(look))[:1]:
                reads = best.sighting.reads
                if (
                    best.fit == _UNASKED
                    and min(best.sighting.votes, len(reads)) >= _CONVINCING_READS
                    and len({read.record for read in reads}) >= _CONVINCING_STRANDS
                ):
                    return self._pool(best, look)
        return None

    def final(self) -> Pool:
        """The likeliest pool when all the reads are in, or DecodeError with the reason."""
        others: dict[int, _Candidate] = {}  # one sight of other primers rules a pool out
        for tier in self._tiers():
            look = Look(tier, MOST_MARKER_EDITS, repair=True)
            candidates = [others.get(each.sighting.first, each) for each in self._candidates(look)]
            others |= {each.sighting.first: each for each in candidates if each.fit is None}
            for best in self._ranked(candidates)[:1]:
                if tier == 0 or (best.fit and best.fit.confirmed >= tier):
                    return self._pool(best, look)
        raise DecodeError(self._absence(candidates))

    def pools(self) -> list[Pool]:
        """All that the reads hold, or that may have the given primers, the commonest first."""
        if self._given:
            return [self.final()]
        look = Look(0, MOST_MARKER_EDITS, repair=True)
        return [self._pool(each, look) for each in self._ranked(self._candidates(look))] or [
            self.final()
        ]

    def check(self, pool: Pool) -> None:
        """Raises DecodeError unless all the reads bear out that this is the pool asked for."""
        if self._given and not pool.is_confirmed:
            self._check_strands(pool, self._given)
        look = (pool.look or Look(0, 0, False))._replace(most_edits=MOST_MARKER_EDITS)
        sightings = sight(
            self.sample.excerpts(look.most_edits, look.least_primers), repair=look.repair
        )
        first = descriptor.to_parts(pool.layout)[0]
        ours = sum(each.votes for each in sightings if each.layout == pool.layout)
        others = [
            self._candidate(each)
            for each in sightings
            if each.first != first or each.layout not in (None, pool.layout)
        ]
        competing = [each.sighting for each in others if each.fit and each.fit >= pool.fit]
        if competing and competing[0].votes * _TRACE_RATIO >= ours:
            raise DecodeError(self._mixture(pool, competing))
        if competing:
            _warn("a few reads come from another pool; they were ignored")
        if pool.fit.exactness < 0:
            _warn(f"the pool's primers differ a little from those given: {_named(pool.structure)}")
        elif others and pool.fit.confirmed == 0:
            _warn("no pool shows the given primers, so the one whose reads have none was taken")

    def _tiers(self) -> list[int]:
        """How many of the primers a read must hold to be looked at, in the order to try."""
        return [2, 1, 0] if self._given else [0]

    def _candidates(self, look: Look) -> list[_Candidate]:
        excerpts = self.sample.excerpts(look.most_edits, look.least_primers)
        return list(map(self._candidate, sight(excerpts, repair=look.repair)))

    def _candidate(self, sighting: Sighting) -> _Candidate:
        is_readable = sighting.layout or sighting.is_incomplete
        reads = sighting.reads if is_readable else ()
        structure = learn_structure(descriptor.length_of(sighting.first), reads, self._given)
        if self._given is None:
            return _Candidate(sighting, structure, _UNASKED)
        fit = fit_primers(
            self._given, structure.flanks, are_read_first=structure.are_flanks_read_first
        )
        return _Candidate(sighting, structure, fit)

    @staticmethod
    def _ranked(candidates: Sequence[_Candidate]) -> list[_Candidate]:
        """Those that can be decoded, the best first. None may stand in for a better that cannot."""
        possible = [each for each in candidates if each.fit]
        best = max((each.fit for each in possible if each.fit), default=None)
        return [each for each in possible if each.fit == best and each.sighting.layout]

    def _pool(self, candidate: _Candidate, look: Look) -> Pool:
        sighting, structure, fit = candidate
        assert sighting.layout
        assert fit
        look = look._replace(repair=sighting.is_repaired)
        return Pool(
            sighting.layout, structure, self._given, fit, look, sighting.votes, self.sample.primed
        )

    def _check_strands(self, pool: Pool, given: Primers) -> None:
        """The descriptor's reads showed too little of any primers. The other strands have more."""
        sides = list(enumerate(self.sample.sides))
        flanks = Primers(
            flank_before([(read, before) for read, (before, _) in sides], 32),
            flank_before([(read, reverse_complement(after)) for read, (_, after) in sides], 32),
        )
        fit = fit_primers(given, flanks, are_read_first=pool.structure.are_flanks_read_first)
        if fit is None:
            raise DecodeError(_other_primers([(pool.layout, ReadStructure(flanks))]))
        if fit.confirmed < 2 and pool.primed_reads >= _TELLING_READS:
            raise DecodeError(
                f"too few reads have these primers: {pool.primed_reads:,} do, and their pool's "
                "descriptor is not among them. The pool that was found does not show the primers; "
                "to decode that one, give none"
            )

    def _absence(self, candidates: Sequence[_Candidate]) -> str:
        possible = sorted(
            (each for each in candidates if each.fit), key=lambda each: each.fit or ()
        )
        if possible:
            sighting, structure, _ = next(c for c in possible if c.fit == possible[-1].fit)
            if not sighting.is_incomplete:
                return sighting.problem
            short = describe_shortfall(descriptor.length_of(sighting.first), structure)
            return (
                f"{sighting.problem}, as {short}" if short else f"too few reads: {sighting.problem}"
            )
        if candidates:
            return _other_primers([(each.sighting.layout, each.structure) for each in candidates])
        reads, longest = self.sample.reads, self.sample.longest
        if 0 < longest < descriptor.RECORD_LENGTH:
            return (
                f"no pool was found in {reads:,} reads, which are too short by "
                f"{descriptor.RECORD_LENGTH - longest} nt or more: the longest has {longest}, and "
                f"no strand has fewer than {descriptor.RECORD_LENGTH}"
            )
        return (
            f"no pool was found in {reads:,} reads: none holds a descriptor. They are not reads of "
            "a setcode pool, or they are too short, or they cover too few of its strands"
        )

    def _mixture(self, pool: Pool, competing: Sequence[Sighting]) -> str:
        names = [_sized(pool.layout), *(_sized(each.layout) for each in competing)]
        advice = "Give the primers of the one to decode, or decode each from its own reads"
        if self._given:
            advice = "The primers do not tell them apart, so decode each from its own reads"
        return (
            f"the reads are of {'two' if len(competing) == 1 else 'several'} pools, mixed "
            f"({_listed(names)}). {advice}"
        )


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)


def _sized(layout: Layout | None) -> str:
    return f"a file of {layout.size:,} bytes" if layout else "unreadable"


def _named(structure: ReadStructure) -> str:
    return " and ".join(flank.decode() or "none" for flank in structure.flanks)


def _listed(names: Sequence[str]) -> str:
    rest = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return "; ".join([*names[:_MOST_NAMED], *rest])


def _other_primers(pools: Sequence[tuple[Layout | None, ReadStructure]]) -> str:
    names = [f"{_sized(layout)}, between {_named(structure)}" for layout, structure in pools]
    return (
        f"no pool with these primers was found. The reads hold {_listed(names)}. "
        "Check the primers, or sequence deeper if the pool is rare"
    )
