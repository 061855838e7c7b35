"""The strand of a `DeletionCode` that carries the sum of the other strands' hashes."""

from dataclasses import dataclass

import numpy as np

from setcode._native import indel as native
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import U8
from setcode.block._indel_shapes import Shape
from setcode.block._pieces import Pieces
from setcode.block.indel import encode_in_coset
from setcode.errors import DecodeError
from setcode.kernels.bits import BitString, words_for


@dataclass(frozen=True)
class MarkedStrand:
    """A mark that no other strand starts with, and then a tail.

    The tail is a word of an indel code. The sum's low bits choose the coset that it lies in, at no
    further cost, and the high bits start its message. The rest of that message is the payload.
    """

    mark_length: int
    tail: Shape
    sum_bits: int

    @property
    def payload_bits(self) -> int:
        return self.tail.message_bits - max(self.sum_bits - self.tail.coset_bits, 0)

    def encode(self, total: int, payload: int) -> U8:
        high, coset = divmod(total, 1 << self.tail.coset_bits)
        message = np.zeros((1, words_for(self.tail.message_bits)), np.uint64)
        BitString(message[0]).write_int(self.tail.message_bits, high << self.payload_bits | payload)
        tail = encode_in_coset(self.tail, unpack_table(message, self.tail.message_bits, 1), coset)
        return np.concatenate([np.full(self.mark_length, self.tail.q - 1, np.uint8), tail[0]])

    def decode(self, word: U8) -> tuple[int, int]:
        """The sum and the payload in a whole strand."""
        coset = native.coset_of(self.tail, word[self.mark_length :]) % (1 << self.tail.coset_bits)
        high, payload = self._read_tail(word, coset)
        total = high << self.tail.coset_bits | coset
        if total >> self.sum_bits or not np.array_equal(self.encode(total, payload), word):
            raise DecodeError("the marked strand is whole, but is no codeword")
        return total, payload

    def repair(self, short: U8, total: int) -> int:
        """The payload in a damaged strand. Cutting the mark's length off it leaves the tail with
        the same number of deletions, wherever they fell."""
        _, payload = self._read_tail(short, total % (1 << self.tail.coset_bits))
        check_subsequence(short, self.encode(total, payload))
        return payload

    def _read_tail(self, word: U8, coset: int) -> tuple[int, int]:
        bits, ok = native.decode(
            self.tail, coset, Pieces.of_word(word).without_first(self.mark_length)
        )
        if not ok[0]:
            raise DecodeError("the marked strand is too far from every codeword")
        message = BitString(pack_table(bits, 1)[0]).read_int(self.tail.message_bits)
        return divmod(message, 1 << self.payload_bits)


def check_subsequence(short: U8, word: U8) -> None:
    if not native.within(word[np.newaxis], Pieces.of_word(short), len(word) - len(short))[0]:
        raise DecodeError("deletions alone do not explain the short strand")
