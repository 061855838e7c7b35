"""Make the reads that a sequencer might give for a pool."""

import argparse
import os
from contextlib import ExitStack

from setcode.cli._pools import report
from setcode.cli._progress import progress_bars
from setcode.errors import ParameterError
from setcode.io import read_sequences
from setcode.io.forms import FORMS, form_for
from setcode.io.output import atomic_output, compressing, refuse_inputs
from setcode.io.streams import is_standard_output
from setcode.pool.simulate import PROFILES, Simulation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pool", metavar="POOL", help="the strands, as FASTA, a table or text; - for standard input")
    add(
        "-o",
        "--output",
        required=True,
        metavar="READS",
        help="FASTQ, or what its extension names; - for standard output",
    )
    add("--profile", choices=list(PROFILES), default="illumina", help="(default illumina)")
    add("--depth", type=float, default=10, metavar="N", help="mean reads a strand (default 10)")
    add("--seed", type=int, default=0, metavar="N", help="decides the reads (default 0)")
    add("--paired", type=int, metavar="CYCLES", help="read both ends, this many bases of each")
    add("--r2", metavar="READS", help="for the second mates, which otherwise follow their first")
    add("--barcode", type=int, default=0, metavar="NT", help="put one this long at each end")
    add("--ligate", type=int, default=1, metavar="N", help="join this many strands in each read")
    add("--force", action="store_true", help="overwrite the output")


def run(args: argparse.Namespace) -> None:
    paths = _outputs(args)
    forms = [FORMS[form_for(path, default="fastq")] for path in paths]
    with ExitStack() as stack:
        files = [stack.enter_context(atomic_output(path, force=args.force)) for path in paths]
        layers = stack.enter_context(ExitStack())
        outputs = [
            layers.enter_context(compressing(*each)) for each in zip(files, paths, strict=True)
        ]
        simulation = Simulation(
            read_sequences(args.pool),
            profile=args.profile,
            depth=args.depth,
            seed=args.seed,
            ligate=args.ligate,
            barcode=args.barcode,
            paired=args.paired,
        )
        progress = stack.enter_context(progress_bars())
        for output, form in zip(outputs, forms, strict=True):
            output.write(form.heading)
        reads = size = 0
        for count, texts in simulation.records(*forms):
            for output, text in zip(outputs, texts, strict=True):
                output.write(text)
            reads, size = reads + count, size + sum(map(len, texts))
            progress("simulating", size, size * simulation.read_count // reads)
        layers.close()
        for file in files:
            file.flush()  # a full disk shows before either mate's file has its name
    report(
        next(filter(is_standard_output, paths), args.output),
        f"Wrote {simulation.read_count:,} {args.profile} reads of {simulation.strand_count:,} "
        f"strands to {' and '.join(paths)}; strands never read: {simulation.unread:,}",
    )


def _outputs(args: argparse.Namespace) -> list[str]:
    paths = [args.output] if args.r2 is None else [args.output, args.r2]
    if args.r2 is not None and args.paired is None:
        raise ParameterError("--r2 needs --paired CYCLES")
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise ParameterError("--r2 names the output again; leave it out to interleave the mates")
    for path in paths:
        refuse_inputs(path, [args.pool], "the pool itself")
    return paths
