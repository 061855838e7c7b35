"""`DeletionCode`: deletions in one strand (Theorem 14), with an encoder that the paper lacks."""

import numpy as np

from setcode._checks import MAX_LENGTH, MAX_STRANDS, integer
from setcode._counting import ceil_log2
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, slices
from setcode._stages import stage
from setcode._types import U8, U32, U64, Received
from setcode.addresses.received import sort_received
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_limits import check_eps_and_q, seconds_per_word
from setcode.block._indel_shapes import hash_shape
from setcode.block._pieces import Pieces
from setcode.channel import Channel
from setcode.codes.base import SetCode
from setcode.codes.deletion.layout import layout_for
from setcode.codes.deletion.marked_strand import check_subsequence
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW, BitString, cut, even_widths, paste, words_for
from setcode.kernels.packer import Chosen
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS


class DeletionCode(SetCode):
    """Corrects deletions in any one strand.

    A short strand gives itself away, so the sum of all the hashes is enough to restore it. The
    redundancy grows with log L, and not with M.

    Parameters
    ----------
    M, L : int
        Strands in a set, and symbols in a strand.
    eps : int
        Deletions in the damaged strand.
    q : int
        The alphabet's size, 2 or 4.

    Examples
    --------
    >>> code = DeletionCode(M=1000, L=200, eps=1)
    >>> code.message_bytes, round(code.redundancy)
    (23932, 12)
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(self, M: int, L: int, *, eps: int, q: int = 2) -> None:
        self.M, self.L = M, L = integer("M", M, 1, MAX_STRANDS), integer("L", L, 1, MAX_LENGTH)
        self.eps, self.q = eps, q = check_eps_and_q(eps, q)
        self.channel = Channel(0, 1, eps, "D")
        self._marked, self._address_bits, self._packer = layout_for(M, L, eps, q)
        self._hash = BatchHash(hash_shape(L, eps, q))
        self._body_widths = even_widths(L * ceil_log2(q) - self._address_bits)
        self.message_bits = self._packer.message_bits
        self._freeze(M=M, L=L, eps=eps, q=q)

    def encode_packed(self, message: U64, workers: int) -> Strands:
        addresses = self._packer.unpack(message, workers).elements
        with stage("packing"):
            # The marked strand's row is last, and blank until the others are hashed.
            columns = np.empty((1 + len(self._body_widths), self.M), np.uint64)
            columns[0, :-1], columns[:, -1] = addresses, 0
            bits = BitString(message, self._packer.rest_start)
            bits.read(self._body_widths, columns[1:, :-1], workers=workers)
            rows = paste(columns, (self._address_bits, *self._body_widths), workers)
        total = self._sum_of_hashes(rows[:-1], workers)
        marked = self._marked.encode(total, bits.read_int(self._marked.payload_bits))
        rows[-1:] = pack_table(marked[np.newaxis], ceil_log2(self.q))
        return Strands.from_packed(rows, self.L, self.q)

    def decode_packed(self, received: Received, workers: int) -> U64:
        with stage("packing"):
            strands = Strands(received, self.q)
        try:
            addresses, bodies, payload = self._correct(strands, workers)
            with stage("packing"):
                message = np.zeros(words_for(self.message_bits), np.uint64)
                bits = BitString(message, self._packer.rest_start)
                bits.write(self._body_widths, bodies, workers=workers)
                bits.write_int(self._marked.payload_bits, payload)
            self._packer.pack(Chosen(addresses, []), message)
        except DecodeError as error:
            raise DecodeError(
                f"no codeword of M={self.M} strands gives the {len(strands)} received by losing "
                f"at most eps={self.eps} symbols from one: {error}"
            ) from None
        return message

    def _correct(self, strands: Strands, workers: int) -> tuple[U64, U64, int]:
        """The addresses and bodies of the ordinary strands, and the marked one's payload."""
        with stage("packing"):
            short, rows = self._short_strand(strands), strands.packed(self.L)
        ordered = sort_received(rows, self._address_bits, 0, workers)
        if len(ordered) + (short is not None) != self.M:
            raise DecodeError(f"{len(ordered) + (short is not None)} of them are different")
        ordinary = int(np.searchsorted(ordered.addresses, np.uint64(self._first_marked)))
        addresses, source = ordered.addresses[:ordinary], ordered.source[:ordinary]
        marked = rows[ordered.source[ordinary:]]
        if len(marked) > 1 or (short is None and not len(marked)):
            raise DecodeError(f"{len(marked)} of them carry the mark")
        distinct = rows if len(rows) == len(ordered) else rows[ordered.source]
        total = self._sum_of_hashes(distinct, workers) ^ self._sum_of_hashes(marked, 1)

        if short is not None and not len(marked):
            return addresses, self._bodies(rows, source, workers), self._marked.repair(short, total)
        claimed, payload = self._marked.decode(self._unpacked(marked)[0])
        if short is None:
            if claimed != total:
                raise DecodeError("all are whole, but their hashes have the wrong sum")
            return addresses, self._bodies(rows, source, workers), payload

        row = self._restore(short, claimed ^ total)
        address = cut(row, 0, [self._address_bits])[0, 0]
        place = int(np.searchsorted(addresses, address))
        if address >= self._first_marked or address in addresses[place : place + 1]:
            raise DecodeError("the restored strand has the address of another")
        bodies = self._bodies(rows, np.insert(source, place, NO_ROW), workers)
        bodies[:, place] = self._bodies(row, None, 1)[:, 0]
        return np.insert(addresses, place, address), bodies, payload

    def _short_strand(self, strands: Strands) -> U8 | None:
        """The one damaged strand, of which there may be many copies."""
        damaged = strands[np.flatnonzero(~strands.well_formed(self.L))]
        if not len(damaged):
            return None
        length = int(damaged.lengths[0])
        if not self.L - self.eps <= length < self.L or not damaged.well_formed(length)[0]:
            raise DecodeError(f"one has {length} symbols, or a symbol outside the alphabet")
        copies = damaged.packed(length)
        if len(copies) < len(damaged) or (copies != copies[0]).any():
            raise DecodeError("more than one is damaged")
        word: U8 = np.asarray(damaged[:1])[0]
        return word

    @stage("hash")
    def _restore(self, short: U8, value: int) -> U64:
        words, ok = self._hash.recover(Pieces.of_word(short), self._hash.from_int(value))
        if not ok[0]:
            raise DecodeError("no word near the short strand has the hash that is missing")
        check_subsequence(short, words[0])
        return pack_table(words, ceil_log2(self.q))

    @stage("hash")
    def _sum_of_hashes(self, rows: U64, workers: int) -> int:
        """Their sum as vectors over GF(2)."""

        def sum_batch(batch: slice) -> U64:
            hashes = self._hash.of(self._unpacked(rows[batch]))
            return np.array([np.bitwise_xor.reduce(column) for column in hashes.T])

        size = min(BATCH_SYMBOLS // self.L, -(-len(rows) // (16 * workers)))
        sums = np.array(parallel_map(sum_batch, slices(len(rows), size), workers), np.uint64)
        return self._hash.as_int(np.bitwise_xor.reduce(sums.reshape(-1, 2)))

    @stage("packing")
    def _bodies(self, rows: U64, pick: U32 | None, workers: int) -> U64:
        return cut(rows, self._address_bits, self._body_widths, pick, workers)

    def _unpacked(self, rows: U64) -> U8:
        return unpack_table(rows, self.L, ceil_log2(self.q))

    @property
    def _first_marked(self) -> int:
        """The least address that starts with the mark."""
        return self._packer.choices.universe

    def seconds_estimate(self) -> float:
        return super().seconds_estimate() + 2 * self.M * seconds_per_word(self._hash.shape)
