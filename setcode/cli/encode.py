"""Store a file in a pool of DNA strands."""

import argparse

from setcode.cli._executors import open_executor
from setcode.cli._pools import add_shared_arguments, counted, print_report
from setcode.cli._progress import progress_bars
from setcode.pool.encoder.calls import encode_file
from setcode.pool.encoder.request import DEFAULT_LENGTH, DEFAULT_LOSS
from setcode.pool.encoder.summary import Summary
from setcode.pool.format.layout import (
    CHECK_BITS,
    MAX_CHECK_BITS,
    MAX_LENGTH,
    MIN_CHECK_BITS,
    MIN_LENGTH,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="any file; - for standard input")
    add(
        "-o",
        "--output",
        required=True,
        metavar="POOL",
        help="FASTA, or by its extension .txt, .csv, .tsv, .xlsx or .fastq, then any .gz or .zst;"
        " a * becomes a part's number; - for standard output",
    )
    add(
        "--length",
        type=int,
        default=DEFAULT_LENGTH,
        metavar="NT",
        help=f"of a strand without primers, {MIN_LENGTH} to {MAX_LENGTH} (default %(default)s)",
    )
    protection = parser.add_mutually_exclusive_group().add_argument
    protection(
        "--loss",
        type=float,
        default=DEFAULT_LOSS,
        metavar="FRACTION",
        help="the share of strands that may vanish (default %(default)s)",
    )
    protection(
        "--strands", type=int, metavar="N", help="the pool's size; all that is spare is protection"
    )
    add_shared_arguments(parser, "both 5' to 3'; a strand ends with REV's reverse complement")
    limit = parser.add_argument_group(
        "limits and check", "Every strand keeps to the limits. Any of these makes a format 2 pool."
    ).add_argument
    limit("--max-run", type=int, metavar="N", help="the most equal bases in a row")
    limit(
        "--gc",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="percent of G and C, without primers, ends included",
    )
    limit(
        "--avoid",
        nargs="+",
        action="extend",
        metavar="MOTIF",
        help="on both strands of the helix; IUPAC letters are allowed",
    )
    limit(
        "--check",
        type=int,
        metavar="BITS",
        help=f"of each strand's checksum, {MIN_CHECK_BITS} to {MAX_CHECK_BITS} "
        f"(default {CHECK_BITS}); fewer hold more data, and need more reads",
    )


def run(args: argparse.Namespace) -> None:
    with open_executor(args) as executor, progress_bars() as progress:
        summary = encode_file(
            args.file,
            args.output,
            length=args.length,
            loss=args.loss,
            strands=args.strands,
            primers=args.primers,
            max_run=args.max_run,
            gc=args.gc,
            avoid=args.avoid,
            check=args.check,
            executor=executor,
            shared_files=args.shared_files,
            force=args.force,
            progress=progress,
        )
    print_report(args.output, _described(summary, args))


def _described(summary: Summary, args: argparse.Namespace) -> dict[str, str]:
    length, density = f"{summary.length} nt", f"{summary.bits_per_nucleotide:.3f} bits/nt"
    gc = f"{summary.least_gc:.0%} to {summary.most_gc:.0%}"
    if summary.length > args.length:
        without_primers = summary.bits_per_nucleotide * summary.length / args.length
        length += " with primers"
        density += f", or {without_primers:.3f} without primers"
    if summary.gc_without_primers:
        gc = "{:.1%} to {:.1%}".format(*summary.gc_without_primers)
        gc += " without primers" * (summary.length > args.length)
    parts = f" in {counted(len(summary.parts), 'part')}" if summary.parts else ""
    rows = {
        "Wrote": f"{args.output}{parts}, which holds {counted(summary.size, 'byte')}",
        "Strands": f"{summary.strands:,} of {length}, in {counted(summary.blocks, 'block')}",
        "Density": density,
        "Tolerated loss": f"{100 * summary.loss:g}% of the strands, at random",
        "GC content": gc,
        "Longest run": f"{summary.longest_run} nt",
    }
    if summary.limits:
        rows["Limits met"] = str(summary.limits)
        rows["Their cost"] = (
            f"{counted(summary.salt_bits, 'bit')} of salt a strand, {summary.cost:.1%} more strands"
        )
    if summary.version > 1:
        rows["Format"] = f"{summary.version}, with a check of {summary.check_bits} bits a strand"
    return rows
