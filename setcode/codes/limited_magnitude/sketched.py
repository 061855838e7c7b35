"""Edition 2: every body is free, and the prefixes carry a sketch of the bodies' syndromes.

The tags restore the prefixes whatever happened to t of them, and so restore the sketch. No symbol
is ever solved for, so none is held to a multiple of the modulus, and q may be anything.
"""

from functools import partial
from threading import Lock

import numpy as np

from setcode._counting import ceil_log2
from setcode._native.symbols import pack_table, unpack_table
from setcode._parallel import parallel_map, slices
from setcode._stages import stage
from setcode._types import I16, I64, U8, U32, U64
from setcode.addresses.received import sort_received
from setcode.bodies.mds import MDSBody
from setcode.channel import Channel
from setcode.codes.limited_magnitude.layout import Plan
from setcode.codes.salt import Salting
from setcode.codes.substitution.spacing import Spacing
from setcode.errors import DecodeError
from setcode.kernels.bits import NO_ROW, BitString, cut, even_widths, paste, words_for
from setcode.kernels.packer import Chosen
from setcode.kernels.spelling import BitRows
from setcode.strands import Strands, WordSource
from setcode.words import BATCH_SYMBOLS

# A received word is held as a row: two words for what its prefix spells, a mark, then its symbols.
_MARK, _SYMBOLS = 2, 3


