"""The stored targets: for each benchmark file, the rows that each of its tests reported."""

import json


def merge(path, measured, collected):
    """Replace what was measured again, and keep the rest.

    `collected` has, for each file that still exists, its tests in order; None if they are unknown.
    """
    stored = json.loads(path.read_text("utf-8")) if path.exists() else {}
    merged = {}
    for file, names in sorted(collected.items()):
        old, new = stored.get(file, {}), measured.get(file, {})
        tests = old.get("tests", {}) | new.get("tests", {})
        if tests := {name: tests[name] for name in names or tests if tests.get(name)}:
            merged[file] = old | new | {"tests": tests}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(merged, indent=1, ensure_ascii=False) + "\n", "utf-8")
