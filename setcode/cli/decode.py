"""Get a file back from a sequencer's reads of its pool."""

import argparse

from setcode.cli._executors import open_executor
from setcode.cli._pools import add_shared_arguments, counted, print_report
from setcode.cli._progress import progress_bars
from setcode.errors import DecodeError
from setcode.pool.decoder.calls import decode_files
from setcode.pool.decoder.report import Report, TooFewReadsError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "reads",
        nargs="+",
        metavar="READS",
        help="a run's folder; or FASTQ, FASTA, BAM, SAM, a table or text, compressed or not; "
        "- for standard input",
    )
    add("-o", "--output", required=True, metavar="FILE", help="- for standard output")
    add("--partial", action="store_true", help="write what can be decoded, with zeros for the rest")
    add_shared_arguments(parser, "as given to encode; they select the pool, among any others")
    add("--scratch", metavar="FOLDER", help="for --shared-files (default: the output's folder)")


def run(args: argparse.Namespace) -> None:
    try:
        with open_executor(args) as executor, progress_bars() as progress:
            report = decode_files(
                args.reads,
                args.output,
                primers=args.primers,
                executor=executor,
                shared_files=args.shared_files,
                scratch=args.scratch,
                partial=args.partial,
                force=args.force,
                progress=progress,
            )
    except DecodeError as error:
        some = (
            isinstance(error, TooFewReadsError)
            and error.report.missing_blocks < error.report.blocks
        )
        raise _with_next_step(error, ". Pass --partial to write the rest" * some) from error
    print_report(args.output, _described(report, args.output))
    if report.missing:
        raise _with_next_step(TooFewReadsError(report))


def _with_next_step(error: DecodeError, remedy: str = "") -> DecodeError:
    return DecodeError(
        f"{error}{remedy}. To see what the reads hold, run `setcode inspect` on them"
    )


def _described(report: Report, output: str) -> dict[str, str]:
    missing = sum(map(len, report.missing))
    state = (
        f"of which {missing:,} are missing and left as zeros" if missing else "checksum verified"
    )
    block = (
        "block"
        if report.blocks == 1
        else f"weakest of {counted(report.blocks - report.missing_blocks, 'decoded block')}"
    )
    spare = report.strands // report.blocks - report.needed
    return {
        "Wrote": f"{output}: {counted(report.size, 'byte')}, {state}",
        "Reads": f"{report.reads:,}, of which {report.exact_reads:,} hold a strand with no error",
        "Used": f"{report.strands - report.lost:,} of {report.strands:,} strands: "
        f"{report.exact:,} exact, {report.consensus:,} by consensus, "
        f"{report.repaired:,} repaired, {report.wrong:,} wrong and corrected",
        "Lost": f"{counted(report.lost, 'strand')}, unread or not needed",
        "Margin": f"at least {report.margin:,} of {spare:,} spare strands left in the {block}",
    }
