"""`edition=`: 1 is the strands of release 1.0, for ever, and 2 may choose other layouts."""

from setcode._checks import choice, integer


def check_edition(edition: int) -> int:
    return choice("edition", integer("edition", edition), (1, 2))


def edition_argument(edition: int) -> dict[str, int]:
    """What a code is pickled with: nothing at edition 1, so that release 1.0 can load it."""
    return {"edition": edition} if edition > 1 else {}
