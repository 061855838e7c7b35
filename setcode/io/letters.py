"""Which letters a sequence may hold, and their one spelling."""

import re

from setcode.io.lines import SPACES

# IUPAC nucleotide codes, and the marks that tools write for a masked base, a no-call or a gap.
_LETTERS = "ACGTRYSWKMBDHVNX.-"
_EITHER_CASE = _LETTERS + _LETTERS.lower() + "Uu"
_CANONICAL = _LETTERS.encode()
_SPELLING = bytes.maketrans(_EITHER_CASE.encode(), _CANONICAL * 2 + b"TT")
_WHITE = (SPACES + "\n").encode("latin-1")
_STRAY = re.compile(f"[^{re.escape(_EITHER_CASE + SPACES)}\n]")

# The same for the scanner in C, which wants 1 for white space and 0 for a stray letter.
SCANNER_SPELLING = bytes(
    _SPELLING[code] if chr(code) in _EITHER_CASE else chr(code) in SPACES for code in range(256)
)


def canonical(sequences: list[str]) -> list[str] | None:
    """The sequences in upper case, U as T, without white space; None if one has a stray letter."""
    if not "".join(sequences).encode("latin-1").translate(None, _CANONICAL):
        return sequences
    joined = ",".join(sequences).encode("latin-1").translate(_SPELLING, _WHITE)
    if len(joined.translate(None, _CANONICAL)) != len(sequences) - 1:
        return None
    return joined.decode("ascii").split(",")


def spell(sequence: str) -> str:
    """`canonical` for one sequence that is known to have no stray letter."""
    return sequence.encode("latin-1").translate(_SPELLING, _WHITE).decode("ascii")


def fault(text: str) -> str | None:
    """Why `text` is no sequence, or None if it is one."""
    stray = _STRAY.search(text)
    if stray is None:
        return None
    return f"{stray.group()!a} is not a nucleotide, in {excerpt(text)}"


def excerpt(text: str) -> str:
    """The start of `text`, safe to print in a message."""
    return ascii(text if len(text) <= 40 else text[:37] + "...")
