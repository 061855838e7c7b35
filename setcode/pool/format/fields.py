"""A format 2 layout as a string of bits. Zeros at its end are left out, so rare fields go last."""

from __future__ import annotations

from setcode.pool.format.layout import ALL_GC, MIN_CHECK_BITS, Layout, Options, Salts

KEY_BITS = 20
LENGTH_BITS = 10

# Each field's width. A negative one is that of a prefix, which gives the number's bit length; the
# bits below its leading one follow.
_WIDTHS = {
    "length": LENGTH_BITS,
    "key": KEY_BITS,
    "check": 5,
    "size": -6,
    "last strand": -4,
    "spare strands": -4,
    "first salt": 5,
    "max run": -4,
    "least gc": 7,
    "least at": 7,
    "motif bytes": -4,
    "spacer": 1,
    "later segments": -3,
    "spacing": -4,
    "last salt": -3,
    "middle salt": -3,
    "least gc hundredths": -3,
    "least at hundredths": -3,
    "inner code": -3,
}


def to_bits(layout: Layout) -> str:
    options, salts = layout.options, layout.options.salts
    values = {
        "length": layout.length,
        "key": layout.key,
        "check": options.check_bits - MIN_CHECK_BITS,
        "size": layout.size,
        "last strand": layout.block_strands - 1,
        "spare strands": layout.spare_strands,
        "first salt": salts.first,
        "max run": options.max_run,
        "motif bytes": options.motif_bytes,
        "spacer": options.spacer,
        "later segments": salts.later_segments,
        "spacing": salts.spacing // 4,
        "last salt": salts.last,
        "middle salt": salts.middle,
        "inner code": 0,
    }
    values["least gc"], values["least gc hundredths"] = divmod(options.least_gc, 100)
    values["least at"], values["least at hundredths"] = divmod(ALL_GC - options.most_gc, 100)
    return "".join(_written(values[name], width) for name, width in _WIDTHS.items()).rstrip("0")


def from_bits(bits: str, record_salt_bits: int) -> Layout:
    """Raises ValueError if they describe no pool."""

    def take(width: int) -> int:
        nonlocal bits
        field, bits = bits[:width].ljust(width, "0"), bits[width:]
        return int("0" + field, 2)

    def take_sized(width: int) -> int:
        size = take(width)
        return size and 1 << size - 1 | take(size - 1)

    values = {name: take(w) if w > 0 else take_sized(-w) for name, w in _WIDTHS.items()}
    if values["inner code"]:
        raise ValueError(f"inner code {values['inner code']}, which needs a newer setcode")
    salts = Salts(
        values["first salt"],
        values["later segments"],
        4 * values["spacing"],
        values["middle salt"],
        values["last salt"],
    )
    options = Options(
        values["check"] + MIN_CHECK_BITS,
        salts,
        values["max run"],
        100 * values["least gc"] + values["least gc hundredths"],
        ALL_GC - 100 * values["least at"] - values["least at hundredths"],
        values["motif bytes"],
        values["spacer"],
        record_salt_bits,
    )
    strands = values["last strand"] + 1
    data_strands = strands - values["spare strands"]
    return Layout(
        values["length"], values["size"], strands, data_strands, values["key"], 2, options
    )


def _written(value: int, width: int) -> str:
    if width > 0:
        return f"{value:0{width}b}"
    return f"{value.bit_length():0{-width}b}" + f"{value:b}"[1:]
