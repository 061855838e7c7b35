"""`SequenceCode`: s strands lost, and t damaged in any way (Theorem 8, and our tags)."""

import numpy as np

from setcode._checks import choice, integer, shown
from setcode._editions import check_edition, edition_argument
from setcode._stages import stage
from setcode._types import U64, Received
from setcode.addresses.header import MAX_DELTA
from setcode.addresses.received import SortedStrands, sort_received
from setcode.channel import Channel
from setcode.codes.base import SetCode, check_shape
from setcode.codes.layout import Rows
from setcode.codes.sequence.layout import best_plan
from setcode.codes.sequence.numbered import NumberedRows
from setcode.codes.sequence.streamed import StreamedRows, message_of
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.runs import RowRuns
from setcode.strands import Strands

# With this many bits a strand, any scheme that can serve M and δ has room to.
_AMPLE_BITS = 256


class SequenceCode(SetCode):
    """Corrects `s` lost strands and `t` damaged ones, among M strands of L symbols below q.

    The budget is `delta` = s + 2t, or s + t for errors="D", however it is spent. Words of the
    wrong length or alphabet are ignored, and the rest may differ from the sent set in `delta`
    strands.

    Parameters
    ----------
    M, L : int
        Strands in a set, and symbols in a strand.
    s, t : int, default 0
        Strands that may be lost, and others that may be damaged.
    errors : {"L", "S", "D"}, default "L"
        The damage: any edits, substitutions, or deletions.
    q : int, default 2
        The size of the alphabet, up to 256. DNA is 4.
    addresses : {"auto", "tags", "header", "index"}, default "auto"
        How strands are put in order. "auto" picks the scheme that carries most.
    edition : {1, 2}, default 1
        1 is the strands of release 1.0. 2 wastes no part of a bit on each strand, whatever q is,
        takes time linear in L, and never carries less.

    Examples
    --------
    >>> code = SequenceCode(M=1000, L=100, s=4, t=2)
    >>> code.addresses, code.delta, code.message_bytes, round(code.redundancy)
    ('tags', 8, 11333, 805)
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(
        self,
        M: int,
        L: int,
        *,
        s: int = 0,
        t: int = 0,
        errors: str = "L",
        q: int = 2,
        addresses: str = "auto",
        edition: int = 1,
    ) -> None:
        self.M, self.L, self.q = M, L, q = check_shape(M, L, q)
        s, t, errors = integer("s", s), integer("t", t), choice("errors", errors, ("S", "D", "L"))
        addresses = choice("addresses", addresses, ("auto", "tags", "header", "index"))
        self.channel = Channel(s, t, None, errors)
        self.delta = s + (t if errors == "D" else 2 * t)
        self.edition = edition = check_edition(edition)
        plan = best_plan(M, L, q, self.delta, addresses, edition)
        if not plan:
            raise self._infeasible(addresses)
        self._alphabet, layout = plan
        self._layout, self.message_bits = layout, layout.message_bits
        self.addresses = layout.addresses.name if addresses == "auto" else addresses
        self.address_bits = layout.addresses.address_bits
        self._numbered = NumberedRows(layout) if NumberedRows.suits(layout) else None
        self._streamed = StreamedRows(layout) if StreamedRows.suits(layout) else None
        self._freeze(
            M=M, L=L, s=s, t=t, errors=errors, q=q, addresses=addresses, **edition_argument(edition)
        )

    def encode_packed(self, message: U64, workers: int) -> Strands:
        if self._streamed:
            rows = self._streamed.encode(lambda first, end: message[first:end], workers)
        else:
            rows = self._layout.packed(self._layout.encode(message, workers), workers)
        return self._alphabet.strands(rows, workers)

    def decode_packed(self, received: Received, workers: int) -> U64:
        strands = self._read(received)
        try:
            return self._layout.string_of(self._correct(strands, workers), workers, use_up=True)
        except DecodeError as error:
            raise self._refusal(strands, error) from None

    def _encode_bytes(self, data: memoryview, workers: int, pad: bool = False) -> Strands:
        if self._numbered:
            rows = self._numbered.encode(data, pad, workers)
        elif self._streamed:
            rows = self._streamed.encode(message_of(data, pad, workers), workers)
        else:
            return super()._encode_bytes(data, workers, pad)
        return self._alphabet.strands(rows, workers)

    def _decode_bytes(self, received: Received, workers: int, pad: bool) -> bytes:
        if not self._numbered:
            return super()._decode_bytes(received, workers, pad)
        strands = self._read(received)
        try:
            ordered, foreign = self._sort(strands, workers)
            codeword = self._numbered.repair(ordered, workers)
            self._check_distance(len(ordered) + foreign, codeword.intact)
        except DecodeError as error:
            raise self._refusal(strands, error) from None
        return self._numbered.data(codeword, pad, workers)

    @stage("packing")
    def _read(self, received: Received) -> Strands:
        return (
            received
            if isinstance(received, Strands) and received.q == self.q
            else Strands(received, self.q)
        )

    def _correct(self, strands: Strands, workers: int) -> Rows:
        """Theorem 8: recover the addresses, which order the rows; then repair the bodies."""
        ordered, foreign = self._sort(strands, workers)
        rows, erased = self._layout.recover(ordered, workers)
        repaired = self._layout.body.repair(rows.bodies, erased, workers)

        intact = self.M - len(repaired) + self._collisions_that_were_sent(ordered, rows)
        self._check_distance(len(ordered) + foreign, intact)
        return rows

    @stage("sort")
    def _sort(self, strands: Strands, workers: int) -> tuple[SortedStrands, int]:
        """The rows received, and how many other strands of L symbols spell no row."""
        layout, most_collisions = self._layout, 2 * self.delta
        if self.q.bit_count() == 1 and layout.suits_table(len(strands)):
            ordered, foreign = layout.table_of(strands.runs(self.L), most_collisions, workers), 0
        else:
            rows, foreign = self._alphabet.rows(strands.packed(self.L), workers)
            if layout.suits_table(len(rows)):
                ordered = layout.table_of(RowRuns.of(rows), most_collisions, workers)
            else:
                ordered = sort_received(rows, self.address_bits, most_collisions, workers)
        if abs(len(ordered) - self.M) > self.delta:
            raise DecodeError(f"{len(ordered) + foreign} of those are different")
        return ordered, foreign

    def _refusal(self, strands: Strands, error: DecodeError) -> DecodeError:
        return DecodeError(
            f"no codeword lies within delta={self.delta} strands of the {len(strands)} received "
            f"({np.count_nonzero(strands.well_formed(self.L))} have L={self.L} symbols below "
            f"q={self.q}; M={self.M} were sent): {error}"
        )

    def _check_distance(self, received: int, intact: int) -> None:
        distance = self.M + received - 2 * intact
        if distance > self.delta:
            raise DecodeError(f"the nearest differs in {distance}")

    def _collisions_that_were_sent(self, ordered: SortedStrands, rows: Rows) -> int:
        if not len(ordered.collisions):
            return 0
        collisions = ordered.rows[ordered.collisions]
        places = np.zeros(len(collisions), np.int64)
        if rows.prefixes:
            addresses = collisions[:, 0] >> (64 - self.address_bits)
            places = np.minimum(np.searchsorted(rows.prefixes[0], addresses), self.M - 1)
        return int((self._layout.packed(rows.take(places)) == collisions).all(1).sum())

    def seconds_estimate(self) -> float:
        levels = (2 * self.delta).bit_length()
        checks = (1.3e-9 if self.addresses == "tags" else 3e-10) * levels**2
        conversion = self._alphabet.seconds_per_strand()
        return super().seconds_estimate() + self.M * (checks + conversion) + 3e-6 * self.delta

    def _infeasible(self, addresses: str) -> ParameterError:
        M, delta = self.M, self.delta
        if delta < M:
            for L in range(self.L + 1, _AMPLE_BITS):
                if best_plan(M, L, self.q, delta, addresses, self.edition):
                    return ParameterError(
                        f"L={self.L} is too short for M={M} and delta={delta} with "
                        f'addresses="{addresses}"; it needs L >= {L}'
                    )
        most = {"tags": (M - 1) // 2, "header": min(MAX_DELTA, M - 1)}.get(addresses, M - 1)
        while addresses == "header" and not best_plan(M, _AMPLE_BITS, 2, most, addresses, 1):
            most -= 1
        formula = "s + t" if self.channel.errors == "D" else "s + 2t"
        return ParameterError(
            f"delta = {formula} = {shown(delta)} is too large for M={M} with "
            f'addresses="{addresses}"; it needs delta <= {most}'
            + (', or addresses="auto"' if delta < M else "")
        )
