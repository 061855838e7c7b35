"""How a `SequenceCode` divides its strands. Stored strands depend on every choice made here."""

from collections.abc import Callable, Iterable, Iterator

from setcode._counting import ceil_log2
from setcode.addresses.base import AddressScheme
from setcode.addresses.header import MAX_DELTA, Header
from setcode.addresses.index import Index
from setcode.addresses.tags import Tags, Untagged
from setcode.bodies.mds import MDSBody
from setcode.codes.layout import Layout
from setcode.kernels.reed_solomon import least_width

# Past this δ, 2δM products are too slow, and the addresses shrink so that one FFT can cover them.
SPARSE_DELTA = 2048


def best_layout(M: int, bits: int, delta: int, addresses: str) -> Layout[MDSBody] | None:
    """The layout with the most message bits; of equals, the first in `_SCHEMES`."""
    layouts = [
        layout
        for name, families in _SCHEMES.items()
        if addresses in (name, "auto")
        for family in families(M, bits, delta)
        if (layout := _first_that_fits(family, bits))
    ]
    return max(layouts, key=lambda layout: layout.message_bits, default=None)


def _first_that_fits(schemes: Iterable[AddressScheme], bits: int) -> Layout[MDSBody] | None:
    for scheme in schemes:
        body_bits = bits - scheme.prefix_bits
        if body_bits >= 0 and MDSBody.fits(scheme.M, body_bits, scheme.delta):
            layout = Layout.of(scheme, MDSBody(body_bits, scheme.delta))
            if layout and (layout.message_bits or not scheme.delta):
                return layout
    return None


def _address_widths(M: int, widest: int) -> range:
    return range(widest, max(ceil_log2(M), 1) - 1, -1)


def _index(M: int, bits: int, delta: int) -> Iterator[Iterable[AddressScheme]]:
    yield [Index(M, delta)]


def _tags(M: int, bits: int, delta: int) -> Iterator[Iterable[AddressScheme]]:
    """Keeping addresses distinct costs 0.72 M² / 2^A bits: a fifth of a bit at the widest."""
    widths = _address_widths(M, 2 * ceil_log2(M) + 2 if delta <= SPARSE_DELTA else ceil_log2(M) + 4)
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
