"""Time the best code for a channel as the number of strands grows."""

import argparse
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from setcode._plots import image_format
from setcode.bench import Sweep, sweep
from setcode.bench.failures import Progress
from setcode.bench.sweeps import STEPS
from setcode.choice.design import design
from setcode.cli._channels import add_channel_arguments, channel_of, count
from setcode.errors import ParameterError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-M", type=counts, required=True, metavar="M,M,...", help="strands, such as 1e3,1e4,1e5")
    add_channel_arguments(parser)
    add("--workers", type=int, default=1, metavar="N", help="threads (default 1)")
    add("--seed", type=int, default=0, metavar="N", help="decides the errors (default 0)")
    add("--plot", metavar="FILE", help="draw the times, as .png, .svg or .pdf")


def counts(text: str) -> list[int]:
    """Whole numbers with commas between them. argparse quotes this name."""
    parts = [part.strip() for part in text.split(",")]
    if any(part.startswith("0") and len(part) > 1 for part in parts):
        raise argparse.ArgumentTypeError("commas separate the sizes; write 1,000 as 1000 or 1e3")
    return list(map(count, parts))


def run(args: argparse.Namespace) -> None:
    channel = channel_of(args)
    if args.plot is not None:
        image_format(args.plot)
        if not os.path.isdir(folder := os.path.dirname(args.plot) or "."):
            raise ParameterError(f"cannot write {args.plot}: there is no folder {folder}")
    with _status_line() as progress:
        measured = sweep(
            lambda M: design(M, args.L, channel, q=args.q, edition=args.edition),
            args.M,
            workers=args.workers,
            seed=args.seed,
            progress=progress,
        )
    print(measured.to_json() if args.json else _described(measured))
    if args.plot is not None:
        measured.plot(args.plot)


@contextmanager
def _status_line() -> Iterator[Progress | None]:
    """One line on a terminal. A live bar would draw from a thread, and so disturb the timing."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return

    def show(text: str) -> None:
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)

    try:
        yield lambda stage, done, total: show(f"timing {stage} ({done} of {total} done)")
    finally:
        show("")


def _described(measured: Sweep) -> str:
    lines = [f"{'M':>11}  {'Encode, s':>10}  {'MB/s':>6}  {'Decode, s':>10}  {'MB/s':>6}  Code"]
    for point in measured.points:
        megabytes = point.code.message_bytes / 1e6
        times = (point.encode.seconds, point.decode.seconds)
        cells = (f"{seconds:>10.5f}  {megabytes / seconds:>6,.1f}" for seconds in times)
        lines.append(f"{point.value:>11,}  {'  '.join(cells)}  {point.code!r}")
    summary = json.loads(measured.to_json())
    for step in STEPS:
        if (slope := summary["exponents"][step]) is not None:
            stated = f"; the paper: {words}" if (words := summary["paper"][step]) else ""
            lines.append(f"{step.capitalize()} time has the exponent {slope:.2f} in M{stated}")
    return "\n".join(lines)
