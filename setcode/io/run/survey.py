"""What the first reads of an input show about its mates."""

import re
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from setcode._native.reads import describe_named
from setcode._types import U64
from setcode.io.findings import Findings
from setcode.io.formats.fastx import Naming
from setcode.io.reader import Reader, Splittable
from setcode.io.run.mates import SHORTEST_MATE

PROBE_BYTES = 1 << 18

_LONGEST_MATE = 2000
_MOST_READS_OF_A_NAME = 4  # two mates and two index reads
_SINGLE_MOLECULE = re.compile(rb"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$|m[0-9]\w+/[0-9]+/")
_SHORT_READ_INSTRUMENT = re.compile(rb"[SED]RR[0-9]+\.[0-9]|([^:]+:){4}")


@dataclass(frozen=True)
class Survey:
    reads: int
    faults: int
    length: int
    """The greatest."""
    splittable: Splittable | None
    first_name: bytes = b""
    any_suffix: bool = False
    keys: U64 = field(default_factory=lambda: np.empty(0, np.uint64))
    """Of the names, if they can pair these reads."""
    sides: frozenset[int] = frozenset()
    """The mate marks that are common."""

    @property
    def has_mate_length(self) -> bool:
        return SHORTEST_MATE <= self.length <= _LONGEST_MATE

    @property
    def can_pair(self) -> bool:
        return len(self.keys) > 0

    @property
    def holds_mates(self) -> bool:
        return self.can_pair and (
            len(self.sides) > 1 or _count_distinct(self.keys) < len(self.keys)
        )

    @property
    def may_be_first_half(self) -> bool:
        """Whether the mates could follow further on, as after `cat R1 R2`, and not be seen."""
        if self.sides:
            return self.can_pair and self.splittable is None
        return self.can_pair and bool(_SHORT_READ_INSTRUMENT.match(self.first_name))

    def probed(self, file: IO[bytes], size: int, name: str) -> "Survey":
        """With the reads about the middle and the end of a file that can be read there."""
        if not self.splittable or not self.can_pair or self.holds_mates:
            return self
        middle, naming = size // 2, Naming(0, self.any_suffix)
        ranges = [(0, PROBE_BYTES), (middle - PROBE_BYTES, middle + PROBE_BYTES)]
        ranges = (
            [*ranges, (size - PROBE_BYTES // 4, size)] if size > 4 * PROBE_BYTES else [(0, size)]
        )
        named = b"".join(
            b"".join(self.splittable.read(file, start, stop, Findings(name), naming))
            for start, stop in ranges
        )
        keys, sides = _long_reads(named)
        return replace(self, keys=keys, sides=_common(sides))


def survey(reader: Reader) -> Survey:
    findings = Findings("")
    if not reader.has_names:
        length = max(map(len, reader.sample(None, findings).split(b"\n")))
        return Survey(findings.reads, findings.faults, length, reader.splittable)
    named = reader.sample(Naming(0, True), findings)
    length = int(describe_named(named)[2].max(initial=0))
    found = Survey(findings.reads, findings.faults, length, reader.splittable, reader.first_name())
    if not found.has_mate_length or _SINGLE_MOLECULE.match(found.first_name):
        return found
    keys, sides = _long_reads(named)
    # An ending such as "_1" is a mate mark only if all have one, and the rest tells them apart.
    any_suffix = bool(np.all(sides)) and _are_distinct(keys) and _count_distinct(keys) > 1
    if not any_suffix:
        keys, sides = _long_reads(reader.sample(Naming(0, False), Findings("")))
    if not _are_distinct(keys):
        return found
    return replace(found, any_suffix=any_suffix, keys=keys, sides=_common(sides))


def _long_reads(named: bytes) -> tuple[U64, U64]:
    keys, sides, lengths = describe_named(named)
    return keys[lengths >= SHORTEST_MATE], sides[lengths >= SHORTEST_MATE]


def _count_distinct(keys: U64) -> int:
    return len(set(keys.tolist()))  # np.unique would load numpy.ma, which takes longer


def _are_distinct(keys: U64) -> bool:
    return _MOST_READS_OF_A_NAME * _count_distinct(keys) >= len(keys)


def _common(sides: U64) -> frozenset[int]:
    """None if most names have no mark: "tile/1" and "tile/2" are then two among many."""
    return frozenset(sides[sides > 0].tolist() if 4 * np.count_nonzero(sides) > len(sides) else ())
