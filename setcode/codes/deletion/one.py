"""Deletions in one strand (Theorem 14), with an encoder that the paper lacks."""

from dataclasses import dataclass

import numpy as np

from setcode._native import indel as native
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, slices
from setcode._stages import stage
from setcode._types import U8, U64
from setcode.addresses.received import sort_received
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_limits import seconds_per_word
from setcode.block._pieces import Pieces
from setcode.codes.deletion.marked_strand import MarkedStrand, check_subsequence
from setcode.codes.deletion.ordinary import OrdinaryStrands
from setcode.errors import DecodeError
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS


@dataclass(frozen=True)
class OneShortStrand:
    """A short strand gives itself away, so the sum of all the hashes is enough to restore it."""

    ordinary: OrdinaryStrands
    marked: MarkedStrand
    hash: BatchHash

    def encode(self, message: U64, workers: int) -> U64:
        addresses = self.ordinary.packer.unpack(message, workers).elements
        rows, payload = self.ordinary.rows(addresses, message, 1, workers)
        marked = self.marked.encode(self._sum_of_hashes(rows[:-1], workers), payload)
        rows[-1:] = pack_table(marked[np.newaxis], self.hash.shape.symbol_bits)
        return rows

    def decode(self, strands: Strands, workers: int) -> U64:
        with stage("packing"):
            short, rows = self._short_strand(strands), strands.packed(self.hash.shape.n)
        ordered = sort_received(rows, self.ordinary.address_bits, 0, workers)
        if len(ordered) + (short is not None) != self.ordinary.count + 1:
            raise DecodeError(f"{len(ordered) + (short is not None)} of them are different")
        first_marked = np.uint64(self.ordinary.packer.choices.universe)
        whole = int(np.searchsorted(ordered.addresses, first_marked))
        marked = rows[ordered.source[whole:]]
        if len(marked) > 1 or (short is None and not len(marked)):
            raise DecodeError(f"{len(marked)} of them carry the mark")
        distinct = rows if len(rows) == len(ordered) else rows[ordered.source]
        total = self._sum_of_hashes(distinct, workers) ^ self._sum_of_hashes(marked, 1)

        restored = rows[:0]
        if short is not None and not len(marked):
            payload = self.marked.repair(short, total)
        else:
            claimed, payload = self.marked.decode(self._unpacked(marked)[0])
            if short is not None:
                restored = self._restore(short, claimed ^ total)
            elif claimed != total:
                raise DecodeError("all are whole, but their hashes have the wrong sum")
        addresses, bodies = self.ordinary.merge(
            rows, ordered.addresses[:whole], ordered.source[:whole], restored, workers
        )
        if (addresses[-1:] >= first_marked).any():
            raise DecodeError("the restored strand carries the mark")
        return self.ordinary.string_of(addresses, bodies, payload, workers)

    def seconds_per_strand(self) -> float:
        return 2 * seconds_per_word(self.hash.shape)

    def _short_strand(self, strands: Strands) -> U8 | None:
        """The one damaged strand, of which there may be many copies."""
        L, eps = self.hash.shape.n, self.hash.shape.eps
        damaged = strands[np.flatnonzero(~strands.well_formed(L))]
        if not len(damaged):
            return None
        length = int(damaged.lengths[0])
        if not L - eps <= length < L or not damaged.well_formed(length)[0]:
            raise DecodeError(f"one has {length} symbols, or a symbol outside the alphabet")
        copies = damaged.packed(length)
        if len(copies) < len(damaged) or (copies != copies[0]).any():
            raise DecodeError("more than one is damaged")
        word: U8 = np.asarray(damaged[:1])[0]
        return word

    @stage("hash")
    def _restore(self, short: U8, value: int) -> U64:
        words, ok = self.hash.recover(Pieces.of_word(short), self.hash.from_int(value))
        if not ok[0]:
            raise DecodeError("no word near the short strand has the hash that is missing")
        check_subsequence(short, words[0])
        return pack_table(words, self.hash.shape.symbol_bits)

    @stage("hash")
    def _sum_of_hashes(self, rows: U64, workers: int) -> int:
        """Their sum as vectors over GF(2)."""
        shape = self.hash.shape

        def sum_batch(batch: slice) -> list[np.uint64]:
            if shape.form == native.VT:
                syndromes = native.vt_syndromes(rows[batch], 0, shape.n, shape.symbol_bits)
                return [np.uint64(0), np.bitwise_xor.reduce(syndromes)]
            hashes = self.hash.of(self._unpacked(rows[batch]))
            return [np.bitwise_xor.reduce(column) for column in hashes.T]

        size = min(BATCH_SYMBOLS // shape.n, -(-len(rows) // (16 * workers)))
        sums = np.array(parallel_map(sum_batch, slices(len(rows), size), workers), np.uint64)
        return self.hash.as_int(np.bitwise_xor.reduce(sums.reshape(-1, 2)))

    def _unpacked(self, rows: U64) -> U8:
        return unpack_table(rows, self.hash.shape.n, self.hash.shape.symbol_bits)
