"""The stored targets: for each benchmark file, the rows that each of its tests reported."""

import json


def merge(path, measured, collected):
    """Replace what was measured again, and keep the rest.

    `collected` has, for each file that still exists, the names of its tests; None if unknown.
    """
    stored = json.loads(path.read_text("utf-8")) if path.exists() else {}
    merged = {}
    for file, names in sorted(collected.items()):
        old, new = stored.get(file, {}), measured.get(file, {})
        again = new.get("tests", {})
        before = {name: r for name, r in old.get("tests", {}).items() if not names or name in names}
        # A whole file takes the order in which it ran; a single test keeps its place.
        tests = again if before.keys() <= again.keys() else before | again
        if tests := {name: rows for name, rows in tests.items() if rows}:
            merged[file] = old | new | {"tests": tests}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(merged, indent=1, ensure_ascii=False) + "\n", "utf-8")
