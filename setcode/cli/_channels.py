"""The options that say what a code must correct, which `plan` and `bench` share."""

import argparse
import re

from setcode.channel import Channel

ERRORS = {"S": "substitutions", "D": "deletions", "L": "edits", "LM": "limited-magnitude errors"}


def add_channel_arguments(parser: argparse.ArgumentParser) -> None:
    """All that `design` takes, but for M."""
    add = parser.add_argument
    add("-L", type=count, required=True, help="symbols in a strand")
    add("-s", type=count, default=0, help="strands that may be lost (default 0)")
    add("-t", type=count, default=0, help="strands that may be damaged (default 0)")
    add("--eps", type=count, metavar="E", help="errors in a damaged strand (default: any damage)")
    kinds = ", ".join(f"{letter} {meaning}" for letter, meaning in ERRORS.items())
    add("--errors", type=str.upper, choices=list(ERRORS), default="L", help=f"{kinds} (default L)")
    add("--k-plus", type=count, default=0, metavar="K", help="for LM: how far an entry may rise")
    add("--k-minus", type=count, default=0, metavar="K", help="for LM: how far it may fall")
    add("-q", type=count, default=2, help="size of the alphabet; 4 for DNA (default 2)")
    add("--edition", type=int, choices=(1, 2), default=1, help="of the codes (default 1)")
    add("--json", action="store_true", help="print JSON")


def channel_of(args: argparse.Namespace) -> Channel:
    return Channel(args.s, args.t, args.eps, args.errors, args.k_plus, args.k_minus)


def count(text: str) -> int:
    """A whole number, which may be written as 1,000,000 or 1e6. argparse quotes this name."""
    if power := re.fullmatch(r"(\d+)[eE](\d\d?)", text):
        return int(power[1] + "0" * int(power[2]))
    return int(re.sub(r",(?=\d{3}\b)", "", text))
