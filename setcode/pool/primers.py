"""Primers: checking those that are given, and inferring those that are not."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from setcode.errors import ParameterError

MAX_PRIMER_LENGTH = 200

_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
_PROBE_LENGTH = 17  # a descriptor record's marker and serial number
_INFERRED_LENGTHS = range(4, 21)


def reverse_complement(letters: bytes) -> bytes:
    return letters.translate(_COMPLEMENT)[::-1]


class Primers(NamedTuple):
    """Both 5' to 3', as ordered. A strand ends with the reverse one's reverse complement."""

    forward: bytes = b""
    reverse: bytes = b""


def check_primers(primers: Sequence[str]) -> Primers:
    if isinstance(primers, str) or not isinstance(primers, Sequence) or len(primers) != 2:
        raise ParameterError(f"primers must be a pair (forward, reverse), not {primers!r}")
    for primer in primers:
        if not isinstance(primer, str) or not re.fullmatch("[ACGTacgt]*", primer):
            raise ParameterError(f"primers must be strings of A, C, G and T, not {primer!r}")
        if len(primer) > MAX_PRIMER_LENGTH:
            raise ParameterError(
                f"primers may have at most {MAX_PRIMER_LENGTH} nt each, not {len(primer)}"
            )
    return Primers(*(primer.upper().encode() for primer in primers))


def infer_primers(known_strands: Sequence[bytes], reads: Sequence[bytes]) -> Primers:
    """What most reads of some known strands have just before them, in each direction."""
    flipped = map(reverse_complement, known_strands)
    return Primers(_infer_primer(known_strands, reads), _infer_primer(flipped, reads))


def _infer_primer(strands: Iterable[bytes], reads: Sequence[bytes]) -> bytes:
    probes = {strand[:_PROBE_LENGTH] for strand in strands}
    leads = [
        read[:start]
        for read in reads
        for start in range(len(read) - _PROBE_LENGTH)
        if read[start : start + _PROBE_LENGTH] in probes
    ]
    primer = b""
    while leads and len(primer) < _INFERRED_LENGTHS[-1]:
        [(letter, votes)] = Counter(lead[-1:] for lead in leads).most_common(1)
        if not letter or 2 * votes <= len(leads):
            break
        primer = letter + primer
        leads = [lead[:-1] for lead in leads if lead.endswith(letter)]
    return primer if len(primer) in _INFERRED_LENGTHS else b""
