"""The one shape that the constructions share: message ⇄ digits ⇄ prefixes | bodies ⇄ strands."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from setcode._parallel import Job, alongside, nothing
from setcode._stages import stage
from setcode._types import I64, U32, U64
from setcode.addresses.base import AddressScheme
from setcode.addresses.received import SortedStrands, sort_into_table
from setcode.addresses.table import SortedTable
from setcode.bodies.base import BodyCode
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW, BitString, cut, paste, words_for
from setcode.kernels.packer import Packer, packer_for
from setcode.kernels.runs import RowRuns

Body = TypeVar("Body", bound=BodyCode)

_LEAST_TO_OVERLAP = 1 << 14


class Rows(NamedTuple):
    """A codeword as columns, in order of address."""

    prefixes: list[U64]
    bodies: U64

    def take(self, rows: I64) -> "Rows":
        return Rows([column[rows] for column in self.prefixes], self.bodies.take(rows, 1))


class _Band(NamedTuple):
    """Rows whose first columns carry data, at these widths, from bit `at` of the string."""

    at: int
    start: int
    stop: int
    widths: tuple[int, ...]

    @property
    def bits(self) -> int:
        return (self.stop - self.start) * sum(self.widths)


@dataclass(frozen=True)
class Layout(Generic[Body]):
    """An address scheme, a body code, and the packer that feeds them.

    The string that it works on is the message, then `salt_bits` that never reach a prefix.
    """

    addresses: AddressScheme
    body: Body
    packer: Packer
    salt_bits: int

    @classmethod
    def of(cls, addresses: AddressScheme, body: Body, salt_bits: int = 0) -> "Layout[Body] | None":
        """None if the parts do not fit together."""
        header = addresses.header_rows
        if header and (header > addresses.M - body.checks or sum(body.widths[:1]) < 2):
            return None
        room = sum(band.bits for band in _bands(addresses, body))
        packer = packer_for(addresses.choices, room - salt_bits) if room >= salt_bits else None
        return cls(addresses, body, packer, salt_bits) if packer else None

    @property
    def message_bits(self) -> int:
        return self.packer.message_bits

    def prefixes_of(self, string: U64, workers: int, meanwhile: Job = nothing) -> list[U64]:
        """The first half of encoding. It leaves the bodies' bits in the string.

        The packer is mostly serial, so it runs a job `meanwhile`, which must keep out of its reach.
        """
        return self.addresses.prefixes(self.packer.unpack(string, workers, meanwhile), workers)

    @stage("packing")
    def rows_of(self, prefixes: list[U64], string: U64, workers: int) -> Rows:
        """The second half."""
        bodies = self._blank_bodies()
        self._read(self._all_bands, string, bodies, workers)
        return self._with_checks(prefixes, bodies, workers)

    @stage("packing")
    def encode(self, string: U64, workers: int) -> Rows:
        """Both halves. Most bodies are read while the packer works."""
        if not self._overlaps(workers):
            return self.rows_of(self.prefixes_of(string, workers), string, workers)
        bodies, (near, far) = self._blank_bodies(), self._near_and_far
        prefixes = self.prefixes_of(
            string, workers, lambda: self._read(far, string, bodies, workers - 1)
        )
        self._read(near, string, bodies, workers)
        return self._with_checks(prefixes, bodies, workers)

    @stage("packing")
    def string_of(self, rows: Rows, workers: int, *, use_up: bool = False) -> U64:
        """The inverse of both halves; DecodeError if no string gives these rows.

        With `use_up`, the prefixes serve as working room.
        """
        chosen = self.addresses.chosen(rows.prefixes)
        if header := self.addresses.header_rows:
            top = self.body.widths[0] - 1
            rows.bodies[0, :header] ^= self.addresses.header(rows.prefixes) << top
            if (rows.bodies[0, :header] >> top).any():
                raise DecodeError("the repaired rows do not carry the header of their addresses")
        string = np.empty(words_for(self.message_bits + self.salt_bits), np.uint64)
        string[-1:] = 0
        if not self._overlaps(workers):
            self._write(self._all_bands, string, rows.bodies, workers)
            self.packer.pack(chosen, string, use_up=use_up)
            return string
        near, far = self._near_and_far
        self._write(near, string, rows.bodies, workers)
        alongside(
            lambda: self.packer.pack(chosen, string, use_up=use_up),
            lambda: self._write(far, string, rows.bodies, workers - 1),
            workers,
        )
        return string

    @stage("packing")
    def packed(self, rows: Rows, workers: int = 1) -> U64:
        widths = self.addresses.widths + self.body.widths
        return paste([*rows.prefixes, *rows.bodies], widths, workers)

    @stage("packing")
    def bodies_of(self, packed: U64, pick: U32 | None, workers: int = 1) -> U64:
        return cut(packed, self.addresses.prefix_bits, self.body.widths, pick, workers)

    def suits_table(self, count: int) -> bool:
        """Whether this many received rows are best sorted by `table_of`."""
        scheme = self.addresses
        fields = len(scheme.widths) + len(self.body.widths)
        return scheme.amends and SortedTable.pays(count, fields, scheme.M)

    def table_of(self, rows: RowRuns, most_collisions: int, workers: int) -> SortedStrands:
        scheme, body = self.addresses, self.body.widths
        return sort_into_table(rows, scheme.widths, body, scheme.M, most_collisions, workers)

    def recover(self, ordered: SortedStrands, workers: int) -> tuple[Rows, U64]:
        """The true prefixes with the bodies that came, and which rows have none, and so zeros."""
        prefixes, source, _ = self.addresses.recover(ordered, workers)
        if table := ordered.table:
            return Rows(prefixes, table.bodies), table.erased
        erased = (source == NO_ROW).nonzero()[0].view(np.uint64)
        return Rows(prefixes, self.bodies_of(ordered.rows, source, workers)), erased

    def _overlaps(self, workers: int) -> bool:
        return workers > 1 and self.addresses.choices.size >= _LEAST_TO_OVERLAP

    @cached_property
    def _all_bands(self) -> list[_Band]:
        return _bands(self.addresses, self.body, self.packer.rest_start)

    @cached_property
    def _near_and_far(self) -> tuple[list[_Band], list[_Band]]:
        """The rows that the packer's work may touch, and those beyond its reach."""
        near, far = [], []
        for at, start, stop, widths in self._all_bands:
            touched = min(max(-((at - self.packer.reach) // sum(widths)), 0), stop - start)
            near.append(_Band(at, start, start + touched, widths))
            far.append(_Band(at + touched * sum(widths), start + touched, stop, widths))
        return near, far

    def _blank_bodies(self) -> U64:
        M = self.addresses.M
        bodies = np.empty((len(self.body.widths), M), np.uint64)
        bodies[:, M - self.body.checks :] = 0
        return bodies

    def _with_checks(self, prefixes: list[U64], bodies: U64, workers: int) -> Rows:
        if header := self.addresses.header_rows:
            bodies[0, :header] |= self.addresses.header(prefixes) << (self.body.widths[0] - 1)
        self.body.fill_checks(bodies, workers)
        return Rows(prefixes, bodies)

    @staticmethod
    def _read(bands: list[_Band], string: U64, bodies: U64, workers: int) -> None:
        for at, start, stop, widths in bands:
            BitString(string, at).read(widths, bodies[: len(widths), start:stop], workers=workers)

    @staticmethod
    def _write(bands: list[_Band], string: U64, bodies: U64, workers: int) -> None:
        for at, start, stop, widths in bands:
            BitString(string, at).write(widths, bodies[: len(widths), start:stop], workers=workers)


def _bands(addresses: AddressScheme, body: BodyCode, at: int = 0) -> list[_Band]:
    """Those that hold any data, laid end to end in the string from bit `at` on."""
    M, header = addresses.M, addresses.header_rows
    shapes = [
        (0, header, (body.widths[0] - 1, *body.widths[1:]) if header else ()),
        (header, M - body.checks, body.widths),
        (M - body.checks, M - body.full_checks, body.widths[: body.free_columns]),
    ]
    bands = []
    for start, stop, widths in shapes:
        if widths:
            bands.append(_Band(at, start, stop, widths))
            at += bands[-1].bits
    return bands
