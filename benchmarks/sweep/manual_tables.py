"""The short tables of the README and the manual, picked from the stored results."""

import math
import re

from benchmarks.sweep.tables import all_rows, duration, markdown, number
from setcode import Channel, SequenceCode, bounds
from setcode.bench.sweeps import STEPS

IN_THE_MANUAL = [
    "Sequence, tags",
    "Sequence, index",
    "Sequence, q = 3, edition 2",
    "Substitution, with a loss",
    "Deletion, 8 strands",
    "Limited magnitude",
    "Concatenated, BCH",
    "Concatenated, edit",
    "Enzymatic, concatenated",
]


def _value(files, start):
    """Of the row whose name starts so; not a number if its test was skipped."""
    return next(
        (row["value"] for row in all_rows(files) if row["what"].startswith(start)), math.nan
    )


def replays(files):
    facts = {
        "illumina-best-cov10": ["0.08 / 0.03 / 0.00", "3.0%", "10 of 10"],
        "illumina-worst-cov50": ["1.04 / 0.49 / 0.11", "1.7%", "10 of 10"],
        "illumina-worst-cov10": ["1.04 / 0.49 / 0.10", "3.6%", "5 of 10"],
        "nanopore": ["1.30 / 1.98 / 0.98", "–", "–"],
    }
    rows = (
        [f"`{name}`", *known, f"**{_value(files, f'pool: highest density, {name}'):.2f}**"]
        for name, known in facts.items()
    )
    heading = ["Replay", "Substituted / deleted / inserted, %", "Never read", "DNA-RS at 1.50"]
    return markdown([*heading, "Our bits/nt"], rows)


def terabyte(files):
    scale = 10**12 / (20 * 10**6)

    def hours(start):
        return number(_value(files, f"cluster: {start}") * scale / 3600)

    reads = number(_value(files, "cluster: decode 20 MB, FASTQ") * scale / 10**6)
    rows = [
        ["Encode", hours("encode 20 MB on one worker")],
        [f"Read and bin {reads} TB of FASTQ", hours("decode 20 MB on one worker, reading")],
        ["Decode the blocks", hours("decode 20 MB on one worker, decoding")],
        ["Plan and verify, in the command", hours("decode 20 MB, CPU time of the caller")],
    ]
    return markdown(["For 10^12 bytes", "Core-hours, estimated"], rows)


def at_a_million(curves):
    def cells(name):
        last = next(curve for curve in curves if curve["name"] == name)["points"][-1]
        code = last["code"].replace(f"M={last['M']}, ", "")
        return [f"`{code}`", *(duration(last[step]["seconds"]) for step in STEPS)]

    return markdown(["Code", "Encode", "Decode"], map(cells, IN_THE_MANUAL))


def _grid(files, pattern):
    """The values of the rows whose names match, by the pattern's two groups."""
    grid = {}
    for row in all_rows(files):
        if match := re.fullmatch(pattern, row["what"]):
            grid.setdefault(match[1], {})[match[2]] = row["value"]
    return grid


def limits(files):
    grid = _grid(files, r"(.*), over format 1: (more strands|time to encode)")
    rows = (
        [name if " nt" in name else f"150 nt, {name}", f"{strands:.1f}%", f"{seconds:.1f}×"]
        for name, costs in grid.items()
        for strands, seconds in [costs.values()]
    )
    return markdown(["Limits", "More strands", "Time to encode"], rows)


def checks(files):
    grid = _grid(files, r"density by check, (.*): (\d+ bits)")
    rows = ([name, *(f"{x:.2f}" for x in by_width.values())] for name, by_width in grid.items())
    return markdown(["Reads", *next(iter(grid.values()), [])], rows)


def leopard(files):
    grid = _grid(files, r"([\d,]+ \+ [\d,]+ rows of [\d,]+ bytes): (encode|decode)")
    rows = ([shape, *(f"{x:.2f}×" for x in steps.values())] for shape, steps in grid.items())
    return markdown(["Data + checks", "Encode", "Decode"], rows)


def headlines(results):
    files, code = results["targets"], SequenceCode(10**6, 200, s=4, t=2)
    tags = next(curve for curve in results["against_M"] if curve["name"] == "Sequence, tags")
    encode, decode = (duration(tags["points"][-1][step]["seconds"]) for step in STEPS)
    swept = [row for row in all_rows(files) if "point" in row]
    worst = [max(row["value"] for row in swept if row["point"][1] == step) for step in STEPS]
    bound = bounds.lower(code.M, code.L, Channel(4, 2)).bits
    densities = [
        r["value"] for r in all_rows(files) if r["what"].startswith("pool: highest density")
    ]
    seconds, peak = (_value(files, f"pool: 300 MB there and back, {x}") for x in ("two", "peak"))
    rows = [
        [
            "10^6 strands of 200 bits, 4 lost and 2 damaged",
            f"{encode} to encode, {decode} to decode",
        ],
        ["its redundancy", f"{code.redundancy:,.0f} bits, against a lower bound of {bound:,.0f}"],
        [
            "any budget up to 10^5 strands",
            "at most {:.1f} sorts to encode, {:.1f} to decode".format(*worst),
        ],
        [
            "a file, on replays of real Illumina and nanopore errors",
            f"decodes at {min(densities, default=math.nan):.2f} to "
            f"{max(densities, default=math.nan):.2f} bits a nucleotide",
        ],
        ["a 300 MB file, there and back on two cores", f"{seconds:.0f} s, in {peak:.0f} MiB"],
    ]
    return markdown(["Job", "Result"], rows)
