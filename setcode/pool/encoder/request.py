"""What is asked of the encoder, checked before any data is read."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from setcode._checks import integer, shown
from setcode.errors import ParameterError
from setcode.pool.encoder.motifs import Motifs, motifs_of
from setcode.pool.encoder.planning import MAX_LOSS
from setcode.pool.format.layout import (
    MAX_CHECK_BITS,
    MAX_FILE_BYTES,
    MAX_LENGTH,
    MIN_CHECK_BITS,
    MIN_LENGTH,
)
from setcode.pool.format.limits import Limits
from setcode.pool.primers import BASES_OF, Primers, check_primers, reverse_complement

DEFAULT_LENGTH = 150
DEFAULT_LOSS = 0.15
MAX_MOTIF_LETTERS = 20_000


class Request(NamedTuple):
    length: int
    loss: float
    strands: int | None
    primers: Primers
    limits: Limits
    check: int | None

    @property
    def version(self) -> int:
        return 2 if self.limits or self.check else 1

    @property
    def head(self) -> bytes:
        """The letters before every strand."""
        return self.primers.forward

    @property
    def tail(self) -> bytes:
        return reverse_complement(self.primers.reverse)

    @property
    def motifs(self) -> Motifs:
        return motifs_of(self.limits.max_run, self.limits.avoid)

    def gc_percent(self) -> tuple[Fraction, Fraction]:
        """As the decimals that were written, so that 45.2% of 250 is 113."""
        low, high = self.limits.gc or (0, 100)
        return Fraction(repr(low)), Fraction(repr(high))

    def gc_counts(self) -> tuple[int, int]:
        """The fewest and most G and C in a strand."""
        low, high = self.gc_percent()
        return math.ceil(low * self.length / 100), math.floor(high * self.length / 100)


def check_request(
    length: int,
    loss: float,
    strands: int | None,
    primers: Sequence[str] | None,
    max_run: int | None,
    gc: Sequence[float] | None,
    avoid: Iterable[str] | None,
    check: int | None,
) -> Request:
    length = integer("length", length, MIN_LENGTH, MAX_LENGTH)
    if not _is_number(loss, 0, MAX_LOSS):
        raise ParameterError(f"loss={shown(loss)} must be a fraction from 0 to {MAX_LOSS}")
    request = Request(
        length,
        float(loss),
        None if strands is None else integer("strands", strands, 1, 8 * MAX_FILE_BYTES),
        Primers() if primers is None else check_primers(primers, degenerate=False),
        Limits(
            None if max_run is None else integer("max_run", max_run, 1, MAX_LENGTH),
            None if gc is None else _checked_gc(gc),
            () if avoid is None else _checked_motifs(avoid),
        ),
        None if check is None else integer("check", check, MIN_CHECK_BITS, MAX_CHECK_BITS),
    )
    if request.limits:
        _check_gc_counts(request)
        _check_primers_comply(request)
    return request


def _is_number(value: Any, low: float, high: float) -> bool:
    return (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and bool(value <= high and not value < low)
    )


def _checked_gc(gc: Any) -> tuple[float, float]:
    ends = tuple(gc) if isinstance(gc, Iterable) and not isinstance(gc, bytes) else ()
    if len(ends) != 2 or not all(_is_number(end, 0, 100) for end in ends) or ends[0] > ends[1]:
        raise ParameterError(
            f"gc={shown(gc)} must be a pair (low, high) in percent, with 0 <= low <= high <= 100"
        )
    if 0 < ends[1] <= 1:
        raise ParameterError(f"gc={shown(gc)} cannot be met: it is in percent, such as (45, 55)")
    return float(ends[0]), float(ends[1])


def _checked_motifs(avoid: Any) -> tuple[str, ...]:
    if isinstance(avoid, bytes) or not isinstance(avoid, Iterable):
        raise ParameterError(f"avoid must be a list of motifs, not {shown(avoid)}")
    motifs, letters = [], 0
    for motif in [avoid] if isinstance(avoid, str) else avoid:
        normal = motif.upper().replace("U", "T") if isinstance(motif, str) else ""
        if not normal or not set(normal) <= set(BASES_OF):
            raise ParameterError(
                f"cannot avoid {shown(motif)}: a motif is a string of the IUPAC letters "
                + "".join(BASES_OF)
            )
        motifs.append(normal)
        if (letters := letters + len(normal)) > MAX_MOTIF_LETTERS:
            raise ParameterError(
                f"the motifs to avoid may have at most {MAX_MOTIF_LETTERS:,} letters in all"
            )
    return tuple(sorted(set(motifs)))  # a set of motifs gives one pool, in whatever order


def _check_gc_counts(request: Request) -> None:
    fewest, most = request.gc_counts()
    if fewest > most:
        below, above = (f"{100 * count / request.length:.4g}%" for count in (most, fewest))
        raise ParameterError(
            f"{Limits(gc=request.limits.gc)} cannot be met: a strand of {request.length} nt has "
            f"{below} or {above}, and nothing between"
        )


def _check_primers_comply(request: Request) -> None:
    limits = request.limits
    for name, primer in zip(Primers._fields, request.primers, strict=True):
        if request.motifs.scanner.scan(primer) is not None:
            continue
        singles = (Limits(limits.max_run), *(Limits(avoid=(motif,)) for motif in limits.avoid))
        broken = next(
            each
            for each in singles
            if Motifs(each.max_run, each.avoid).scanner.scan(primer) is None
        )
        cause = (
            f"has a run longer than max_run={broken.max_run}"
            if broken.max_run
            else f"holds the motif {broken.avoid[0]}, on one strand of the helix or the other"
        )
        raise ParameterError(
            f"the {name} primer {primer.decode()} itself breaks a limit: it {cause}. "
            "Choose another primer, or loosen the limit"
        )
