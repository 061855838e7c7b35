"""One deletion in each of many strands. This code is ours, and not the paper's."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from setcode._native import indel as native
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, shares
from setcode._stages import stage
from setcode._types import I64, U8, U64
from setcode.addresses.received import sort_received
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_shapes import Shape
from setcode.block._pieces import Pieces
from setcode.codes.deletion.checks import Checks
from setcode.codes.deletion.marks import MarkedStrands
from setcode.codes.deletion.ordinary import OrdinaryStrands
from setcode.codes.salt import Salting
from setcode.errors import DecodeError
from setcode.kernels.bits import BitString, distinct_rows, paste, words_for
from setcode.strands import Strands


@dataclass(frozen=True)
class ManyShortStrands:
    """The marked strands repair themselves, and carry checks. With the whole strands, those give
    each short strand's address and its body's VT syndrome. The salt keeps any two addresses from
    being confusable under one deletion, so that a short strand shows which is its own."""

    t: int
    ordinary: OrdinaryStrands
    marked: MarkedStrands
    checks: Checks
    salting: Salting
    body: Shape

    def encode(self, message: U64, workers: int) -> U64:
        string, addresses = self.salting.first(message, partial(self._addresses, workers=workers))
        rows, payload = self.ordinary.rows(addresses, string, self.marked.count, workers)
        syndromes = self._syndromes(rows[: len(addresses)], workers)
        with stage("addresses"):
            checks = self.checks.of(addresses, syndromes, workers)
            rows[len(addresses) :] = self.marked.encode(self._shares(checks, payload))
        return rows

    def decode(self, strands: Strands, workers: int) -> U64:
        mark, address_bits = self.marked.mark, self.ordinary.address_bits
        rows, short = self._whole_and_short(strands)
        ordered = sort_received(rows, address_bits, self.marked.count, workers)
        if len(ordered) + len(short) != self.ordinary.count + self.marked.count:
            raise DecodeError(f"{len(ordered) + len(short)} of them are different")
        first_marked = np.uint64((1 << mark.bits) - 1 << address_bits - mark.bits)
        whole = int(np.searchsorted(ordered.addresses, first_marked))
        addresses, source = ordered.addresses[:whole], ordered.source[:whole]

        # Marked strands alone may share what would be an address.
        marked = rows[np.concatenate([ordered.source[whole:], ordered.collisions])]
        is_marked = mark.starts(short, deletions=1)
        parts = [self._strands(marked, 0), self._strands(short[is_marked], 1)]
        checks, payload = self._unshared(self.marked.decode(Strands.concatenate(parts, mark.q)))

        short, syndromes = short[~is_marked], self._syndromes(rows, workers)[source]
        with stage("addresses"):
            missing = self.checks.missing(checks, addresses, syndromes, len(short), workers)
        restored = self._restore(short, *missing)
        addresses, bodies = self.ordinary.merge(rows, addresses, source, restored, workers)
        string = self.ordinary.string_of(
            mark.ranks(addresses, address_bits), bodies, payload, workers
        )
        if not self._far_apart(addresses, workers):
            raise DecodeError("the strands are consistent, but two addresses are too close")
        return self.salting.message_of(string, partial(self._addresses, workers=workers))

    def seconds_per_strand(self) -> float:
        capacity = self.checks.capacity
        return 2e-7 + 1.5e-9 * capacity.bit_length() ** 2 + 1e-5 * capacity / self.ordinary.count

    @property
    def _address_length(self) -> int:
        return self.ordinary.address_bits // self.body.symbol_bits

    @property
    def _L(self) -> int:
        return self._address_length + self.body.n

    def _addresses(self, string: U64, workers: int) -> U64 | None:
        """Those that a salted string chooses, if they lie far enough apart."""
        ranks = self.ordinary.packer.unpack(string, workers).elements
        addresses = self.marked.mark.addresses(ranks, self.ordinary.address_bits)
        return addresses if self._far_apart(addresses, workers) else None

    @stage("distance")
    def _far_apart(self, addresses: U64, workers: int) -> bool:
        search = partial(
            native.find_confusable, addresses, self._address_length, self.body.symbol_bits
        )
        confusable = any(parallel_map(search, range(native.THIRDS), workers))
        return not confusable and self.checks.tell_apart(addresses)

    @stage("hash")
    def _syndromes(self, rows: U64, workers: int) -> U64:
        def of_share(share: slice) -> U64:
            skipped, body = self._address_length, self.body
            return native.vt_syndromes(rows[share], skipped, body.n, body.symbol_bits)

        return np.concatenate(
            parallel_map(of_share, shares(len(rows), workers) or [slice(0)], workers)
        )

    def _shares(self, checks: U64, payload: int) -> U8:
        size = self.marked.count * self.marked.share_bits
        bits = BitString(np.zeros(words_for(size), np.uint64))
        bits.write(self.checks.widths, checks)
        bits.write_int(self.ordinary.payload_bits, payload)
        return unpack_table(bits.words[np.newaxis], size, 1).reshape(-1)

    def _unshared(self, shared: U8) -> tuple[U64, int]:
        bits = BitString(pack_table(shared[np.newaxis], 1)[0])
        checks = np.empty((len(self.checks.widths), self.checks.capacity), np.uint64)
        bits.read(self.checks.widths, checks)
        return checks, bits.read_int(self.ordinary.payload_bits)

    @stage("packing")
    def _whole_and_short(self, strands: Strands) -> tuple[U64, U64]:
        """As packed rows, with one copy of each short strand."""
        whole, short = strands.packed(self._L), strands.packed(self._L - 1)
        if others := len(strands) - len(whole) - len(short):
            raise DecodeError(f"{others} have another length, or a symbol outside the alphabet")
        short = short[distinct_rows(short)]
        if len(short) > self.t:
            raise DecodeError(f"{len(short)} are short")
        return whole, short

    def _strands(self, rows: U64, deletions: int) -> Strands:
        return Strands.from_packed(rows, self._L - deletions, self.body.q)

    @stage("hash")
    def _restore(self, short: U64, addresses: U64, syndromes: U64) -> U64:
        """The strands with these addresses and syndromes that the short ones came from.

        Cutting the address's length off a short strand leaves its body less one symbol.
        """
        b, length = self.body.symbol_bits, self._address_length
        pieces = Pieces.of(self._strands(short[self._match(short, addresses)], 1).words())
        hashes = np.column_stack([np.zeros_like(syndromes), syndromes])
        bodies, ok = BatchHash(self.body).recover(pieces.without_first(length), hashes)
        heads = unpack_table(paste([addresses], [length * b]), length, b)
        words = np.hstack([heads, bodies])
        if not ok.all() or not native.within(words, pieces, 1).all():
            raise DecodeError("one deletion does not explain a short strand")
        return pack_table(words, b)

    def _match(self, short: U64, addresses: U64) -> I64:
        """For each address, the short strand that starts with all but one of its symbols."""
        b, bits = self.body.symbol_bits, self.ordinary.address_bits
        starts = short[:, 0] >> 64 - (bits - b)
        order = np.argsort(starts)
        starts, places, left = starts[order], np.empty_like(order), np.arange(len(order))
        for after in range(0, bits, b):
            if not len(left):
                break
            whole = addresses[left]
            shortened = whole >> after + b << after | whole & (1 << after) - 1
            places[left] = np.searchsorted(starts[:-1], shortened)
            left = left[starts[places[left]] != shortened]
        if len(left) or len(np.unique(places)) < len(places) or (addresses >> bits).any():
            raise DecodeError("the short strands do not have the addresses that the checks lack")
        return order[places]