class SketchedForm:
    def __init__(self, plan: Plan, channel: Channel) -> None:
        self._plan, self._channel, self.message_bits = plan, channel, plan.message_bits
        self._symbol_bits = b = ceil_log2(plan.q)
        self._strand_words, self._body_start = words_for(plan.L * b), plan.prefix_length * b
        halves = -(-plan.prefix_length // 2) * b, plan.prefix_length // 2 * b
        self._spacing = Spacing(halves, b, plan.syndromes.eps, max(channel.k_plus, channel.k_minus))
        self._salting = Salting(plan.prefix_packer.message_bits - plan.salt_bits, plan.salt_bits)
        self._sketch = MDSBody(plan.sketch_width, 2 * channel.t)
        self._syndrome_widths = even_widths(plan.syndromes.bits)
        # Whole words of the message, so that no two threads write to one.
        self._batches = partial(slices, plan.M, 64 * max(BATCH_SYMBOLS // (64 * plan.L), 1))

    def seconds_estimate(self) -> float:
        M, t = self._plan.M, self._channel.t
        return M * (6e-7 + 4e-9 * self._plan.L) + 2e-9 * self._plan.pairs + 4e-9 * t * (M + 200 * t)

    def encode(self, message: U64, workers: int) -> Strands:
        plan, after_tails = self._plan, BitString(message, self._plan.M * self._plan.body.tail_bits)
        head_string = after_tails.read_string(plan.head_packer.message_bits)
        (heads,) = plan.head_packer.unpack(head_string, workers).digits
        packed, table = self._spell_bodies(heads, message, workers)
        self._sketch.fill_checks(table, workers)

        carried = BitString(np.zeros(words_for(self._salting.message_bits), np.uint64))
        carried.write_string(plan.prefix_data_bits, after_tails.read_string(plan.prefix_data_bits))
        carried.write(self._sketch.widths, table[:, plan.M :])
        _, prefixes = self._salting.first(carried.words, partial(self._try_salt, workers=workers))
        with stage("packing"):
            for word, column in enumerate(prefixes.T):
                packed[:, word] |= column
        return Strands.from_packed(packed, plan.L, plan.q)

    @stage("alphabet")
    def _spell_bodies(self, heads: U64, message: U64, workers: int) -> tuple[U64, U64]:
        """The strands, with blank prefixes; and the syndromes, with blank check rows."""
        plan = self._plan
        packed = np.empty((plan.M, self._strand_words), np.uint64)
        table = self._blank_table()

        def spell(rows: slice) -> None:
            packed[rows] = 0
            bodies = BitRows.within(packed[rows], self._body_start)
            plan.body.spell(heads[rows], self._tails(message, rows), bodies)
            table[:, rows] = self._syndromes(unpack_table(packed[rows], plan.L, self._symbol_bits))

        parallel_map(spell, self._batches(), workers)
        return packed, table

    def _try_salt(self, string: U64, workers: int) -> U64 | None:
        """The packed prefixes that a salted string chooses, if they lie far enough apart."""
        chosen = self._plan.prefix_packer.unpack(string, workers)
        prefixes = self._spell_prefixes(self._plan.tags.prefixes(chosen, workers), workers)
        return prefixes if self._are_apart(prefixes, workers) else None

    def decode(self, words: WordSource, workers: int) -> U64:
        """Recover the prefixes and the sketch, give each strand to the nearest, undo the moves."""
        plan, t = self._plan, self._channel.t
        rows, syndromes = self._read(words, workers)
        ordered = sort_received(rows, plan.tags.address_bits, 2 * t, workers)
        if len(ordered) != plan.M:
            raise DecodeError(f"{len(ordered)} different strands came, and {plan.M} were sent")
        tagged, source, spurious = plan.tags.recover(ordered, workers)
        prefixes = self._spell_prefixes_checked(tagged, workers)
        data, table = self._carried_by(tagged, workers)

        unclaimed = np.flatnonzero(source == NO_ROW)
        source[unclaimed] = self._match(
            prefixes[unclaimed], rows, np.concatenate([spurious, ordered.collisions])
        )
        with stage("packing"):
            syndromes.take(source, 1, table[:, : plan.M], "clip")
        wrong = self._sketch.repair(table, table[0, :0], workers).view(np.int64)
        marked = np.flatnonzero(rows[:, _MARK])
        suspects = np.unique(np.concatenate([unclaimed, wrong, _places_in(source, marked)]))
        if suspects.max(initial=0) >= plan.M:
            raise DecodeError(f"the sketch shows more than t={t} damaged strands")

        places = source[suspects].astype(np.int64)
        entries = words[places].symbols.reshape(-1, plan.L)
        sent = self._undo(
            entries, prefixes[suspects], table.take(suspects, 1) ^ syndromes.take(places, 1)
        )
        if (sent != entries).any(1).sum() > t:
            raise DecodeError(f"the nearest codeword differs in more than t={t} strands")
        rows[places, _SYMBOLS:] = pack_table(sent, self._symbol_bits)
        return self._message_of(rows, source, data, workers)

    @stage("alphabet")
    def _read(self, words: WordSource, workers: int) -> tuple[U64, U64]:
        """A row for each word, and the syndromes.

        An entry out of range is clamped, and its word gets a mark that only its repeats share.
        """
        plan, t = self._plan, self._channel.t
        rows = np.empty((len(words), _SYMBOLS + self._strand_words), np.uint64)
        syndromes = np.empty((len(self._sketch.widths), len(words)), np.uint64)
        marks, lock = dict[bytes, int](), Lock()

        def read(batch: slice) -> None:
            piece = words[batch]
            if (piece.lengths != plan.L).any():
                raise DecodeError(f"a strand does not have L={plan.L} entries")
            entries = piece.symbols.reshape(-1, plan.L)
            symbols, numbers = entries.astype(np.uint8), np.zeros((len(entries), _SYMBOLS), "u8")
            syndromes[:, batch] = self._syndromes(symbols)
            if (unsigned := entries.view(np.uint16)).max() >= plan.q:
                for row in np.flatnonzero(unsigned.max(1) >= plan.q):
                    symbols[row] = entries[row].clip(0, plan.q - 1)
                    with lock:
                        numbers[row, _MARK] = marks.setdefault(
                            entries[row].data.tobytes(), len(marks) + 1
                        )
                    if len(marks) > t:
                        raise DecodeError(f"more than t={t} strands have an entry out of range")
            rows[batch, _SYMBOLS:] = packed = pack_table(symbols, self._symbol_bits)
            # No row has a tag of zero, so a prefix that spells nothing is taken for damaged.
            numbers[~plan.prefix.read(packed, numbers), :_MARK] = 0
            rows[batch, :_SYMBOLS] = numbers

        parallel_map(read, words.batches(), workers)
        return rows, syndromes

    def _spell_prefixes_checked(self, tagged: list[U64], workers: int) -> U64:
        if int(tagged[0][-1]) >= self._plan.prefix_packer.choices.universe:
            raise DecodeError("the tags are consistent, but no prefix spells the last address")
        prefixes = self._spell_prefixes(tagged, workers)
        if not self._are_apart(prefixes, workers):
            raise DecodeError("the tags are consistent, but two prefixes are too close")
        return prefixes

    def _carried_by(self, tagged: list[U64], workers: int) -> tuple[U64, U64]:
        """The prefixes' data, and a table for the syndromes that has the sketch as its checks."""
        plan = self._plan
        string = np.zeros(words_for(plan.prefix_packer.message_bits), np.uint64)
        plan.prefix_packer.pack(plan.tags.chosen(tagged), string)
        carried = self._salting.message_of(string, partial(self._try_salt, workers=workers))
        table = self._blank_table()
        BitString(carried, plan.prefix_data_bits).read(self._sketch.widths, table[:, plan.M :])
        return BitString(carried).read_string(plan.prefix_data_bits), table

    def _match(self, prefixes: U64, rows: U64, spare: U32) -> U32:
        """For each of these prefixes, the spare row that starts within eps of it."""
        wanted, strands = list(cut(prefixes, 0, self._spacing.widths)), rows[spare, _SYMBOLS:]
        return spare.take(self._spacing.match(wanted, strands, np.arange(len(spare), dtype="u4")))

    @stage("bodies")
    def _undo(self, entries: I16, prefixes: U64, syndromes: U64) -> U8:
        """The strands that were sent, from the syndromes of what happened to their residues."""
        plan, k_plus, k_minus = self._plan, self._channel.k_plus, self._channel.k_minus
        code, p = plan.syndromes, 1 << plan.syndromes.planes
        errors, ok = code.errors(paste(syndromes, self._syndrome_widths))
        ok &= syndromes[0] >> np.uint64(self._syndrome_widths[0] - 1) <= 1
        bodies = entries[:, plan.prefix_length :].astype(np.int32)
        sent = bodies % p ^ unpack_table(errors, code.n, code.planes)
        if p < plan.q:  # else a residue is the whole symbol
            sent = bodies - ((bodies - sent + k_minus) % p - k_minus)
        sent = np.hstack([unpack_table(prefixes, plan.prefix_length, self._symbol_bits), sent])
        moves = entries - sent
        possible = (sent >= 0) & (sent < plan.q) & (moves >= -k_minus) & (moves <= k_plus)
        if not (ok.all() and possible.all()) or ((moves != 0).sum(1) > code.eps).any():
            raise DecodeError(
                f"a strand has over eps={code.eps} moves, or one beyond -{k_minus} to +{k_plus}"
            )
        return sent.astype(np.uint8)

    @stage("alphabet")
    def _message_of(self, rows: U64, source: U32, data: U64, workers: int) -> U64:
        plan = self._plan
        message = np.empty(words_for(self.message_bits), np.uint64)
        heads, tail_bits = np.empty(plan.M, np.uint64), plan.body.tail_bits
        message[plan.M * tail_bits // 64 :] = 0

        def read(batch: slice) -> None:
            message[batch.start * tail_bits // 64 : batch.stop * tail_bits // 64] = 0
            bodies = BitRows.within(rows.take(source[batch], 0), 64 * _SYMBOLS + self._body_start)
            heads[batch] = plan.body.read(bodies, len(bodies.words), self._tails(message, batch))

        parallel_map(read, self._batches(), workers)
        if int(heads.max()) >= plan.body.head_radix:
            raise DecodeError("the strands are consistent, but no message spells one of them")
        head_string = np.zeros(words_for(plan.head_packer.message_bits), np.uint64)
        plan.head_packer.pack(Chosen(heads[:0], [heads]), head_string)
        after_tails = BitString(message, plan.M * tail_bits)
        after_tails.write_string(plan.head_packer.message_bits, head_string)
        after_tails.write_string(plan.prefix_data_bits, data)
        return message

    def _tails(self, message: U64, rows: slice) -> BitRows:
        return BitRows(message, rows.start * self._plan.body.tail_bits, self._plan.body.tail_bits)

    def _blank_table(self) -> U64:
        return np.zeros((len(self._sketch.widths), self._plan.M + self._sketch.checks), np.uint64)

    def _syndromes(self, symbols: U8) -> U64:
        """As columns, from strands whose entries are right modulo 256."""
        code = self._plan.syndromes
        residues = symbols[:, self._plan.prefix_length :] & np.uint8((1 << code.planes) - 1)
        return cut(code.of(pack_table(residues, code.planes)), 0, self._syndrome_widths)

    @stage("alphabet")
    def _spell_prefixes(self, tagged: list[U64], workers: int) -> U64:
        plan = self._plan
        prefixes = np.empty((plan.M, words_for(self._body_start)), np.uint64)

        def spell(rows: slice) -> None:
            prefixes[rows] = 0
            numbers = paste([column[rows] for column in tagged], plan.tags.widths)
            plan.prefix.spell(numbers, prefixes[rows])

        parallel_map(spell, slices(plan.M, 1 << 14), workers)
        return prefixes

    def _are_apart(self, prefixes: U64, workers: int) -> bool:
        halves = cut(prefixes, 0, self._spacing.widths, workers=workers)
        return self._spacing.holds(list(halves), workers)


def _places_in(source: U32, rows: I64) -> I64:
    """Where these received rows stand in the codeword; a repeat stands nowhere."""
    return np.flatnonzero(np.isin(source, rows, kind="table")) if len(rows) else rows
