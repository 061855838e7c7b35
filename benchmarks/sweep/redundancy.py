"""Our codes' redundancy beside the published formulas. Nothing here depends on the machine."""

from contextlib import suppress
from dataclasses import asdict

import setcode as sc
from setcode import Channel, bounds
from setcode.choice.design import candidates

L = 200
TABLE_M = 10**6


def point(M, channel, q=2):
    """Every code of ours that fits this channel, and every published result for it."""
    ours = [
        {"name": one.name, "bits": one.code.redundancy}
        for one in candidates(M, L, channel, q=q)
        if one.code
    ]
    if channel.errors == "S" and channel.eps and not channel.s:
        with suppress(sc.ParameterError):  # the paper's own addresses, which are never the best
            code = sc.SubstitutionCode(M, L, t=channel.t, eps=channel.eps, addresses="header")
            ours.append({"name": "SubstitutionCode, header", "bits": code.redundancy})
    published = [asdict(bound) for bound in bounds.table(M, L, channel, q=q)]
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
    M = TABLE_M
    sizes = [round(10 ** (k / 2)) for k in range(4, 17, 6 if quick else 1)]
    budgets = [1, 2, 3, *(2**k for k in range(2, 19, 8 if quick else 1))]
    few = [t for t in budgets if t <= 512]
    return {
        "any damage against M": curve(sizes, lambda M: point(M, Channel(0, 1))),
        "any damage against δ": curve(budgets, lambda delta: point(M, Channel(delta))),
        "substitutions against M": curve(sizes, lambda M: point(M, Channel(0, 1, 2, "S"))),
        "substitutions against t": curve(few, lambda t: point(M, Channel(0, t, 2, "S"))),
        "deletions against M": curve(sizes, lambda M: point(M, Channel(0, 1, 2, "D"))),
        "magnitudes against M": curve(sizes, lambda M: point(M, Channel(0, 1, 1, "LM", 1), 4)),
        "all substituted against M": curve(sizes, lambda M: point(M, Channel(2, M, 2, "S"))),
        "all shortened against M": curve(sizes, lambda M: point(M, Channel(2, M, 2, "D"))),
    }


def tables(quick):
    """The rows of the paper's Tables I and II, and of its section on limited magnitudes."""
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
    }
