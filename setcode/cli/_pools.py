"""What `encode` and `decode` share: some options, and the look of their reports."""

import argparse
import errno
import sys

from setcode.cli._executors import add_executor_arguments
from setcode.io.errors import FileError
from setcode.io.streams import is_standard_output


def add_shared_arguments(parser: argparse.ArgumentParser, primers_help: str) -> None:
    parser.add_argument("--primers", nargs=2, metavar=("FWD", "REV"), help=primers_help)
    add_executor_arguments(parser)
    parser.add_argument("--force", action="store_true", help="overwrite the output")


def print_report(output: str, rows: dict[str, str]) -> None:
    width = max(map(len, rows))
    report(output, "\n".join(f"{label:<{width}}  {text}" for label, text in rows.items()))


def report(output: str, text: str) -> None:
    """On standard output, unless the command's own output goes there or nobody listens."""
    try:
        print(text, file=sys.stderr if is_standard_output(output) else sys.stdout)
    except FileError as error:
        if error.errno != errno.EBADF:
            raise


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
