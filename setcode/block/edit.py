"""`EditCode`: words that survive one edit of any kind. csrc/indel/edit.h has the mathematics."""

from setcode._checks import MAX_LENGTH, choice, integer
from setcode._counting import ceil_log2
from setcode._native import indel as native
from setcode._native.symbols import unpack_table
from setcode._types import U8, U64, Flags
from setcode.block._pieces import Pieces
from setcode.block.base import BlockCode
from setcode.strands import WordSource


class EditCode(BlockCode):
    """Corrects one substitution, insertion or deletion in a word, in linear time.

    Each bit plane is a word of Levenshtein's code, so ⌈log2 n⌉ + 1 symbols are checks. An entry
    outside the alphabet, such as N, counts as one edit.

    Parameters
    ----------
    n : int
        Symbols in a word, at least 4.
    q : int
        The alphabet's size, 2 or 4.

    Examples
    --------
    >>> code = EditCode(100, q=4)
    >>> word = "".join("ACGT"[symbol] for symbol in code.encode([[1] * code.message_bits])[0])
    >>> bits, ok = code.decode([word[1:], word + "G", word[:50] + "N" + word[51:], word[2:]])
    >>> code.message_bits, bits.sum(axis=1).tolist(), ok.tolist()
    (184, [184, 184, 184, 0], [True, True, True, False])
    """

    eps = 1
    errors = "L"

    def __init__(self, n: int, q: int = 2) -> None:
        self.n, self.q = integer("n", n, 4, MAX_LENGTH), choice("q", integer("q", q), (2, 4))
        self._symbol_bits = ceil_log2(self.q)
        self.message_bits = native.edit_message_bits(self.n, self._symbol_bits)
        self._freeze(n=self.n, q=self.q)

    def _encode(self, messages: U64) -> U8:
        return unpack_table(self._encode_rows(messages), self.n, self._symbol_bits)

    def _encode_rows(self, messages: U64) -> U64:
        return native.edit_encode(self.n, self._symbol_bits, messages)

    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        return native.edit_decode(self.n, self._symbol_bits, Pieces.of(words[batch]))

    def seconds_per_word(self) -> float:
        return 5e-8 + 3e-10 * self.n
