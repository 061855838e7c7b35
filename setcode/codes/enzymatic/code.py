"""`EnzymaticCode`: from a message to the synthesised sequences, and back."""

from dataclasses import astuple

import numpy as np

from setcode._checks import choice, integer, shown
from setcode._parallel import slices
from setcode._stages import stage
from setcode._types import I16, I64, U8, U64, Flags, Received
from setcode.block.magnitude import MagnitudeCode
from setcode.codes.base import SetCode
from setcode.codes.concatenated import ConcatenatedCode
from setcode.codes.enzymatic.matching import UNMATCHED, find_equal, find_near
from setcode.codes.enzymatic.runs import RunChannel, runs_of, sequences_of
from setcode.codes.enzymatic.turns import TurnCode
from setcode.codes.limited_magnitude import LimitedMagnitudeCode
from setcode.errors import DecodeError, ParameterError
from setcode.kernels.bits import BitString, words_for
from setcode.kernels.packer import Choices, Chosen, packer_for
from setcode.strands import Strands
from setcode.words import BATCH_SYMBOLS


class EnzymaticCode(SetCode):
    """Sequences of L runs, whose lengths are the strands of `run_code` (Sections II-B and V).

    The symbol r becomes a run of r + 1 + k_minus letters, so that no run can vanish. L and q are
    the run code's, and `channel` changes the lengths of runs.

    Parameters
    ----------
    run_code : LimitedMagnitudeCode or ConcatenatedCode
        Protects the lengths. A concatenated code must be over a `MagnitudeCode`, with t = 0.
    alphabet : {2, 4}, default 4
        The letters. With 4, the choice of each next letter carries data too.

    Examples
    --------
    >>> from setcode.block import MagnitudeCode
    >>> runs = ConcatenatedCode(100, MagnitudeCode(40, 2, q=6, k_plus=1, k_minus=1), s=5)
    >>> code = EnzymaticCode(runs)
    >>> data = bytes(code.message_bytes)
    >>> code.decode(code.channel.transmit(code.encode(data), seed=1)) == data
    True
    """

    def __init__(self, run_code: SetCode, *, alphabet: int = 4) -> None:
        self.run_code = _checked(run_code)
        self.alphabet = choice("alphabet", integer("alphabet", alphabet), (2, 4))
        self.M, self.L, self.q = run_code.M, run_code.L, run_code.q
        self.channel = RunChannel(*astuple(run_code.channel))
        self._shortest_run = 1 + self.channel.k_minus
        self.message_bits = run_code.message_bits
        if self.alphabet == 4:
            self._turns = TurnCode(self.M, self.L, self.channel.s)
            packer = packer_for(Choices(runs=self._turns.digits), run_code.message_bits)
            assert packer, "only a subset can be too large to pack"
            self._packer, self.message_bits = packer, packer.message_bits
        self._freeze(run_code=run_code, alphabet=self.alphabet)

    def _word_count(self) -> int:
        return int(((self.alphabet - 1) * self.q) ** self.L)

    def seconds_estimate(self) -> float:
        runs = self.M * self.L * (6e-9 + 1e-10 * (self._shortest_run + self.q / 2))
        turns = self._turns.seconds_estimate() if self.alphabet == 4 else 0
        return 1.5 * self.run_code.seconds_estimate() + runs + turns

    def encode_packed(self, message: U64, workers: int) -> Strands:
        turns = None
        if self.alphabet == 4:
            turns = self._turns.encode(self._packer.unpack(message).digits, workers)
            rest = BitString(message, self._packer.rest_start)
            message = rest.read_string(self.run_code.message_bits)
        symbols = self.run_code.encode_packed(message, workers)
        return sequences_of(symbols, turns, self._shortest_run, workers)

    def decode_packed(self, received: Received, workers: int) -> U64:
        # Correct the run lengths, which orders the rows; then restore the lost rows' letters.
        sequences = Strands(received, self.alphabet)
        symbols, turns = runs_of(sequences, self.L, self._shortest_run, workers)
        try:
            if turns is None:
                return self.run_code.decode_packed(symbols, workers)
            rest, source = self._decode_runs(symbols, workers)
        except DecodeError as error:
            raise DecodeError(
                f"{len(symbols)} of the {len(sequences)} sequences received consist of "
                f"{self.L} runs, and the run code failed on those: {error}"
            ) from None
        del symbols
        digits = self._turns.decode(*self._in_order(turns, source), workers)
        message = np.zeros(words_for(self.message_bits), np.uint64)
        BitString(message, self._packer.rest_start).write_string(self.run_code.message_bits, rest)
        self._packer.pack(Chosen(np.empty(0, np.uint64), digits), message)
        return message

    def _decode_runs(self, symbols: I16, workers: int) -> tuple[U64, I64]:
        """The run code's message, and the row that each received word came from."""
        code = self.run_code
        if isinstance(code, ConcatenatedCode):
            message, sent, rows, ok = code.decode_with_rows(symbols, workers)
            return message, np.where(ok, find_equal(sent, rows), UNMATCHED)
        message = code.decode_packed(symbols, workers)
        return message, find_near(
            code.encode_packed(message.copy(), workers), symbols, code.channel
        )

    @stage("letters")
    def _in_order(self, turns: U8, source: I64) -> tuple[U8, Flags]:
        """The turns by row, and which rows are known: received, with no two copies at odds."""
        copies = np.flatnonzero(source != UNMATCHED)
        chosen = np.full(self.M, UNMATCHED)
        chosen[source[copies]] = copies
        table, known = turns.take(chosen, 0), chosen != UNMATCHED
        others = copies[chosen[source[copies]] != copies]
        for batch in slices(len(others), BATCH_SYMBOLS // self.L):
            rows = source[others[batch]]
            known[rows[(table[rows] != turns[others[batch]]).any(axis=1)]] = False
        return table, known


def _checked(run_code: SetCode) -> SetCode:
    if isinstance(run_code, ConcatenatedCode) and isinstance(run_code.inner, MagnitudeCode):
        if run_code.t:
            raise ParameterError(
                f"run_code has t={run_code.t}, but the letters survive only losses; it needs t = 0"
            )
    elif not isinstance(run_code, LimitedMagnitudeCode):
        raise ParameterError(
            f"run_code={shown(run_code)} must be a LimitedMagnitudeCode, "
            "or a ConcatenatedCode over a MagnitudeCode"
        )
    return run_code
