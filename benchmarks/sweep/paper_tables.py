"""The paper's Tables I and II at concrete sizes, with our codes beside them."""

from benchmarks.sweep.tables import markdown

UPPER = ("existence", "construction")
# For each column: the kinds of result in it, and whether they are earlier work; None for either.
COLUMNS = {
    "Table I": {
        "Previous lower bound": (["lower"], True),
        "Improved lower bound": (["lower"], False),
        "Upper bound": (["existence"], None),
    },
    "Table II": {
        "Previous construction": (UPPER, True),
        "Improved construction": (UPPER, False),
    },
    "limited magnitudes": {
        "Lower bound": (["lower"], None),
        "Existence": (["existence"], None),
        "Construction": (["construction"], None),
    },
}
FOR_ANY_DAMAGE = ("Corollary 9", "Construction 1", "Construction 2", "Construction 3")
FOR_EVERY_STRAND = ("Corollary 11", "Corollary 12", "Lemma 24", "Construction 4")


def table(name, points):
    if name == "second edition":
        return editions(points)
    shape = "M = {M:,}, L = {L}, q = {q}; redundancy in bits.".format(**points[0])
    heading = ["(s, t, ε)", *COLUMNS[name], "setcode, measured"]
    return f"{shape}\n\n{markdown(heading, (row(name, point) for point in points))}"


def editions(points):
    def cells(point):
        proven = [b["bits"] for b in point["published"] if b["kind"] == "lower" and b["exact"]]
        first = next((c["bits"] for c in point["ours"] if not c["name"].endswith("edition 2")), 0)
        best = point["ours"][0]
        figures = (f"{bits:,.0f}" if bits else "–" for bits in (max(proven, default=0), first))
        code = best["name"].removesuffix(", edition 2")
        return [channel_of(point), str(point["q"]), *figures, f"**{best['bits']:,.0f}** ({code})"]

    heading = ["(s, t, ε)", "q", "Lower bound", "Edition 1", "Edition 2"]
    shape = "M = {M:,}, L = {L}; redundancy in bits.".format(**points[0])
    return f"{shape}\n\n{markdown(heading, map(cells, points))}"


def channel_of(point):
    s, t, eps, errors = (point["channel"][key] for key in ("s", "t", "eps", "errors"))
    return f"({s}, {'M − s' if s + t == point['M'] else t}, {eps or '•'}) {errors}"


def row(name, point):
    best, *others = point["ours"]
    family = "SubstitutionCode" if point["channel"]["eps"] else "SequenceCode"
    alike = [code for code in others if name == "Table II" and code["name"].startswith(family)]
    ours = (f"**{code['bits']:,.1f}** ({code['name']})" for code in [best, *alike])
    cells = [published(name, point, *selection) for selection in COLUMNS[name].values()]
    return [channel_of(point), *("<br>".join(entries) or "–" for entries in [*cells, ours])]


def published(name, point, kinds, earlier):
    for bound in point["published"]:
        is_earlier = bound["source"].startswith(("Lenz", "Lemma 13"))
        if bound["kind"] in kinds and earlier in (None, is_earlier) and belongs(name, point, bound):
            source = bound["source"].replace(" et al. 2020,", "").replace(" et al.", "")
            star = "\\*" * (bound["kind"] == "existence" and "construction" in kinds)
            yield f"{'' if bound['exact'] else '~'}{bound['bits']:,.0f} ({source}{star})"


def belongs(name, point, bound):
    """The tables give each channel its own results, not those for a harsher one."""
    source, channel = bound["source"], point["channel"]
    if name == "Table II" and source.endswith(("Theorem 3", "Theorem 4")):
        return False
    if channel["eps"] is None:
        return True
    if source.endswith(FOR_EVERY_STRAND):
        return channel["s"] + channel["t"] == point["M"]
    return not source.endswith(FOR_ANY_DAMAGE)
