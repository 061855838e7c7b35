"""How a `SequenceCode` divides its strands. Stored strands depend on every choice made here."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from setcode._counting import ceil_log2
from setcode.addresses.base import AddressScheme
from setcode.addresses.header import MAX_DELTA, Header
from setcode.addresses.index import Index
from setcode.addresses.intervals import Intervals
from setcode.addresses.tags import Tags, Untagged
from setcode.bodies.mds import MDSBody
from setcode.codes.layout import Layout
from setcode.codes.sequence.alphabet import Alphabet, NumberAlphabet, SpeltAlphabet
from setcode.kernels.reed_solomon import least_width
from setcode.kernels.spelling import HEAD_BITS

# Past this δ, edition 1's addresses shrink, so that one FFT can cover them.
SPARSE_DELTA = 2048


class Plan(NamedTuple):
    alphabet: Alphabet
    layout: Layout[MDSBody]


def best_plan(M: int, L: int, q: int, delta: int, addresses: str, edition: int) -> Plan | None:
    """The plan with the most message bits; of equals, the first in `_families`."""
    if delta > {"tags": (M - 1) // 2, "header": MAX_DELTA}.get(addresses, M) or delta >= M:
        return None
    plans = [
        Plan(alphabet, layout)
        for name, alphabet, family in _families(M, L, q, delta, edition)
        if addresses in (name, "auto")
        if (layout := _first_that_fits(family, alphabet.bits))
    ]
    return max(plans, key=lambda plan: plan.layout.message_bits, default=None)


def _families(
    M: int, L: int, q: int, delta: int, edition: int
) -> Iterator[tuple[str, Alphabet, Iterable[AddressScheme]]]:
    """Edition 1's, on whole bits. Then those whose addresses take up the last part of a bit."""
    if q.bit_count() == 1:
        whole = exact = Alphabet(L, q)
    elif edition == 1:
        whole = exact = NumberAlphabet(L, q)
    else:
        whole, exact = SpeltAlphabet(L, q, True), SpeltAlphabet(L, q, False)
    for alphabet in dict.fromkeys([whole, exact]):
        for name, families in _SCHEMES.items():
            for family in families(M, alphabet.bits, delta):
                yield name, alphabet, _within(family, alphabet)
    if edition == 2 and delta > SPARSE_DELTA:
        for family in _tags(M, exact.bits, delta, shrink=False):
            yield "tags", exact, _within(family, exact)
    if edition == 2:
        yield "index", exact, _intervals(M, exact, delta)


def _within(schemes: Iterable[AddressScheme], alphabet: Alphabet) -> Iterator[AddressScheme]:
    """Each scheme, held to the addresses that the alphabet can spell."""
    for scheme in schemes:
        if scheme.prefix_bits <= alphabet.bits:
            universe = alphabet.leading_values(scheme.address_bits)
            if universe < scheme.choices.universe:
                scheme.choices = replace(scheme.choices, universe=universe)
            if universe >= scheme.M:
                yield scheme


def _first_that_fits(schemes: Iterable[AddressScheme], bits: int) -> Layout[MDSBody] | None:
    for scheme in schemes:
        body_bits = bits - scheme.prefix_bits
        if MDSBody.fits(scheme.M, body_bits, scheme.delta):
            layout = Layout.of(scheme, MDSBody(body_bits, scheme.delta))
            if layout and (layout.message_bits or not scheme.delta):
                return layout
    return None


def _address_widths(M: int, widest: int) -> range:
    return range(widest, max(ceil_log2(M), 1) - 1, -1)


def _index(M: int, bits: int, delta: int) -> Iterator[Iterable[AddressScheme]]:
    yield [Index(M, delta)]


def _intervals(M: int, alphabet: Alphabet, delta: int) -> Iterator[AddressScheme]:
    for A in _address_widths(M, min(alphabet.bits, HEAD_BITS)):
        if scheme := Intervals.longest(M, delta, A, alphabet.leading_values(A)):
            yield scheme


def _tags(M: int, bits: int, delta: int, shrink: bool = True) -> Iterator[Iterable[AddressScheme]]:
    """Keeping addresses distinct costs 0.72 M² / 2^A bits: a fifth of a bit at the widest."""
    short = shrink and delta > SPARSE_DELTA
    widths = _address_widths(M, ceil_log2(M) + 4 if short else 2 * ceil_log2(M) + 2)
    if not delta:
        yield (Untagged(M, A) for A in widths)
    elif 2 * delta < M:
        narrowest = [(A, least_width(1 << A, 2 * delta)) for A in widths]
        yield (Tags(M, delta, A, T) for A, T in narrowest)
        # Or the tag takes all that is left, which is too little for a body.
        yield (Tags(M, delta, A, bits - A) for A, T in narrowest if T <= bits - A <= 64)


def _header(M: int, bits: int, delta: int) -> Iterator[Iterable[AddressScheme]]:
    """Corollary 9's L′ = 2 log M, or as near as the strand allows."""
    widths = _address_widths(M, min(max(2 * ceil_log2(M), 1), bits))
    if not delta:
        yield (Untagged(M, A) for A in widths)
    elif delta <= MAX_DELTA:
        yield (Header(M, delta, A) for A in widths)


_SCHEMES: dict[str, Callable[[int, int, int], Iterator[Iterable[AddressScheme]]]] = {
    "index": _index,
    "tags": _tags,
    "header": _header,
}
