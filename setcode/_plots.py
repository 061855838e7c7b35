"""Figures in one style, with no window and none of pyplot's global state."""

import os
from pathlib import PurePath
from typing import Any

from setcode._checks import shown
from setcode._extras import require
from setcode.errors import ParameterError
from setcode.io.output import atomic_output


def new_figure(width: float, height: float) -> Any:
    """Its size is in inches."""
    return require("matplotlib.figure", "plot").Figure((width, height), layout="constrained")


def image_format(path: str | os.PathLike[str]) -> str:
    """What the extension names. Call it before long work, since it also finds matplotlib."""
    if not isinstance(path, str | os.PathLike):
        raise ParameterError(f"path must name a file, not {shown(path)}")
    kind = PurePath(path).suffix[1:].lower() or "png"
    if kind not in new_figure(1, 1).canvas.get_supported_filetypes():
        raise ParameterError(f"cannot draw {os.fspath(path)}: name a .png, .svg or .pdf file")
    return kind


def tidy(figure: Any) -> None:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.9")
        axes.set_axisbelow(True)


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    """Replaces any file there, unless drawing fails."""
    kind = image_format(path)
    tidy(figure)
    with atomic_output(path, force=True) as file:
        figure.savefig(file, format=kind, dpi=120)
