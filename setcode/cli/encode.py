"""Store a file in a pool of DNA strands."""

import argparse
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import BinaryIO

from setcode.cli._executors import open_executor
from setcode.cli._pools import add_shared_arguments, counted, print_report
from setcode.cli._progress import progress_bars
from setcode.errors import ParameterError
from setcode.io.forms import form_for
from setcode.io.output import atomic_output, compressing, refuse_inputs
from setcode.pool.encoder.pipeline import DEFAULT_LENGTH, DEFAULT_LOSS, Summary, encode_to
from setcode.pool.format.layout import MAX_LENGTH, MIN_LENGTH


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="any file; - for standard input")
    add(
        "-o",
        "--output",
        required=True,
        metavar="POOL",
        help="FASTA, or by its extension .csv, .tsv or .txt; - for standard output",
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


def run(args: argparse.Namespace) -> None:
    refuse_inputs(args.output, [args.file], "the file to encode")
    with (
        _open(args.file) as data,
        atomic_output(args.output, force=args.force) as file,
        compressing(file, args.output) as output,
        open_executor(args) as executor,
        progress_bars() as progress,
    ):
        summary = encode_to(
            data,
            output,
            form=form_for(args.output),
            length=args.length,
            loss=args.loss,
            strands=args.strands,
            primers=args.primers,
            executor=executor,
            progress=progress,
        )
    print_report(args.output, _described(summary, args))


def _open(path: str) -> AbstractContextManager[BinaryIO]:
    if path == "-":
        if sys.stdin is None:
            raise ParameterError("cannot read standard input: it is closed")
        return nullcontext(sys.stdin.buffer)
    try:
        return open(path, "rb")
    except OSError as error:
        raise ParameterError(f"cannot read {path}: {error.strerror}") from error


def _described(summary: Summary, args: argparse.Namespace) -> dict[str, str]:
    length, density = f"{summary.length} nt", f"{summary.bits_per_nucleotide:.3f} bits/nt"
    if summary.length > args.length:
        without_primers = summary.bits_per_nucleotide * summary.length / args.length
        length += " with primers"
        density += f", or {without_primers:.3f} without primers"
    return {
        "Wrote": f"{args.output}, which holds {counted(summary.size, 'byte')}",
        "Strands": f"{summary.strands:,} of {length}, in {counted(summary.blocks, 'block')}",
        "Density": density,
        "Tolerated loss": f"{100 * summary.loss:g}% of the strands, at random",
        "GC content": f"{summary.least_gc:.0%} to {summary.most_gc:.0%}",
        "Longest run": f"{summary.longest_run} nt",
    }
