"""Bytes on disk: sequence files in, and outputs that are whole or absent. It knows no pools.

On the way in, `text` makes blocks of lines, `formats` takes the reads from them, and `reader` puts
the two together for one input. `sequences` gives its reads as strings, and `run` gives those of a
whole run in bulk. On the way out, `forms` lays out records and `output` places the file.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from setcode.io.errors import EmptyRunError
    from setcode.io.run.pieces import Outcome, Piece
    from setcode.io.run.plan import RunPlan, plan_run, run_texts
    from setcode.io.sequences import read_batches, read_sequences

__all__ = [
    "EmptyRunError",
    "Outcome",
    "Piece",
    "RunPlan",
    "plan_run",
    "read_batches",
    "read_sequences",
    "run_texts",
]


def __getattr__(name: str) -> Any:
    """The readers are loaded on first use, so that a program which only writes is spared them."""
    for module in ("errors", "sequences", "run.plan") if name in __all__ else ():
        if found := getattr(import_module(f"{__name__}.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
