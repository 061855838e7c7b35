"""A user's `InnerCode` as a `BlockCode`, trusted in nothing.

Every word that it encodes must decode again, and a decoded word counts only if its codeword lies
within `eps` errors. Only the code's distance cannot be checked word by word, so it is probed once.
"""

from functools import cached_property
from typing import Any

import numpy as np

from setcode._checks import MAX_ALPHABET, MAX_LENGTH, all_below, integer, integer_array, shown
from setcode._native.symbols import pack_table, unpack_table
from setcode._types import I16, U8, U64, Flags
from setcode.block.base import BlockCode
from setcode.block.protocol import InnerCode
from setcode.channel import Channel
from setcode.errors import ParameterError
from setcode.strands import Strands, WordSource
from setcode.words import BATCH_SYMBOLS, Words

_MEMBERS = ("n", "q", "eps", "errors", "message_bits", "encode", "decode")
_PROBES = 256


class CheckedCode(BlockCode):
    def __init__(self, inner: InnerCode) -> None:
        self._inner = inner
        if isinstance(inner, type):
            raise self._broken("it is a class; pass an instance")
        if lacking := [name for name in _MEMBERS if not hasattr(inner, name)]:
            raise self._broken(
                f"it has no {', '.join(lacking)}. It must be a block code, such as a BCH, or have "
                f"all of {', '.join(_MEMBERS)}"
            )
        if not (callable(inner.encode) and callable(inner.decode)):
            raise self._broken("encode and decode must be methods")
        try:
            self.n = integer("n", inner.n, 1, MAX_LENGTH)
            self.q = integer("q", inner.q, 2, MAX_ALPHABET)
            self.eps = integer("eps", inner.eps, 0, self.n)
            room = (self.q**self.n).bit_length() - 1
            self.message_bits = integer("message_bits", inner.message_bits, 1, room)
            moves = [getattr(inner, k, 0) for k in ("k_plus", "k_minus") if inner.errors == "LM"]
            channel = Channel(0, _PROBES, self.eps, inner.errors, *moves)
        except ParameterError as error:
            raise self._broken(str(error)) from None
        self.errors, self.k_plus, self.k_minus = channel.errors, channel.k_plus, channel.k_minus
        self._channel = channel
        self._freeze(inner=inner)

    def _encode(self, messages: U64) -> U8:
        bits = unpack_table(messages, self.message_bits, 1)
        words = self._words_of(bits)
        decoded, ok = self._bits_of(words.astype(np.int16))
        if not ok.all() or not np.array_equal(decoded, bits):
            raise self._broken("decode does not give back the message of an undamaged word")
        self._check_distance()
        return words

    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        self._check_distance()
        bits, ok = self._decode_words(words[batch])
        return pack_table(bits, 1), ok

    def _decode_words(self, words: Words) -> tuple[U8, Flags]:
        bits = np.zeros((len(words), self.message_bits), np.uint8)
        ok = np.zeros(len(words), np.bool_)
        shortest = self.n - self.eps * (self.errors in ("D", "L"))
        longest = self.n + self.eps * (self.errors == "L")
        for length in np.unique(words.lengths).tolist():
            if shortest <= length <= longest:
                rows = np.flatnonzero(words.lengths == length)
                table = words.symbols[words.offsets[rows, np.newaxis] + np.arange(length)]
                bits[rows], claimed = self._bits_of(table)
                if claimed.any():
                    rows, table = rows[claimed], table[claimed]
                    ok[rows] = self._is_near(self._words_of(bits[rows]), table)
        return bits, ok

    def _words_of(self, bits: U8) -> U8:
        words = self._array("encode's result", self._inner.encode(bits.copy()), (len(bits), self.n))
        if not all_below(words, self.q):
            raise self._broken(f"encode gave a symbol outside 0 to {self.q - 1}")
        return np.array(words, np.uint8, order="C")

    def _bits_of(self, table: I16) -> tuple[U8, Flags]:
        """Any other entry outside the alphabet is guessed as 0, and still counts as an error."""
        if self.errors == "LM":
            result = self._inner.decode(table.copy())
        else:
            guess = np.where((table >= 0) & (table < self.q), table, 0)
            result = self._inner.decode(guess.astype(np.uint8))
        if not isinstance(result, tuple | list) or len(result) != 2:
            raise self._broken(f"decode must return the pair (bits, ok), not {shown(result)}")
        bits = self._array("decode's bits", result[0], (len(table), self.message_bits))
        flags = self._array("decode's ok", result[1], (len(table),))
        ok = flags != 0
        if not all_below(flags, 2) or not all_below(bits[ok], 2):
            raise self._broken("decode's bits and ok must hold only zeros and ones")
        return np.ascontiguousarray(bits * ok[:, np.newaxis], np.uint8), ok

    def _array(self, name: str, value: Any, shape: tuple[int, ...]) -> np.ndarray[Any, Any]:
        try:
            array = integer_array(name, value)
        except ParameterError as error:
            raise self._broken(str(error)) from None
        if array.shape != shape:
            raise self._broken(f"{name} has the shape {array.shape}; it needs {shape}")
        return array

    def _is_near(self, sent: U8, received: I16) -> Flags:
        if self.errors in ("D", "L"):
            # Deletions alone explain a word just if it is no further than its lost length.
            most = self.eps if self.errors == "L" else self.n - received.shape[1]
            return _within_edits(sent, received, most)
        moves = received.astype(np.int32) - sent
        near: Flags = np.count_nonzero(moves, axis=1) <= self.eps
        if self.errors == "LM":
            near &= ((moves >= -self.k_minus) & (moves <= self.k_plus)).all(axis=1)
        return near

    def _check_distance(self) -> None:
        if self._failed_probes:
            raise self._broken(
                f"it claims eps={self.eps} errors of the kind {self.errors!r}, but "
                f"{self._failed_probes} words with that many at random were not corrected"
            )

    @cached_property
    def _failed_probes(self) -> int:
        random = np.random.default_rng(0)
        count = min(_PROBES, BATCH_SYMBOLS // self.n)
        bits = random.integers(2, size=(count, self.message_bits), dtype=np.uint8)
        # One at a time, since the channel shuffles.
        damaged = [
            Strands(self._channel.transmit(word[np.newaxis], random, q=self.q), self.q)
            for word in self._words_of(bits)
        ]
        decoded, ok = self._decode_words(Strands.concatenate(damaged, self.q).words())
        return int(np.count_nonzero(~ok | (decoded != bits).any(axis=1)))

    def _broken(self, how: str) -> ParameterError:
        kind = self._inner if isinstance(self._inner, type) else type(self._inner)
        name = shown(self._inner) if kind.__module__ == "builtins" else kind.__name__
        return ParameterError(f"the inner code {name} breaks the InnerCode protocol: {how}")


def _within_edits(sent: U8, received: I16, most: int) -> Flags:
    """Whether each pair of rows is at most `most` edits apart: Levenshtein's table, on a band.

    After i symbols sent, cell k is the distance to the first i + k − most symbols received.
    """
    length, far = received.shape[1], most + 1
    steps = np.arange(2 * most + 1, dtype=np.int32)[:, np.newaxis]
    padded = np.pad(received.T, ((most, sent.shape[1] + most - length), (0, 0)), constant_values=-1)
    cells = np.broadcast_to(np.where(steps < most, far, steps - most), (len(steps), len(sent)))
    for i, symbols in enumerate(sent.T):
        best = cells + (padded[i : i + len(steps)] != symbols)
        np.minimum(best[:-1], cells[1:] + 1, out=best[:-1])
        cells = np.minimum.accumulate(best - steps) + steps
    within: Flags = cells[length - sent.shape[1] + most] <= most
    return within
