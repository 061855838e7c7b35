"""Draw docs/figures/ from the results. Text is sized to be read at a README's width."""

import io
import itertools
import math

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter
from PIL import Image

from benchmarks.sweep.tables import number
from benchmarks.sweep.timing import FIT_DELTA, FIT_M, STEPS, exponent, growth

WIDTH = 9  # inches
STYLE = {
    "font.size": 10,
    "axes.titlesize": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "lines.markersize": 3.5,
}
COLORS = matplotlib.colormaps["tab10"].colors
# A stage is drawn if it takes this share of the time at one of the two largest sizes.
LEAST_SHARE = 0.1
STRANDS, BUDGET, SECONDS = "M (strands)", "δ (strands)", "time (s)"


def draw(results, folder):
    folder.mkdir(parents=True, exist_ok=True)
    colors = stage_colors(results["against_M"] + results["against_delta"])
    with matplotlib.rc_context(STYLE):
        for name, figure in {
            "scaling": scaling(results["against_M"]),
            "stages": stages(results["against_M"], STRANDS, FIT_M, colors),
            "delta": stages(results["against_delta"], BUDGET, FIT_DELTA, colors),
            "hash": hashing(results["against_n"]),
            "peers": peers(results["peers"]),
            "redundancy": any_damage(results["redundancy"]),
            "redundancy-limited": limited_damage(results["redundancy"]),
        }.items():
            save(figure, folder / f"{name}.png")


def save(figure, path):
    """With a palette, the file is a fraction of the size."""
    full = io.BytesIO()
    figure.savefig(full, dpi=120, format="png")
    image = Image.open(full).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def grid(rows, columns, height, **sharing):
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def log_log(axes, title, x_label=None, y_label=None):
    axes.set(xscale="log", yscale="log", title=title, xlabel=x_label, ylabel=y_label)
    axes.xaxis.set_minor_formatter(NullFormatter())


def column(points, *keys):
    """One value of each point, by a path of keys."""
    for key in keys:
        points = [point[key] for point in points]
    return points


