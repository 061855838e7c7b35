"""Our codes' redundancy beside the published formulas. Nothing here depends on the machine."""

from contextlib import suppress
from dataclasses import asdict

import setcode as sc
from setcode import Channel, bounds
from setcode.choice.design import candidates
from tests.second_edition import TARGETS

L = 200
TABLE_M = 10**6


def point(M, channel, q=2, edition=2):
    """Every code of ours that fits this channel, and every other result for it."""
    ours = [
        {"name": one.name, "bits": one.code.redundancy}
        for one in candidates(M, L, channel, q=q, edition=edition)
        if one.code
    ]
    if channel.errors == "S" and channel.eps and not channel.s and q == 2:
        with suppress(sc.ParameterError):  # the paper's own addresses, which are never the best
            code = sc.SubstitutionCode(M, L, t=channel.t, eps=channel.eps, addresses="header")
            ours.append({"name": "SubstitutionCode, header", "bits": code.redundancy})
    table = bounds.table(M, L, channel, q=q)
    published = [asdict(bound) for bound in table if not bound.source.startswith("setcode")]
    return {
        "M": M,
        "L": L,
        "q": q,
        "channel": asdict(channel),
        "ours": ours,
        "published": published,
    }


def curve(xs, at):
    """For each code and each result, its (x, bits) pairs."""
    series = {}
    for x in xs:
        found = at(x)
        for entry in found["ours"] + found["published"]:
            pairs = series.setdefault(entry.get("name") or entry["source"], [])
            pairs.append([x, round(entry["bits"], 3)])
    return series


def curves(quick):
    sizes = [round(10 ** (k / 2)) for k in range(4, 17, 6 if quick else 1)]
    return {"any damage against M": curve(sizes, lambda M: point(M, Channel(0, 1), edition=1))}


def tables(quick):
    """The rows of the paper's Tables I and II, of its section on limited magnitudes, and ours."""
    M = TABLE_M
    channels = {
        "Table I": [
            *(Channel(4, 2, errors=errors) for errors in "LSD"),
            Channel(0, 2, 2, "S"),
            Channel(0, 2, 2, "D"),
            Channel(0, 1, 2, "D"),
        ],
        "Table II": [
            Channel(1, 1),
            Channel(4, 2),
            Channel(4, M - 4, 2, "S"),
            Channel(4, M - 4, 2, "D"),
            Channel(0, 1, 2, "S"),
            Channel(0, 1, 1, "D"),
            Channel(0, 1, 2, "D"),
        ],
        "limited magnitudes": [
            Channel(0, 1, 1, "LM", 1),
            Channel(4, M - 4, 2, "LM", 1),
            Channel(4, 2, None, "LM", 1),
        ],
    }
    return {
        name: [point(M, channel, 4 if channel.errors == "LM" else 2) for channel in rows]
        for name, rows in channels.items()
    } | {"second edition": [point(M, channel, q) for channel, q, _ in TARGETS]}
