"""The deletion hash of many words at a time, unchecked: what the codes are built on."""

from dataclasses import dataclass

import numpy as np

from setcode._native import indel as native
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import U8, U64, Flags
from setcode.block._indel_shapes import Shape
from setcode.block._pieces import Pieces
from setcode.errors import EncodeError


@dataclass(frozen=True)
class BatchHash:
    """A hash is a row (index, residue), since the two may not fit one uint64."""

    shape: Shape

    def of(self, words: U8) -> U64:
        """The hash of each row of n symbols."""
        hashes = native.hash_words(self.shape, words)
        if hashes is None:
            raise EncodeError(
                f"no residue isolates this word at n={self.shape.n}, eps={self.shape.eps}"
            )
        return hashes

    def recover(self, received: Pieces, hashes: U64) -> tuple[U8, Flags]:
        """For each piece, the word with its hash within eps edits, and whether there is one."""
        return native.recover_words(self.shape, received, hashes)

    def as_int(self, row: U64) -> int:
        return int(row[0]) << self.shape.width | int(row[1])

    def from_int(self, value: int) -> U64:
        """A batch of one."""
        return np.array([divmod(value, 1 << self.shape.width)], np.uint64)

    def as_bits(self, hashes: U64) -> U8:
        bits = unpack_table(hashes, 128, 1)
        index, residue = bits[:, 64 - self.shape.choice_bits : 64], bits[:, -self.shape.width :]
        return np.hstack([index, residue])

    def from_bits(self, bits: U8) -> U64:
        """Columns past the hash's own are ignored."""
        index_bits = self.shape.choice_bits
        padded = np.zeros((len(bits), 128), np.uint8)
        padded[:, 64 - index_bits : 64] = bits[:, :index_bits]
        padded[:, -self.shape.width :] = bits[:, index_bits : self.shape.check_bits]
        return pack_table(padded, 1)
