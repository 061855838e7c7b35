"""Progress bars with a rate and the time left, on a terminal only, and only for long work."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from setcode._extras import MissingExtraError, require
from setcode.pool.tasks import Progress, ignore_progress

QUIET_SECONDS = 0.5


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """One bar at a time on standard error, which leaves no trace when it is done."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield ignore_progress
        return
    bars = _Bars()
    try:
        yield bars.update
    finally:
        bars.close()


class _Bars:
    def __init__(self) -> None:
        self._show_from = time.monotonic() + QUIET_SECONDS
        self._display: Any = None
        self._stage = ""
        self._task: Any = None

    def update(self, stage: str, done: int, total: int | None) -> None:
        if self._display is None and not self._start():
            return
        if stage != self._stage:
            if self._task is not None:
                self._display.remove_task(self._task)
            self._stage, self._task = (
                stage,
                self._display.add_task(stage, total=total, completed=done),
            )
        self._display.update(self._task, completed=done, total=total)

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()

    def _start(self) -> bool:
        if time.monotonic() < self._show_from:
            return False
        try:
            rich, console = require("rich.progress"), require("rich.console")
        except MissingExtraError as error:
            print(f"setcode: no progress bar: {error}", file=sys.stderr)
            self._show_from = float("inf")
            return False
        self._display = rich.Progress(
            rich.TextColumn("{task.description}"),
            rich.BarColumn(),
            rich.DownloadColumn(),
            rich.TransferSpeedColumn(),
            rich.TimeRemainingColumn(),
            console=console.Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._display.start()
        return True
