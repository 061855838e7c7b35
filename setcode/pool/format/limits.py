"""What a lab asks of a pool's strands, and how a pool records it."""

from __future__ import annotations

from dataclasses import dataclass

IUPAC = "-ACMGRSVTWYHKDBN"
"""A letter's place here has a bit for each base that it stands for: A = 1, C = 2, G = 4, T = 8."""

_HEX = "0123456789abcdef"
_TO_HEX, _FROM_HEX = str.maketrans(IUPAC, _HEX), str.maketrans(_HEX, IUPAC)
_MOST_SHOWN = 8


@dataclass(frozen=True)
class Limits:
    """The limits that every strand of a pool keeps to. It is false if there are none.

    Parameters
    ----------
    max_run : int, optional
        The most equal bases in a row, primers included.
    gc : (float, float), optional
        The least and most G and C, in percent of the strand without primers.
    avoid : tuple of str
        Motifs, in IUPAC letters, that neither strand of the helix holds, primers included.

    Examples
    --------
    >>> print(Limits(3, (45, 55), ("GAATTC",)))
    runs ≤ 3, GC 45–55%, no GAATTC
    """

    max_run: int | None = None
    gc: tuple[float, float] | None = None
    avoid: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.max_run or self.gc or self.avoid)

    def __str__(self) -> str:
        parts = [f"runs ≤ {self.max_run}"] if self.max_run else []
        if self.gc:
            parts.append(f"GC {self.gc[0]:g}–{self.gc[1]:g}%")
        if self.avoid:
            names = list(self.avoid[:_MOST_SHOWN])
            if unnamed := len(self.avoid) - len(names):
                names.append(f"{unnamed:,} more")
            parts.append("no " + " or ".join(names))
        return ", ".join(parts) or "none"


def pack_motifs(motifs: tuple[str, ...]) -> bytes:
    """Four bits a letter, with zeros between motifs and to fill the last byte."""
    digits = "-".join(motifs).translate(_TO_HEX)
    return bytes.fromhex(digits + "0" * (len(digits) % 2))


def unpack_motifs(packed: bytes) -> tuple[str, ...]:
    return tuple(packed.hex().translate(_FROM_HEX).replace("-", " ").split())
