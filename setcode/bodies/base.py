"""What a body code is."""

from abc import ABC, abstractmethod

from setcode._types import U64


class BodyCode(ABC):
    """Bodies are held as columns, one for each of `widths`.

    The last `checks` rows carry data in their first `free_columns` columns only, and the last
    `full_checks` of them carry none.
    """

    widths: tuple[int, ...]
    checks: int
    free_columns = 0
    full_checks = 0

    @abstractmethod
    def fill_checks(self, columns: U64, workers: int) -> None:
        """Set the rest of the check rows, which come as zeros."""
