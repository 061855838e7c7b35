"""The `setcode` command. Each subcommand is a module with `add_arguments(parser)` and `run(args)`.

The first line of its docstring is its help. It reports failure by raising.
"""

import argparse
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from setcode import __version__
from setcode.cli import bench, decode, demo, encode, inspect, plan, simulate
from setcode.cli._process import Terminated, dependable_streams, unwinding_on_signals
from setcode.errors import DecodeError, ParameterError, SetcodeError

COMMANDS = [
    demo,
    plan,
    bench,
    encode,
    simulate,
    decode,
    inspect,
]

DONE, UNDECODED, BAD_INPUT, SIGNALLED, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 128, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message} (see `{self.prog} --help`)")

    def print_help(self, file: Any = None) -> None:
        print(self.format_help(), end="", file=file)  # argparse would hide a failure to write


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print("setcode", __version__)
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="setcode", description="Error-correcting codes over sets, for DNA storage."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version and exit")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in COMMANDS:
        summary = (module.__doc__ or "").partition("\n")[0]
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _say(message: object) -> None:
    print(f"setcode: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    with dependable_streams():
        try:
            with unwinding_on_signals(), warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
                args = _parser().parse_args(argv)
                args.run(args)
                sys.stdout.flush()
        except DecodeError as error:
            _say(error)
            return UNDECODED
        except BrokenPipeError:
            return PIPE_CLOSED
        except (SetcodeError, OSError) as error:
            _say(error)
            return BAD_INPUT
        except MemoryError:
            _say("out of memory")
            return BAD_INPUT
        except Terminated as error:
            _say("terminated")
            return SIGNALLED + int(error.args[0])
        except KeyboardInterrupt:
            _say("interrupted")
            return INTERRUPTED
    return DONE
