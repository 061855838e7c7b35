"""Put the stored results into Markdown pages.

A page takes a table by holding the marks `<!-- measured: NAME -->` and `<!-- end -->`. What lies
between them is replaced, and the prose around them is left alone.
"""

import json
import re
from pathlib import Path

from benchmarks.sweep import manual_tables, paper_tables, tables

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "benchmarks/results"
REPORT = RESULTS / "README.md"
MARKS = re.compile(r"^<!-- measured: (.+?) -->\n.*?^<!-- end -->", re.DOTALL | re.MULTILINE)


def load(folder):
    """(the results by part, the machine by part or benchmark file)."""
    stored = {p.stem: json.loads(p.read_text("utf-8")) for p in sorted(folder.glob("*.json"))}
    files = stored.pop("targets", {})
    results = {name: part["results"] for name, part in stored.items()} | {"targets": files}
    return results, {name: part["machine"] for name, part in (stored | files).items()}


def sections(results, ran_on):
    return {
        "machine": tables.machines(ran_on),
        "targets": tables.targets(results["targets"]),
        "a million strands": manual_tables.at_a_million(results["against_M"]),
        "replays": manual_tables.replays(results["targets"]),
        "a terabyte": manual_tables.terabyte(results["targets"]),
        "limits": manual_tables.limits(results["targets"]),
        "checks": manual_tables.checks(results["targets"]),
        "leopard": manual_tables.leopard(results["targets"]),
        "headlines": manual_tables.headlines(results),
        "time against M": tables.against_M(results["against_M"]),
        "time by stage": tables.by_stage(results["against_M"]),
        "time against δ": tables.against_delta(results["against_delta"]),
        "deletion hash": tables.against_n(results["against_n"]),
        "peers": tables.peers(results["peers"]),
        **{name: paper_tables.table(name, rows) for name, rows in results["tables"].items()},
    }


def filled(sections):
    """For each page with marks, its path and its text with these sections in it."""

    def replacement(match):
        return f"<!-- measured: {match[1]} -->\n\n{sections[match[1]]}\n\n<!-- end -->"

    for path in [ROOT / "README.md", REPORT, *sorted(ROOT.glob("docs/**/*.md"))]:
        text, count = MARKS.subn(replacement, path.read_text("utf-8"))
        if count:
            yield path, text
