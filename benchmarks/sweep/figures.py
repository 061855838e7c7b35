"""Draw docs/figures/ from the results. Each makes one point, in text sized for a README."""

import matplotlib

from benchmarks.sweep.tables import all_rows
from setcode._plots import new_figure, save_figure

SIZE = 7, 3.9  # inches
STYLE = {"font.size": 11, "axes.titlesize": 12, "legend.frameon": False, "lines.markersize": 4}
MIXES = {"lost": "all lost", "half": "half and half", "damaged": "all damaged"}


def draw(results, folder):
    folder.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context(STYLE):
        save_figure(scaling(results["against_M"]), folder / "scaling.png")
        save_figure(budgets(results["targets"]), folder / "budgets.png")
        save_figure(redundancy(results["redundancy"]), folder / "redundancy.png")


def scaling(curves):
    figure = new_figure(*SIZE)
    axes = figure.subplots()
    points = next(curve for curve in curves if curve["name"] == "Sequence, tags")["points"]
    sizes = [point["M"] for point in points]
    for step in "encode", "decode":
        axes.plot(sizes, [point[step]["seconds"] for point in points], "o-", label=step)
    start = points[0]["decode"]["seconds"]
    cubic = [start * (M / sizes[0]) ** 3 for M in sizes]
    axes.plot(sizes, cubic, "k:", label="the paper's M³, from the same start")
    axes.set(xscale="log", yscale="log", ylim=(start / 3, 30), xlabel="strands, M")
    axes.set(ylabel="seconds", title="Time is linear in the number of strands")
    axes.legend(loc="upper right")
    return figure


def budgets(files):
    figure = new_figure(*SIZE)
    panels = figure.subplots(1, 2, sharey=True)
    rows = [row for row in all_rows(files) if "point" in row]
    titles = {"encode": "Encode, at any mix", "decode": "Decode"}
    for axes, (step, title) in zip(panels, titles.items(), strict=True):
        for mix, label in MIXES.items():
            pairs = sorted(
                (r["point"][2], r["value"]) for r in rows if r["point"][:2] == [mix, step]
            )
            if pairs:
                axes.plot(*zip(*pairs, strict=True), "o-", label=label)
        axes.set(xscale="log", xlabel="budget, δ = s + 2t", title=title)
    panels[0].set(ylabel="time, in sorts", ylim=(0, None))
    panels[1].legend(loc="upper left")
    figure.suptitle("A million strands: 10⁵ times the budget costs a few sorts more")
    return figure


def redundancy(curves):
    figure = new_figure(*SIZE)
    axes, series = figure.subplots(), curves["any damage against M"]
    floor = dict(series["Corollary 5"])
    for name, label, style in (
        ("SequenceCode, index", "numbered strands", "o-C2"),
        ("SequenceCode, header", "the paper's header", "o-C1"),
        ("SequenceCode, tags", "our tags", "o-C0"),
    ):
        axes.plot(
            *zip(*((M, bits - floor[M]) for M, bits in series[name]), strict=True),
            style,
            label=label,
        )
    axes.set(xscale="log", yscale="log", xlabel="strands, M (L = 200, one damaged)")
    axes.set(ylabel="bits above the lower bound", title="Tags stay a few bits above the bound")
    axes.legend()
    return figure