def scaling(curves):
    figure, (panels,) = grid(1, 2, 5.8, sharey=True)
    handles = []
    for index, curve in enumerate(curves):
        points, style = curve["points"], {"color": COLORS[index % 10], "marker": "os"[index // 10]}
        style["linestyle"] = "--" if index >= 10 else "-"
        for axes, step in zip(panels, STEPS, strict=True):
            axes.plot(column(points, "x"), column(points, step, "seconds"), **style)
        slopes = " / ".join(f"{growth(points, step, FIT_M)[0]:.2f}" for step in STEPS)
        handles.append(Line2D([], [], label=f"{curve['name']}: {slopes}", **style))
    for axes, step, stated in zip(panels, STEPS, ("M³ log M", "M³"), strict=True):
        log_log(axes, step.capitalize(), STRANDS, SECONDS if step == "encode" else None)
        axes.set_ylim(axes.get_ylim())
        low, xs = axes.get_ylim()[0], [100, 10**4]
        cubic = [
            100 * low * (x / 100) ** 3 * (math.log(x, 100) if "log" in stated else 1) for x in xs
        ]
        axes.plot(xs, cubic, ":", color="black", label=f"slope of the paper's O({stated})")
        axes.legend(loc="lower right")
    title = "Fitted exponent of M from 10⁴ on, encode / decode"
    figure.legend(handles=handles, loc="outside lower center", ncols=3, title=title, fontsize=8.5)
    return figure


def main_stages(points, step):
    timings = column(points[-2:], step)
    shares = ((name, part / t["seconds"]) for t in timings for name, part in t["stages"].items())
    return sorted({name for name, share in shares if share >= LEAST_SHARE})


def stage_colors(curves):
    names = {name for c in curves for step in STEPS for name in main_stages(c["points"], step)}
    palette = itertools.cycle([*COLORS, "gold", "navy", "lime", "magenta"])
    return dict(zip(sorted(names), palette, strict=False))


def stages(curves, x_label, span, colors):
    """A pair of panels for each construction, two pairs to a row."""
    rows = -(-len(curves) // 2)
    figure, panels = grid(rows, 4, 2.1 * rows + 0.6, sharex=True, sharey="row")
    unused, drawn = iter(panels.flat), set()
    total = {"color": "black", "marker": "o", "linewidth": 0.8}
    for curve, step in itertools.product(curves, STEPS):
        axes, points = next(unused), curve["points"]
        xs = column(points, "x")
        axes.plot(xs, column(points, step, "seconds"), **total)
        for name in main_stages(points, step):
            seconds = [stage.get(name, math.nan) for stage in column(points, step, "stages")]
            axes.plot(xs, seconds, color=colors[name])
            drawn.add(name)
        title = f"{step}, exponent {growth(points, step, span)[0]:.2f}"
        if (stated := curve["paper"][STEPS.index(step)]) != "–":
            title += f"\npaper: {stated}"
        log_log(axes, None, x_label, SECONDS if axes.get_subplotspec().is_first_col() else None)
        axes.set_title(f"{curve['name']}\n{title}", fontsize=9)
        axes.tick_params(labelbottom=True)
    for axes in panels[:, 0]:
        axes.set_ylim(bottom=3e-5)
    for axes in unused:
        axes.set_visible(False)
    lines = [Line2D([], [], color=colors[name], label=name) for name in sorted(drawn)]
    handles = [Line2D([], [], label="total", **total), *lines]
    figure.legend(handles=handles, loc="outside upper center", ncols=7)
    return figure


def hashing(curves):
    figure, ((left, right),) = grid(1, 2, 5, sharey=True)
    for curve, color in zip(curves, COLORS, strict=False):
        eps = curve["eps"]
        for axes, key, style, label in (
            (left, "hash", "o-", "ε = {eps}: exponent {slope:.1f} (paper: {hash})"),
            (left, "literal", "s:", "ε = {eps}, literal enumeration: exponent {slope:.1f}"),
            (right, "recover", "o-", "ε = {eps}: exponent {slope:.1f} (paper: {recover})"),
        ):
            if points := [point for point in curve["points"] if key in point]:
                xs, ys = column(points, "x"), column(points, key)
                powers = {"slope": exponent(xs, ys), "hash": 2 * eps + 1, "recover": eps + 1}
                axes.plot(xs, ys, style, color=color, label=label.format(eps=eps, **powers))
    log_log(left, "Hash a word", "n (bits)", "time for one word (s)")
    log_log(right, "Recover it from ε deletions", "n (bits)")
    for axes in (left, right):
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18))
    return figure


def peers(rows):
    figure, (panels,) = grid(1, 3, 6.5, sharey=True)
    jobs = list(dict.fromkeys(column(rows, "job")))
    places = [index + 1.3 * jobs.index(row["job"]) for index, row in enumerate(rows)]
    colors = [COLORS[0] if row["name"].startswith("setcode") else "0.65" for row in rows]
    for axes, step in zip(panels, (*STEPS, "memory"), strict=True):
        if step == "memory":
            values, label = [row["peak_bytes"] / 1e6 for row in rows], "peak of the process (MB)"
        else:
            values = [row["message_bytes"] / row[step] / 1e6 for row in rows]
            label = "message throughput (MB/s)"
            axes.set_xscale("log")
        axes.bar_label(axes.barh(places, values, color=colors), fmt=number, padding=2, fontsize=9)
        axes.set(title=step.capitalize(), xlabel=label)
        axes.margins(x=0.3)
        axes.grid(False, axis="y")
    headings = [places[column(rows, "job").index(job)] - 1 for job in jobs]
    panels[0].set_yticks([*headings, *places], [*jobs, *column(rows, "name")])
    for label in panels[0].get_yticklabels()[: len(jobs)]:
        label.set_fontweight("bold")
    panels[0].invert_yaxis()
    for axes in panels:
        axes.tick_params(left=False)
    return figure


def plot_redundancy(axes, series, styles, floor=None):
    """Ours solid, lower bounds a grey band, other results broken. `floor` is subtracted."""
    for name, style in styles.items():
        pairs = [(x, bits - floor[x] if floor else bits) for x, bits in series.get(name, [])]
        if pairs and not (floor and series[name] == [list(pair) for pair in floor.items()]):
            axes.plot(*zip(*pairs, strict=True), **style)


def ours(label, index):
    return {"label": f"setcode: {label}", "color": COLORS[index], "marker": "o"}


def published(label, index):
    return {"label": label, "color": COLORS[index], "linestyle": "--"}


def lower(label):
    return {"label": f"lower bound: {label}", "color": "0.7", "zorder": 1, "linewidth": 7}


def any_damage(curves):
    styles = {
        "SequenceCode, tags": ours("tags", 0),
        "SequenceCode, header": ours("header (Theorem 8)", 1),
        "SequenceCode, index": ours("index", 2),
        "Corollary 9": published("Corollary 9, leading terms", 3),
        "Lenz et al. 2020, Construction 1": published("Lenz et al., Construction 1", 4),
        "Lenz et al. 2020, Construction 3": published("Lenz et al., Construction 3", 5),
        "Corollary 5": lower("Corollary 5"),
    }
    figure, panels = grid(2, 2, 6.4, sharex="col")
    for (total, excess), key, title, x_label in zip(
        panels.T,
        ("any damage against M", "any damage against δ"),
        ("δ = 2, L = 200", "M = 10⁶, L = 200"),
        (STRANDS, BUDGET),
        strict=True,
    ):
        plot_redundancy(total, curves[key], styles)
        plot_redundancy(excess, curves[key], styles, dict(curves[key]["Corollary 5"]))
        log_log(total, f"Any damage, {title}", None, "redundancy (bits)")
        log_log(excess, None, x_label, "above the lower bound (bits)")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def limited_damage(curves):
    substitutions = {
        "SubstitutionCode": ours("SubstitutionCode", 0),
        "SubstitutionCode, header": ours("the same, header", 1),
        "SequenceCode, tags": ours("SequenceCode", 2),
        "Corollary 17": published("Corollary 17", 3),
        "Lenz et al. 2019, Theorem 2": published("Lenz et al. 2019", 4),
        "Lenz et al. 2020, Theorem 3": published("Lenz et al., existence", 5),
        "Lemma 13": lower("Lemma 13, inexact"),
    }
    deletions = {
        "DeletionCode": ours("DeletionCode", 0),
        "SequenceCode, tags": ours("SequenceCode", 2),
        "Theorem 14": published("Theorem 14", 3),
        "Lenz et al. 2020, Theorem 4": published("Lenz et al., existence", 5),
        "Lemma 13": lower("Lemma 13, inexact"),
    }
    magnitudes = {
        "LimitedMagnitudeCode": ours("LimitedMagnitudeCode", 0),
        "SequenceCode, tags": ours("SequenceCode", 2),
        "Corollary 23": published("Corollary 23", 3),
        "Lemma 18": published("Lemma 18, existence", 5),
        "Lemma 20": lower("Lemma 20, inexact"),
    }

    def concatenated(inner, corollary):
        return {
            f"ConcatenatedCode, {inner}": ours(f"over {inner}", 0),
            corollary: published(corollary, 3),
            "Lenz et al. 2020, Construction 4": published("Lenz et al., Construction 4", 4),
        }

    plots = [
        ("substitutions against M", "2 substitutions in one strand", substitutions),
        ("substitutions against t", "2 substitutions in t strands, M = 10⁶", substitutions),
        ("deletions against M", "2 deletions in one strand", deletions),
        ("magnitudes against M", "One error of +1 in one strand, q = 4", magnitudes),
        (
            "all substituted against M",
            "2 lost, 2 substitutions in each of the rest",
            concatenated("BCH", "Corollary 11"),
        ),
        (
            "all shortened against M",
            "2 lost, 2 deletions in each of the rest",
            concatenated("IndelCode", "Corollary 12"),
        ),
    ]
    figure, panels = grid(3, 2, 11.5)
    for axes, (key, title, styles) in zip(panels.flat, plots, strict=True):
        series, y_label = curves[key], "redundancy (bits)"
        if key.startswith("all"):
            series = {name: [[M, bits / M] for M, bits in pairs] for name, pairs in series.items()}
            y_label = "redundancy (bits a strand)"
        plot_redundancy(axes, series, styles)
        log_log(axes, title, "t = δ/2 (strands)" if key.endswith(" t") else STRANDS, y_label)
        if key.startswith(("all", "deletions", "magnitudes")):
            axes.set_yscale("linear")
            axes.set_ylim(bottom=0)
        if key == "substitutions against M":  # Lenz et al. 2019 is linear in M, and leaves the plot
            axes.set_ylim(10, 3000)
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.45, -0.22), ncols=2, fontsize=8, columnspacing=1
        )
    figure.suptitle("Limited damage, L = 200")
    return figure
