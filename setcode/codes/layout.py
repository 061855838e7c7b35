"""The one shape that the constructions share: message ⇄ digits ⇄ prefixes | bodies ⇄ strands."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from setcode._stages import stage
from setcode._types import I64, U32, U64
from setcode.addresses.base import AddressScheme
from setcode.bodies.base import BodyCode
from setcode.errors import DecodeError
from setcode.kernels.bits import BitString, cut, paste, words_for
from setcode.kernels.packer import Packer, packer_for

Body = TypeVar("Body", bound=BodyCode)


class Rows(NamedTuple):
    """A codeword as columns, in order of address."""

    prefixes: list[U64]
    bodies: U64

    def take(self, rows: I64) -> "Rows":
        return Rows([column[rows] for column in self.prefixes], self.bodies.take(rows, 1))


class _Band(NamedTuple):
    """Rows whose first columns carry data, at these widths."""

    start: int
    stop: int
    widths: tuple[int, ...]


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
        room = sum((stop - start) * sum(widths) for start, stop, widths in _bands(addresses, body))
        packer = packer_for(addresses.choices, room - salt_bits) if room >= salt_bits else None
        return cls(addresses, body, packer, salt_bits) if packer else None

    @property
    def message_bits(self) -> int:
        return self.packer.message_bits

    def prefixes_of(self, string: U64, workers: int) -> list[U64]:
        """The first half of encoding. It leaves the bodies' bits in the string."""
        return self.addresses.prefixes(self.packer.unpack(string, workers), workers)

    @stage("packing")
    def rows_of(self, prefixes: list[U64], string: U64, workers: int) -> Rows:
        """The second half."""
        M, body = self.addresses.M, self.body
        bodies = np.empty((len(body.widths), M), np.uint64)
        bodies[:, M - body.checks :] = 0
        bits = BitString(string, self.packer.rest_start)
        for start, stop, widths in _bands(self.addresses, body):
            bits.read(widths, bodies[: len(widths), start:stop], workers=workers)
        if header := self.addresses.header_rows:
            bodies[0, :header] |= self.addresses.header(prefixes) << (body.widths[0] - 1)
        body.fill_checks(bodies, workers)
        return Rows(prefixes, bodies)

    @stage("packing")
    def string_of(self, rows: Rows, workers: int) -> U64:
        """The inverse of both halves; DecodeError if no string gives these rows."""
        chosen = self.addresses.chosen(rows.prefixes)
        if header := self.addresses.header_rows:
            top = self.body.widths[0] - 1
            rows.bodies[0, :header] ^= self.addresses.header(rows.prefixes) << top
            if (rows.bodies[0, :header] >> top).any():
                raise DecodeError("the repaired rows do not carry the header of their addresses")
        string = np.zeros(words_for(self.message_bits + self.salt_bits), np.uint64)
        bits = BitString(string, self.packer.rest_start)
        for start, stop, widths in _bands(self.addresses, self.body):
            bits.write(widths, rows.bodies[: len(widths), start:stop], workers=workers)
        self.packer.pack(chosen, string)
        return string

    @stage("packing")
    def packed(self, rows: Rows, workers: int = 1) -> U64:
        widths = self.addresses.widths + self.body.widths
        return paste([*rows.prefixes, *rows.bodies], widths, workers)

    @stage("packing")
    def bodies_of(self, packed: U64, pick: U32 | None, workers: int = 1) -> U64:
        return cut(packed, self.addresses.prefix_bits, self.body.widths, pick, workers)


def _bands(addresses: AddressScheme, body: BodyCode) -> Iterator[_Band]:
    header, first_check = addresses.header_rows, addresses.M - body.checks
    if header:
        yield _Band(0, header, (body.widths[0] - 1, *body.widths[1:]))
    if body.widths:
        yield _Band(header, first_check, body.widths)
    if body.free_columns:
        yield _Band(first_check, addresses.M, body.widths[: body.free_columns])
