"""Row i has address i: Construction 1 of Lenz et al. The addresses carry no data."""

import numpy as np

from setcode._counting import ceil_log2
from setcode._stages import stage
from setcode._types import U64
from setcode.addresses.base import AddressScheme, Recovered
from setcode.addresses.received import SortedStrands
from setcode.kernels.bits import NO_ROW
from setcode.kernels.packer import Choices, Chosen


class Index(AddressScheme):
    name = "index"

    def __init__(self, M: int, delta: int) -> None:
        super().__init__(M, delta, [ceil_log2(M)], Choices())

    def prefixes(self, chosen: Chosen, workers: int) -> list[U64]:
        return self._numbers()

    def chosen(self, prefixes: list[U64]) -> Chosen:
        return Chosen(np.empty(0, np.uint64), [])

    @stage("addresses")
    def recover(self, ordered: SortedStrands, workers: int) -> Recovered:
        inside = np.searchsorted(ordered.addresses, np.uint64(self.M))
        source = np.full(self.M, NO_ROW, np.uint32)
        source[ordered.addresses[:inside].view(np.int64)] = ordered.source[:inside]
        return Recovered(self._numbers(), source, ordered.source[inside:])

    def _numbers(self) -> list[U64]:
        """A lone strand needs no address, and so has no column."""
        return [np.arange(self.M, dtype=np.uint64) for _ in self.widths]
