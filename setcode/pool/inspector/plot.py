"""A row for each pool: how deep its strands were read, and where in them the errors are."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from setcode._plots import new_figure, save_figure
from setcode.errors import ParameterError
from setcode.pool.format.layout import divide_up

if TYPE_CHECKING:
    from setcode.pool.inspector.findings import Findings, PoolFindings

_MOST_POOLS = 6
_MOST_BARS = 60
_BLUE, _ORANGE, _GREEN, _PINK, _RED = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00"


def draw(findings: Findings, path: str | os.PathLike[str]) -> None:
    pools = findings.pools[:_MOST_POOLS]
    if not pools:
        raise ParameterError(f"there is nothing to draw: {findings.problem}")
    figure = new_figure(10, 3.4 * len(pools))
    for pool, row in zip(pools, figure.subfigures(len(pools), squeeze=False)[:, 0], strict=True):
        verdict = "decodes" if pool.decodes else "does not decode"
        row.suptitle(
            f"A file of {pool.size:,} bytes, in {pool.share:.1%} of the reads: it {verdict}"
        )
        left, right = row.subplots(1, 2, width_ratios=(2, 3))
        _draw_coverage(left, pool)
        _draw_errors(right, pool)
    save_figure(figure, path)


def _draw_coverage(axes: Any, pool: PoolFindings) -> None:
    unread, *shares = 100 * np.array(pool.coverage_histogram)
    width = divide_up(max(len(shares), 1), _MOST_BARS)
    starts = np.arange(0, len(shares), width)
    heights = [sum(shares[start : start + width]) for start in starts]
    axes.bar(starts + (width + 1) / 2, heights, 0.9 * width, color=_BLUE, label="found")
    axes.bar((1 - width) / 2, unread, 0.9 * width, color=_RED, label=f"not found: {unread:.1f}%")
    axes.set_title(f"Coverage: {pool.coverage:.1f} on average", fontsize="medium")
    axes.set(xlabel="reads of a strand", ylabel="strands, %")
    axes.locator_params(axis="x", integer=True)
    axes.margins(y=0.25)
    axes.legend(frameon=False, loc="upper right", ncols=2, fontsize="small")


def _draw_errors(axes: Any, pool: PoolFindings) -> None:
    edges, below = np.arange(pool.length + 1) + 0.5, np.zeros(pool.length)
    for (kind, rates), colour in zip(
        pool.errors_by_position.items(), (_BLUE, _ORANGE, _GREEN, _PINK), strict=True
    ):
        above = below + 100 * np.array(rates)
        label = f"{kind} {pool.error_rates[kind]:.2%}"
        axes.stairs(above, edges, baseline=below, fill=True, color=colour, label=label)
        below = above
    axes.set_title(f"Errors: {sum(pool.error_rates.values()):.2%} of bases", fontsize="medium")
    axes.set(xlabel="position in the strand, in the order read", ylabel="reads with an error, %")
    axes.set(xlim=(0, pool.length + 1), ylim=(0, 1.3 * max(below.max(), 0.1)))
    axes.legend(frameon=False, loc="upper right", ncols=2, fontsize="small")
