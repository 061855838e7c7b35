"""Which letters a sequence may hold, and their one spelling."""

import re

from setcode.io.text.lines import SPACES

# IUPAC nucleotide codes, and the marks that tools write for a masked base, a no-call or a gap.
_LETTERS = "ACGTRYSWKMBDHVNX.-"
_EITHER_CASE = _LETTERS + _LETTERS.lower() + "Uu"
_CANONICAL = _LETTERS.encode()
_SPELLING = bytes.maketrans(_EITHER_CASE.encode(), _CANONICAL * 2 + b"TT")
_WHITE = (SPACES + "\n").encode("latin-1")
_STRAY = re.compile(f"[^{re.escape(_EITHER_CASE + SPACES)}\n]")
_COMPLEMENT = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVHDB")

SEQUENCE_LENGTH = 12  # of a run that cannot be a word, as "strand" and "DNA" are in IUPAC letters
RUN_OF_BASES = re.compile(f"[ACGTUNacgtun]{{{SEQUENCE_LENGTH}}}")

# /5Phos/ or [Btn]; the marks of the ends, with a prime in ASCII, UTF-8 or Windows-1252, and any
# label beside them; * for a phosphorothioate bond and + for a locked base; and the zeros that
# pad a fixed-width export.
_PRIME = "(?:'|\x92|\xb4|\xe2\x80[\x99\xb2])"
_LABEL = "(?:P|(?i:phos(?:phate)?|biotin|fam))"
_MODIFICATION = re.compile(
    rf"/[53i][^/]{{1,30}}/|\[[^]]{{1,30}}]|\([^)]{{1,30}}\)|^ *5{_PRIME}[ -]*(?:{_LABEL}-)?"
    rf"|(?:-{_LABEL})?[ -]{{0,3}}3{_PRIME} *$|[*+]|(?<![a-z])[mr](?=[ACGTU])|(?<!\0)\0+$"
)
# One that stands for a base, such as /iMe-dC/, /ideoxyU/ or [Biotin-dT].
_MODIFIED_BASE = re.compile(r"(?:/[53i]|\[)[^]/]{0,20}(?:d|deoxy)([ACGTU])[]/]")

# The spelling for the scanner in C, which wants 1 for white space and 0 for a stray letter.
SCANNER_SPELLING = bytes(
    _SPELLING[code] if chr(code) in _EITHER_CASE else chr(code) in SPACES for code in range(256)
)


def spell(sequence: str) -> str:
    """A sequence with no stray letter in upper case, with U as T and without white space."""
    return sequence.encode("latin-1").translate(_SPELLING, _WHITE).decode("ascii")


def reverse_complement(sequence: str) -> str:
    return sequence.translate(_COMPLEMENT)[::-1]


def unmodified(cell: str) -> str:
    """An oligo as a vendor's order form takes it, without its modifications; or else `cell`."""
    if not _STRAY.search(cell):
        return cell
    bare = _MODIFICATION.sub("", _MODIFIED_BASE.sub(lambda found: found[1].upper(), cell))
    return cell if _STRAY.search(bare) or not RUN_OF_BASES.search(spell(bare)) else bare


def fault(text: str) -> str | None:
    """Why `text` is no sequence, or None if it is one."""
    stray = _STRAY.search(text)
    if stray is None:
        return None
    return f"{stray.group()!a} is not a nucleotide, in {excerpt(text)}"


def excerpt(text: str) -> str:
    """The start of `text`, safe to print in a message."""
    return ascii(text if len(text) <= 40 else text[:37] + "...")
