"""Compare the codes for a channel with each other and with the bounds."""

import argparse
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from setcode import bounds
from setcode.bounds import Bound
from setcode.channel import Channel
from setcode.choice.design import Candidate, best, candidates
from setcode.choice.options import at_most_all
from setcode.cli._channels import ERRORS, add_channel_arguments, channel_of, count
from setcode.codes.base import SetCode
from setcode.errors import ParameterError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-M", type=count, required=True, help="strands in a set, such as 1000000 or 1e6"
    )
    add_channel_arguments(parser)


def run(args: argparse.Namespace) -> None:
    M, L, q, channel = args.M, args.L, args.q, channel_of(args)
    ranked = candidates(M, L, channel, q=q, edition=args.edition)
    chosen, newer = _best_and_newer(ranked, args)
    channel = at_most_all(channel, M) if args.edition == 2 else channel
    lower, table = bounds.lower(M, L, channel, q=q), bounds.table(M, L, channel, q=q)
    if args.json:
        plan = {
            "M": M,
            "L": L,
            "q": q,
            "edition": args.edition,
            "channel": asdict(channel),
            "best": _python(chosen),
            "edition_2": newer and {"python": _python(newer), "message_bits": newer.message_bits},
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
    if newer:
        more = newer.message_bits - chosen.message_bits
        print(f"With --edition 2, or design(..., edition=2), {more:,} more bits fit:")
        print(f"  {_python(newer)}\n")
    print(f"code = {_python(chosen)}")


def _best_and_newer(
    ranked: list[Candidate], args: argparse.Namespace
) -> tuple[SetCode, SetCode | None]:
    """The best of these codes, and edition 2's if that carries more."""
    if args.edition == 2:
        return best(ranked), None
    newer = None
    with suppress(ParameterError):
        newer = best(candidates(args.M, args.L, channel_of(args), q=args.q, edition=2))
    try:
        chosen = best(ranked)
    except ParameterError as error:
        hint = f" With --edition 2, this fits: {_python(newer)}" if newer else ""
        raise ParameterError(f"{error}{hint}") from None
    return chosen, newer if newer and newer.message_bits > chosen.message_bits else None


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
    damage = f" by {ERRORS[channel.errors]}" if channel.t else ""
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
    rows = [("Result", "Kind", "Redundancy, bits", "Over lower", "")]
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
