"""Compare the codes for a channel with each other and with the bounds."""

import argparse
import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from setcode import bounds
from setcode.bounds import Bound
from setcode.channel import Channel
from setcode.choice.design import Candidate, best, candidates
from setcode.codes.base import SetCode

_ERRORS = {"S": "substitutions", "D": "deletions", "L": "edits", "LM": "limited-magnitude errors"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-M", type=count, required=True, help="strands in a set, such as 1000000 or 1e6")
    add("-L", type=count, required=True, help="symbols in a strand")
    add("-s", type=count, default=0, help="strands that may be lost (default 0)")
    add("-t", type=count, default=0, help="strands that may be damaged (default 0)")
    add("--eps", type=count, metavar="E", help="errors in a damaged strand (default: any damage)")
    kinds = ", ".join(f"{letter} {meaning}" for letter, meaning in _ERRORS.items())
    add("--errors", type=str.upper, choices=list(_ERRORS), default="L", help=f"{kinds} (default L)")
    add("--k-plus", type=count, default=0, metavar="K", help="for LM: how far an entry may rise")
    add("--k-minus", type=count, default=0, metavar="K", help="for LM: how far it may fall")
    add("-q", type=count, default=2, help="size of the alphabet; 4 for DNA (default 2)")
    add("--json", action="store_true", help="print JSON")


def count(text: str) -> int:
    """A whole number, which may be written as 1,000,000 or 1e6. argparse quotes this name."""
    if power := re.fullmatch(r"(\d+)[eE](\d\d?)", text):
        return int(power[1] + "0" * int(power[2]))
    return int(re.sub(r",(?=\d{3}\b)", "", text))


def run(args: argparse.Namespace) -> None:
    M, L, q = args.M, args.L, args.q
    channel = Channel(args.s, args.t, args.eps, args.errors, args.k_plus, args.k_minus)
    ranked = candidates(M, L, channel, q=q)
    chosen = best(ranked)
    lower, table = bounds.lower(M, L, channel, q=q), bounds.table(M, L, channel, q=q)
    if args.json:
        plan = {
            "M": M,
            "L": L,
            "q": q,
            "channel": asdict(channel),
            "best": _python(chosen),
            "codes": [_record(candidate, lower) for candidate in ranked],
            "lower": asdict(lower),
            "bounds": [asdict(bound) for bound in table],
        }
        print(json.dumps(plan, indent=2))
        return
    # With no exact bound, the highest estimate is the next best thing to compare with.
    estimates = (bound for bound in table if bound.kind == "lower" and bound.bits > 0)
    reference = lower if lower.bits else max(estimates, key=lambda b: b.bits, default=lower)
    print(f"{M:,} strands of {L:,} symbols, q = {q}: {_describe(channel)}\n")
    _print_codes(ranked, chosen, reference)
    _print_bounds(table, reference)
    print(f"code = {_python(chosen)}")


def _python(code: SetCode) -> str:
    """An expression that needs only `import setcode`."""
    return "setcode." + repr(code).replace("inner=", "inner=setcode.block.")


def _record(candidate: Candidate, lower: Bound) -> dict[str, Any]:
    code = candidate.code
    return {
        "name": candidate.name,
        "obstacle": candidate.obstacle,
        "python": code and _python(code),
        "message_bits": code and code.message_bits,
        "message_bytes": code and code.message_bytes,
        "bits_per_symbol": code and code.message_bits / (code.M * code.L),
        "redundancy": code and code.redundancy,
        "ratio_to_lower": code.redundancy / lower.bits if code and lower.bits else None,
    }


def _describe(channel: Channel) -> str:
    limit = "any number" if channel.eps is None else f"up to {channel.eps:,}"
    damage = f" by {_ERRORS[channel.errors]}" if channel.t else ""
    moves = (
        f" of -{channel.k_minus} to +{channel.k_plus}" if damage and channel.errors == "LM" else ""
    )
    each = f" ({limit} in each)" if damage else ""
    return f"{channel.s:,} lost, {channel.t:,} damaged{damage}{moves}{each}"


def _print_codes(ranked: list[Candidate], chosen: SetCode, reference: Bound) -> None:
    rows = [("Code", "Capacity, bytes", "Bits a symbol", "Redundancy, bits", "Over lower", "")]
    for candidate in ranked:
        if code := candidate.code:
            rows.append(
                (
                    candidate.name,
                    f"{code.message_bytes:,}",
                    f"{code.message_bits / (code.M * code.L):.4f}",
                    f"{code.redundancy:,.1f}",
                    _ratio(code.redundancy, reference),
                    "best" if code is chosen else "too slow" if candidate.obstacle else "",
                )
            )
    _print_table(rows)
    if passed_over := [candidate for candidate in ranked if candidate.obstacle]:
        print("Passed over", *(f"  {c.name}: {c.obstacle}" for c in passed_over), "", sep="\n")


def _print_bounds(table: list[Bound], reference: Bound) -> None:
    if not table:
        return
    rows = [("Published", "Kind", "Redundancy, bits", "Over lower", "")]
    for bound in table:
        bits = f"{'' if bound.exact else '~'}{bound.bits:,.1f}"
        rows.append((bound.source, bound.kind, bits, _ratio(bound.bits, reference), bound.note))
    _print_table(rows, text_columns=2)
    against = f" Ratios are to {reference.source}." if reference.bits else ""
    print(f"~ drops lower-order terms, so it is an estimate.{against}\n")


def _ratio(bits: float, reference: Bound) -> str:
    if not reference.bits:
        return "-"
    return f"{'' if reference.exact else '~'}{bits / reference.bits:,.3f}"


def _print_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Text to the left, then numbers to the right, then a remark."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for *cells, remark in rows:
        padded = (
            cell.ljust(widths[i]) if i < text_columns else cell.rjust(widths[i])
            for i, cell in enumerate(cells)
        )
        print("  ".join([*padded, remark]).rstrip())
    print()
