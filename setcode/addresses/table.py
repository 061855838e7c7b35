"""Every field of many short strands, as columns in order of address, which are amended in place."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from setcode._native.packing import MOST_TABLE_FIELDS, splice
from setcode._parallel import parallel_map
from setcode._types import I64, U64
from setcode.kernels.bits import paste
from setcode.kernels.runs import RowRuns
from setcode.kernels.sorting import sort_table

_LEAST_ROWS = 1 << 17


class SortedTable:
    """`prefixes` and `bodies` have a column for each width. There is room to grow to M rows."""

    def __init__(
        self, rows: RowRuns, prefix: Sequence[int], body: Sequence[int], M: int, workers: int
    ) -> None:
        self._widths, self._room = [*prefix, *body], max(len(rows), M)
        self._prefix_room = [np.empty(self._room, np.uint64) for _ in prefix]
        self._body_room = np.empty(len(body) * self._room, np.uint64)
        self.prefixes = [column[: len(rows)] for column in self._prefix_room]
        self.bodies = self._body_room.reshape(len(body), self._room)[:, : len(rows)]
        self.erased = np.empty(0, np.uint64)
        sort_table(rows, self._widths, [*self.prefixes, *self.bodies], workers)

    @staticmethod
    def pays(count: int, fields: int, M: int) -> bool:
        """Fewer rows fit the cache, repeats take room, and a long row is worth its own visit."""
        return _LEAST_ROWS <= count <= M + M // 4 and fields <= MOST_TABLE_FIELDS

    def column(self, start: int, width: int, count: int | None) -> U64:
        """The first `width` bits of the field that starts at this bit, in the first rows."""
        field = [0, *accumulate(self._widths)].index(start)
        column: U64 = [*self.prefixes, *self.bodies][field][:count]
        extra = np.uint64(self._widths[field] - width)
        return column >> extra if extra else column

    def rows_at(self, places: I64) -> U64:
        """Packed again."""
        return paste(
            [column.take(places) for column in (*self.prefixes, *self.bodies)], self._widths
        )

    def drop(self, dropped: I64, workers: int) -> None:
        """Take out the rows at these ascending places."""
        nothing = [column[:0] for column in self.prefixes]
        self._splice(dropped, dropped[:0], nothing, self._room, workers)

    def amend(self, dropped: I64, added: I64, prefixes: list[U64], workers: int) -> None:
        """The last edit. It also puts in rows with these prefixes, which are then the `erased`.

        Their bodies are zeros. The body code takes contiguous columns, so this closes the gaps.
        """
        count = len(self.prefixes[0]) - len(dropped) + len(added)
        self._splice(dropped, added, prefixes, count, workers)
        places = added - np.searchsorted(dropped, added) + np.arange(len(added))
        self.erased = places.view(np.uint64)

    def _splice(
        self, dropped: I64, added: I64, prefixes: list[U64], stride: int, workers: int
    ) -> None:
        count = len(self.prefixes[0]) - len(dropped) + len(added)
        bodies = self._body_room[: len(self.bodies) * stride].reshape(len(self.bodies), stride)

        def move_bodies() -> None:
            for old, new in zip(self.bodies, bodies, strict=True):
                splice(old, dropped, added, None, new)

        moves: list[Callable[[], object]] = [move_bodies]
        moves += [
            partial(splice, old, dropped, added, fresh, room)
            for old, fresh, room in zip(self.prefixes, prefixes, self._prefix_room, strict=True)
        ]
        parallel_map(lambda move: move(), moves, workers)
        self.prefixes = [column[:count] for column in self._prefix_room]
        self.bodies = bodies[:, :count]
