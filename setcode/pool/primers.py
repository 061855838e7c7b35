"""Primers, as users give them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from setcode.errors import ParameterError

MAX_PRIMER_LENGTH = 200

BASES_OF = {
    **{base: base for base in "ACGT"},
    **{"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"},
    **{"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"},
}

_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBVDH", b"TGCAYRMKVBHD")
_DASHES = "\\-\u2010-\u2015\u2212"
_END_MARK = re.compile("([35])\\s*['`\u00b4\u2018\u2019\u2032]")
_MODIFICATION = re.compile(r"/[^/]+/|\[[^]]+\]|\([^)]+\)|\{[^}]+\}")
_LABEL = re.compile(r"(?i)p|po4|oh|phos\w*|bio\w*|amin\w*|nh2|6?fam|hex|tet|rox|tamra|cy\d|bhq\d?")


def reverse_complement(letters: bytes) -> bytes:
    return letters.translate(_COMPLEMENT)[::-1]


class Primers(NamedTuple):
    """Both 5' to 3', as ordered. A strand ends with the reverse one's reverse complement."""

    forward: bytes = b""
    reverse: bytes = b""


def check_primers(primers: Sequence[str], *, degenerate: bool = True) -> Primers:
    """Two primers as an order form prints them. `degenerate` allows all the IUPAC letters."""
    if isinstance(primers, str) or not isinstance(primers, Sequence) or len(primers) != 2:
        raise ParameterError(f"primers must be a pair (forward, reverse), not {primers!r}")
    allowed = "".join(BASES_OF) if degenerate else "ACGT"
    checked = []
    for primer in primers:
        letters = _letters_of(primer) if isinstance(primer, str) else "?"
        if set(letters) - set(allowed) or (not letters and primer.strip()):
            others = " or other IUPAC letters" if degenerate else ""
            raise ParameterError(
                f"primers must be strings of A, C, G and T{others}, not {primer!r}"
            )
        if len(letters) > MAX_PRIMER_LENGTH:
            raise ParameterError(
                f"primers may have at most {MAX_PRIMER_LENGTH} nt each, not {len(letters)}"
            )
        checked.append(letters.encode())
    return Primers(*checked)


def _letters_of(printed: str) -> str:
    """The bases, 5' to 3', without the marks of ends, modifications, linkages and spacing."""
    text = _MODIFICATION.sub(_modified_base, printed).strip()
    first_end = _END_MARK.match(text)
    is_backward = first_end is not None and first_end[1] == "3"
    words = re.split(f"[{_DASHES}]", _END_MARK.sub("", text))
    words = [word.strip() for word in words if word.strip()]
    for end in (0, -1):
        if len(words) > 1 and _LABEL.fullmatch(words[end]):
            del words[end]
    text = re.sub(r"[\s*+]", "", "".join(words))
    if not re.search("[acgtu]", text):
        text = re.sub("[mr](?=[ACGTU])", "", text)  # the sugars 2'-O-methyl and ribose
    letters = text.upper().replace("U", "T").replace("I", "N")
    return letters[::-1] if is_backward else letters


def _modified_base(modification: re.Match[str]) -> str:
    """Most modifications hang off the chain. Those like /iMe-dC/ and /ideoxyU/ are a base."""
    base = re.search(r"(?:d|deoxy)([ACGTUI])$", modification[0][1:-1])
    return base[1] if base else ""
