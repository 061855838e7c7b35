"""Measure, store the results as JSON, and redraw the figures and tables from that JSON alone."""

import argparse
import json
from time import perf_counter

from benchmarks import machine
from benchmarks.sweep import figures, pages, peers, redundancy, speed

PARTS = {
    "against_M": speed.against_M,
    "against_delta": speed.against_delta,
    "against_n": speed.against_n,
    "peers": peers.measure,
    "redundancy": redundancy.curves,
    "tables": redundancy.tables,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sweep", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="small sizes, and all output in build/bench")
    add("--only", nargs="*", choices=[*PARTS, "none"], help="measure only these, then redraw")
    args = parser.parse_args()
    folder = pages.ROOT / "build/bench" if args.quick else pages.RESULTS
    folder.mkdir(parents=True, exist_ok=True)

    for name, part in PARTS.items():
        path = folder / f"{name}.json"
        if args.only is None or name in args.only or not path.exists():
            start = perf_counter()
            results = json.loads(json.dumps(part(args.quick)), parse_float=rounded)
            stored = {"machine": machine.describe(), "results": results}
            path.write_text(json.dumps(stored, ensure_ascii=False) + "\n", "utf-8")
            print(f"{name}: {perf_counter() - start:.0f} s", flush=True)

    results, ran_on = pages.load(folder)
    figures.draw(results, folder if args.quick else pages.ROOT / "docs/figures")
    for path, text in pages.filled(pages.sections(results, ran_on)):
        (folder / path.name if args.quick else path).write_text(text, "utf-8")
    if not args.quick:
        missed = (
            line for line in pages.REPORT.read_text("utf-8").splitlines() if "**missed**" in line
        )
        print(*missed, f"Every result is in {pages.REPORT.relative_to(pages.ROOT)}", sep="\n")


def rounded(text):
    """Five digits are enough for a time. A count of bits keeps three decimals, however large."""
    number = float(text)
    return round(number, 3) if abs(number) > 100 else float(f"{number:.5g}")


if __name__ == "__main__":
    main()
