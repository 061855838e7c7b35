"""What `encode` and `decode` share: some options, and the look of their reports."""

import argparse
import sys

from setcode.cli._executors import add_executor_arguments


def add_shared_arguments(parser: argparse.ArgumentParser, primers_help: str) -> None:
    parser.add_argument("--primers", nargs=2, metavar=("FWD", "REV"), help=primers_help)
    add_executor_arguments(parser)
    parser.add_argument("--force", action="store_true", help="overwrite the output")


def print_report(output: str, rows: dict[str, str]) -> None:
    """On standard output, unless the command's own output goes there."""
    width = max(map(len, rows))
    for label, text in rows.items():
        print(f"{label:<{width}}  {text}", file=sys.stderr if output == "-" else sys.stdout)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
