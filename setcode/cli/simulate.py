"""Make the reads that a sequencer might give for a pool."""

import argparse
import sys

from setcode.cli._progress import progress_bars
from setcode.io import read_sequences
from setcode.io.output import atomic_output, compressing, refuse_inputs
from setcode.pool.simulate import PROFILES, Simulation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pool", metavar="POOL", help="the strands, as FASTA, a table or text; - for standard input")
    add("-o", "--output", required=True, metavar="READS", help="FASTQ; - for standard output")
    add("--profile", choices=list(PROFILES), default="illumina", help="(default illumina)")
    add("--depth", type=float, default=10, metavar="N", help="mean reads a strand (default 10)")
    add("--seed", type=int, default=0, metavar="N", help="decides the reads (default 0)")
    add("--force", action="store_true", help="overwrite the output")


def run(args: argparse.Namespace) -> None:
    with atomic_output(args.output, force=args.force) as file:
        refuse_inputs(args.output, [args.pool], "the pool itself")
        strands = read_sequences(args.pool)
        simulation = Simulation(strands, profile=args.profile, depth=args.depth, seed=args.seed)
        with compressing(file, args.output) as output, progress_bars() as progress:
            reads = size = 0
            for count, text in simulation.fastq():
                output.write(text)
                reads, size = reads + count, size + len(text)
                progress("simulating", size, size * simulation.read_count // reads)
    print(
        f"Wrote {simulation.read_count:,} {args.profile} reads of {simulation.strand_count:,} "
        f"strands to {args.output}; {simulation.unread:,} strands were never read",
        file=sys.stderr if args.output == "-" else sys.stdout,
    )
