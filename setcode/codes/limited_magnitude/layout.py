"""How edition 2 divides its strands. Stored strands depend on every choice made here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from setcode._counting import ceil_log2
from setcode.addresses.tags import Tags
from setcode.block.syndromes import Syndromes
from setcode.channel import Channel
from setcode.codes.substitution.layout import MOST_PAIRS, pairs_compared, quick_pairs, salt_bits
from setcode.kernels.packer import Choices, Digits, Packer, packer_for
from setcode.kernels.reed_solomon import least_width
from setcode.kernels.spelling import RowSpelling, Spelling


@dataclass(frozen=True)
class Plan:
    """A strand is a prefix, which spells an address and a tag; and then a body.

    The message is the bodies' tails, a string for their heads, and `prefix_data_bits` more. The
    prefixes carry those, then the sketch, then the salt.
    """

    M: int
    L: int
    q: int
    prefix_length: int
    prefix: RowSpelling
    tags: Tags
    prefix_packer: Packer
    salt_bits: int
    pairs: int
    """How many the encoder compares, to show that the prefixes lie apart."""
    body: Spelling
    head_packer: Packer
    syndromes: Syndromes
    """Of a body's residues."""
    sketch_width: int
    """The sketch is 2t check rows of this many bits, for the table of those syndromes."""

    @property
    def practical(self) -> bool:
        return self.pairs <= MOST_PAIRS

    @property
    def prefix_data_bits(self) -> int:
        sketch_bits = self.tags.delta * self.sketch_width
        return self.prefix_packer.message_bits - sketch_bits - self.salt_bits

    @property
    def message_bits(self) -> int:
        return self.M * self.body.tail_bits + self.head_packer.message_bits + self.prefix_data_bits


def longest_prefix(q: int) -> int:
    """The distance check takes two words of whole symbols."""
    return 2 * (64 // ceil_log2(q))


def best_plan(M: int, L: int, q: int, channel: Channel) -> Plan | None:
    """The plan with the most message bits among the quick ones, or else the quickest."""
    quick = quick_pairs(M)
    return min(
        plans(M, L, q, channel), key=lambda p: (max(p.pairs, quick), -p.message_bits), default=None
    )


def plans(M: int, L: int, q: int, channel: Channel) -> Iterator[Plan]:
    """By the length of the prefix."""
    eps = channel.eps or L
    for length in range(2 * eps + 1, min(longest_prefix(q), L - 1) + 1):
        if 4 * channel.t < M and (plan := _plan(M, L, q, channel, eps, length)):
            yield plan
            # Keeping addresses this wide distinct costs under a bit, so wider ones gain nothing.
            if plan.pairs <= quick_pairs(M) and plan.tags.address_bits >= 2 * ceil_log2(M) + 2:
                return


def _plan(M: int, L: int, q: int, channel: Channel, eps: int, prefix_length: int) -> Plan | None:
    t, span = channel.t, channel.k_plus + channel.k_minus
    salt = salt_bits(M, prefix_length, q, eps, max(channel.k_plus, channel.k_minus))
    if salt is None:
        return None
    prefix = RowSpelling(prefix_length, q)
    address_bits = min(prefix.bits // 2, prefix.head_bits)
    tag_bits, universe = prefix.bits - address_bits, prefix.leading_values(address_bits)
    if universe < M or not least_width(1 << address_bits, 4 * t) <= tag_bits <= 64:
        return None
    # A damaged strand is one address lost and one gained, so δ = 2t.
    tags = Tags(M, 2 * t, address_bits, tag_bits)
    prefix_packer = packer_for(replace(tags.choices, universe=universe), 0)
    body = Spelling(L - prefix_length, q)
    head_packer = packer_for(Choices(runs=[Digits(body.head_radix, M)]), 0)
    if not (prefix_packer and head_packer):
        return None
    syndromes = _shortest_syndromes(L - prefix_length, q, eps, span)
    plan = Plan(
        M,
        L,
        q,
        prefix_length,
        prefix,
        tags,
        prefix_packer,
        salt,
        pairs_compared(M, prefix_length, q, eps),
        body,
        head_packer,
        syndromes,
        max(syndromes.bits, least_width(M + 2 * t, 2 * t)),
    )
    return plan if plan.prefix_data_bits >= 0 else None


def _shortest_syndromes(length: int, q: int, eps: int, span: int) -> Syndromes:
    """A residue tells the moves apart, or else is the whole symbol. A wider one may cost less."""
    least = min(span.bit_length(), ceil_log2(q))
    widths = [least, *(bits for bits in (2, 4, 8) if bits > least)]
    return min((Syndromes(length, eps, bits, 2) for bits in widths), key=lambda code: code.bits)
