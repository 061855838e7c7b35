"""The timings, as Markdown tables."""

from setcode.bench import exponent
from setcode.bench.sweeps import STEPS

MAX_EXPONENT = 1.2
# Below these values fixed costs hide the growth.
FIT_FROM_M, FIT_FROM_DELTA = 10**4, 32
# A peer wins by this factor or more; anything less is within the noise.
MARGIN = 1.1
FITTED = [
    "Construction",
    "Fitted over",
    "Encode",
    "Exponent",
    "Paper",
    "Decode",
    "Exponent",
    "Paper",
]


def markdown(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def number(value):
    """Three significant digits, or all of the whole ones."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.3g}"


def duration(seconds):
    units = (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))
    unit, size = next((pair for pair in units if seconds >= 0.9995 * pair[1]), units[-1])
    return f"{number(seconds / size)} {unit}"


def machines(ran_on):
    """A row for each different machine, with the results that came from it."""
    groups = {}
    for name, facts in ran_on.items():
        key = facts["cpu"], facts["cores"], f"`{facts['cpu_path']}`", facts["software"]
        groups.setdefault(key, []).append(name)
    rows = (
        [
            *key,
            max(ran_on[name]["load"] for name in names),
            f"{max(ran_on[name]['stolen'] for name in names):.0%}",
            ", ".join(names) if len(groups) > 1 else "all",
        ]
        for key, names in groups.items()
    )
    heads = ["CPU", "Cores", "CPU path", "Software", "Highest load", "Time stolen", "Results"]
    return markdown(heads, rows)


def targets(files):
    def cells(row):
        verdict = row["target"] + ("" if row["met"] else ", **missed**")
        near_a_count = row["unit"].startswith("bits") and row["value"] >= 99.95
        value = f"{row['value']:,.1f}".removesuffix(".0") if near_a_count else number(row["value"])
        return [row["what"], f"{value} {row['unit']}", verdict]

    parts, held = [], []
    for file, record in files.items():
        rows = [row for test in record["tests"].values() for row in test]
        held += [row["met"] for row in rows if row["target"]]
        sort = record.get("sort_seconds")
        parts += [
            f"### {file}",
            record["about"] + (f" A sort took {duration(sort)}." if sort else ""),
            markdown(["What", "Measured", "Target"], map(cells, rows)),
        ]
    return "\n\n".join([f"Targets met: {sum(held)} of {len(held)}.", *parts])


def all_rows(files):
    return [row for record in files.values() for test in record["tests"].values() for row in test]


def fitted_row(curve, first, limit=float("inf")):
    """A sweep with too few points from `first` on is fitted on its last three."""
    points = [point for point in curve["points"] if point["value"] >= first]
    points = points if len(points) >= 3 else curve["points"][-3:]
    values, cells = [point["value"] for point in points], []
    for step in STEPS:
        slope = exponent(values, [point[step]["seconds"] for point in points])
        small, large = points[0][step]["stages"], points[-1][step]["stages"]
        _, stage = max((seconds - small.get(name, 0), name) for name, seconds in large.items())
        verdict = f"{slope:.2f}" if slope <= limit else f"{slope:.2f}, **missed** in {stage}"
        cells += [duration(points[-1][step]["seconds"]), verdict, curve["paper"][step] or "–"]
    return [curve["name"], f"{values[0]:,} to {values[-1]:,}", *cells]


def against_M(curves):
    return markdown(FITTED, (fitted_row(curve, FIT_FROM_M, MAX_EXPONENT) for curve in curves))


def against_delta(curves):
    rows = (fitted_row(curve, FIT_FROM_DELTA) for curve in curves)
    return f"M = {curves[0]['points'][0]['M']:,}.\n\n{markdown(FITTED, rows)}"


def by_stage(curves):
    def stages(timing):
        ranked = sorted(timing["stages"].items(), key=lambda pair: -pair[1])
        shown = (pair for pair in ranked if pair[1] >= 0.01 * timing["seconds"])
        return ", ".join(f"{name} {number(1e3 * seconds)}" for name, seconds in shown)

    largest = (curve["points"][-1] for curve in curves)
    rows = ([f"`{last['code']}`", *(stages(last[step]) for step in STEPS)] for last in largest)
    return markdown(["Code", "Encode, ms", "Decode, ms"], rows)


def against_n(curves):
    rows = []
    for curve in curves:
        eps, points = curve["eps"], curve["points"]
        row = [eps, f"{points[0]['n']:,} to {points[-1]['n']:,}"]
        for key, stated in (("hash", 2 * eps + 1), ("recover", eps + 1)):
            slope = exponent([p["n"] for p in points], [p[key] for p in points])
            row += [duration(points[-1][key]), f"{slope:.1f}", stated]
        gains = [
            f"{number(p['literal'] / p['hash'])}× at n = {p['n']}" for p in points if "literal" in p
        ]
        rows.append([*row, *(gains[-1:] or ["–"])])
    heading = ["ε", "n", "Hash", "Exponent", "Paper", "Recover", "Exponent", "Paper"]
    return markdown([*heading, "Faster than enumerating"], rows)


def peers(rows):
    def speed(row, step):
        return row["message_bytes"] / row[step] / 1e6

    merits = {
        "encoding": lambda row: speed(row, "encode"),
        "decoding": lambda row: speed(row, "decode"),
        "memory": lambda row: 1 / row["peak_bytes"],
    }

    def wins(row, ours):
        for own in ours:
            won = [what for what, merit in merits.items() if merit(row) >= MARGIN * merit(own)]
            if won:
                yield f"{own['name'].removeprefix('setcode, ')}: {', '.join(won)}"

    def cells(row):
        ours = [r for r in rows if r["job"] == row["job"] and r["name"].startswith("setcode")]
        return [
            row["job"] if row is ours[0] else "",
            f"{row['name']} {row['version']}".strip(),
            f"{row['message_bytes']:,}",
            *(number(speed(row, step)) for step in STEPS),
            f"{row['peak_bytes'] / 1e6:.0f}",
            "" if row in ours else "; ".join(wins(row, ours)) or "–",
        ]

    heading = ["Job", "Library", "Message, bytes", "Encode, MB/s", "Decode, MB/s", "Peak, MB"]
    return markdown([*heading, "The peer beats"], map(cells, rows))
