"""Our scheme: a nonzero tag after each address, so that the set is a sparse Reed–Solomon word.

The tags u_i satisfy Σ u_i·a_i^j = 0 for j < 2δ. Read the set as a vector indexed by address, zero
where there is no strand: each strand lost or gained is then one error. docs/explanation/codes.md
has
the proof.
"""

import numpy as np

from setcode._native.packing import find_places
from setcode._stages import stage
from setcode._types import U64
from setcode.addresses.base import AddressScheme, Recovered, contains
from setcode.addresses.received import SortedStrands
from setcode.errors import DecodeError
from setcode.kernels.field import native_field
from setcode.kernels.packer import Choices, Chosen, Digits
from setcode.kernels.reed_solomon import ReedSolomon


class Tags(AddressScheme):
    """The rows are the plain ones, then the pivot, then 2δ checks.

    A check's tag is an affine function of the pivot's, with a nonzero slope, so each check rules
    out one value. The pivot's digit names 2δ + 1 values, and the first that is left is its tag.
    """

    name = "tags"
    amends = True

    def __init__(self, M: int, delta: int, address_bits: int, tag_bits: int) -> None:
        """Needs 0 < 2·delta < M <= 2^address_bits, and address_bits <= tag_bits."""
        self._tag_bits, self._pivot, self._spares = tag_bits, M - 2 * delta - 1, 2 * delta + 1
        nonzero = (1 << tag_bits) - 1
        runs = Digits(nonzero, self._pivot, least=1, room=M), Digits(nonzero // self._spares, 1)
        super().__init__(M, delta, [address_bits, tag_bits], Choices(M, 1 << address_bits, runs))

    @stage("addresses")
    def prefixes(self, chosen: Chosen, workers: int) -> list[U64]:
        addresses, (tags, (digit,)), pivot = chosen.elements, chosen.digits, self._pivot
        tags[pivot] = 1 + int(digit) * self._spares
        tags[pivot + 1 :] = self._check_tags(addresses, tags[: pivot + 1], 0, workers)
        if np.count_nonzero(tags[pivot + 1 :]) < 2 * self.delta:
            slopes, ruled_out = self._pivot_slopes(addresses, tags)
            spares = tags[pivot] + np.arange(self._spares, dtype=np.uint64)
            tag = np.setdiff1d(spares, ruled_out)[0]
            change = np.full_like(slopes, tag ^ tags[pivot])
            tags[pivot + 1 :] ^= native_field(self._tag_bits).multiply(slopes, change)
            tags[pivot] = tag
        return [addresses, tags]

    @stage("addresses")
    def chosen(self, prefixes: list[U64]) -> Chosen:
        addresses, tags = prefixes
        digit, spare = divmod(int(tags[self._pivot]) - 1, self._spares)
        if digit >= self.choices.runs[1].radix or (
            spare and not self._are_ruled_out(prefixes, spare)
        ):
            raise DecodeError("the tags are consistent, but the encoder never picks this pivot")
        return Chosen(addresses, [tags, np.array([digit], np.uint64)])

    @stage("addresses")
    def recover(self, ordered: SortedStrands, workers: int) -> Recovered:
        addresses = ordered.addresses
        tags = ordered.column(self.address_bits, self._tag_bits, workers)
        code = self._code()
        try:
            wrong, repaired = code.decode(
                code.syndrome(tags, addresses, workers), code.erase(addresses[:0])
            )
        except DecodeError:
            raise DecodeError(f"the tags show more than {self.delta} wrong addresses") from None
        points = wrong.points
        present = contains(addresses, points)
        drop = points[present]
        repaired[present] ^= tags.take(find_places(addresses, drop))
        # A strand whose tag is zero made no error, but is no row either.
        if np.count_nonzero(tags) < len(tags):
            drop = np.union1d(drop, addresses[tags == 0])
        (sent,) = repaired.nonzero()
        add = [points.take(sent), repaired.take(sent)]
        return self._amend(ordered, [addresses, tags], drop, add, workers)

    def _code(self) -> ReedSolomon:
        return ReedSolomon(self._tag_bits, 2 * self.delta, 1 << self.address_bits, self.M)

    def _check_tags(self, addresses: U64, tags: U64, first: int, workers: int = 1) -> U64:
        """The checks' tags if the rows from `first` on have these, and the others zero."""
        code = self._code()
        syndrome = code.syndrome(tags, addresses[first : first + len(tags)], workers)
        return code.decode(syndrome, code.erase(addresses[self._pivot + 1 :]))[1]

    def _are_ruled_out(self, prefixes: list[U64], count: int) -> bool:
        """Whether each of the `count` values below the pivot's tag would make a check zero."""
        addresses, tags = prefixes
        passed_over = tags[self._pivot] - np.arange(1, count + 1, dtype=np.uint64)
        return bool(np.isin(passed_over, self._pivot_slopes(addresses, tags)[1]).all())

    def _pivot_slopes(self, addresses: U64, tags: U64) -> tuple[U64, U64]:
        """For each check, its slope, and the pivot's tag that would make it zero."""
        field, pivot = native_field(self._tag_bits), self._pivot
        slopes = self._check_tags(addresses, np.ones(1, np.uint64), pivot)
        return slopes, tags[pivot] ^ field.multiply(tags[pivot + 1 :], field.invert(slopes))


class Untagged(AddressScheme):
    """Tags at δ = 0, where there is nothing to check: the addresses are any subset."""

    name = "tags"
    amends = True

    def __init__(self, M: int, address_bits: int) -> None:
        super().__init__(M, 0, [address_bits], Choices(M, 1 << address_bits))

    def prefixes(self, chosen: Chosen, workers: int) -> list[U64]:
        return [chosen.elements]

    def chosen(self, prefixes: list[U64]) -> Chosen:
        return Chosen(prefixes[0], [])

    def recover(self, ordered: SortedStrands, workers: int) -> Recovered:
        nothing = ordered.addresses[:0]
        return self._amend(ordered, [ordered.addresses], nothing, [nothing], workers)
