"""Say which pools a sequencer's reads hold, how well each was read, and whether it would decode."""

import argparse
import json

from setcode._plots import image_format
from setcode.cli._pools import counted, print_report
from setcode.cli._progress import progress_bars
from setcode.errors import DecodeError
from setcode.io.output import refuse_inputs
from setcode.pool.inspector.calls import inspect_files
from setcode.pool.inspector.findings import PoolFindings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("reads", nargs="+", metavar="READS", help="as for decode")
    add("--primers", nargs=2, metavar=("FWD", "REV"), help="look only at the pool that they select")
    add("--json", action="store_true", help="print JSON, with the figures behind the plot")
    add("--plot", metavar="FILE", help="draw coverage, and errors by position: .png, .svg or .pdf")


def run(args: argparse.Namespace) -> None:
    if args.plot:
        image_format(args.plot)
        refuse_inputs(args.plot, args.reads, "a file of the reads")
    with progress_bars() as progress:
        findings = inspect_files(args.reads, primers=args.primers, progress=progress)
    if args.json:
        print(json.dumps(findings.as_dict()))
    else:
        pools = counted(len(findings.pools), "pool")
        print(f"{counted(findings.reads, 'read')}, of up to {findings.longest:,} nt, hold {pools}")
        for pool in findings.pools:
            print()
            print_report("", _described(pool, needs_primers=len(findings.pools) > 1))
    if not findings.pools:
        raise DecodeError(findings.problem)
    if args.plot:
        findings.plot(args.plot)


def _described(pool: PoolFindings, *, needs_primers: bool) -> dict[str, str]:
    rates = ", ".join(f"{rate:.2%} {kind}" for kind, rate in pool.error_rates.items())
    spare = pool.strands // pool.blocks - pool.needed
    verdict = f"no: {pool.problem}"
    least = "" if pool.decodes else "at least "  # the reads of strands not rebuilt are missed
    if pool.decodes:
        verdict = (
            f"yes, with at least {pool.margin:,} of {spare:,} spare strands left in each block"
        )
        if needs_primers:
            verdict += ", given its --primers" if any(pool.primers) else ", from its own reads"
    return {
        "File": counted(pool.size, "byte"),
        "Strands": f"{pool.strands:,} of {pool.length} nt and the descriptor's, in "
        f"{counted(pool.blocks, 'block')}; a block needs {pool.needed:,}",
        "Format": f"{pool.format}, with {pool.check_bits} check bits; limits: {pool.limits}",
        "Primers": " ".join(each or "none" for each in pool.primers)
        if any(pool.primers)
        else "none seen",
        "Share": f"{least}{pool.share:.1%} of the reads",
        "Coverage": f"{least}{pool.coverage:.1f} reads a strand; "
        f"{pool.coverage_histogram[0]:.1%} of strands were not found",
        "Errors": rates,
        "Decodes": verdict,
    }
