"""Room for what may not fit in memory."""

import os
import tempfile
import warnings
from contextlib import AbstractContextManager, suppress
from typing import Any

from setcode.io.errors import attempt


def check_tmpdir() -> None:
    """Warn of a TMPDIR that `tempfile` would pass over in silence."""
    wanted = os.environ.get("TMPDIR")
    if wanted and not (os.path.isdir(wanted) and os.access(wanted, os.W_OK | os.X_OK)):
        warnings.warn(
            f"TMPDIR={wanted} is not a folder that can be written; temporary files go to "
            f"{tempfile.gettempdir()}",
            stacklevel=1,  # one place, so that it is shown once
        )


def writing_scratch() -> AbstractContextManager[None]:
    """Around a write to a temporary file: a failure says where, and what to do."""
    return attempt(
        f"write a temporary file in {tempfile.tempdir or 'TMPDIR'}",
        ". Set TMPDIR to a folder with room",
    )


class Scratch(tempfile.SpooledTemporaryFile[bytes]):
    """In memory up to a size, and then a nameless file, which cannot be left behind."""

    def __init__(self, memory_bytes: int = 1) -> None:
        super().__init__(memory_bytes)
        with suppress(OSError):  # no folder will do, which matters only once one is needed
            tempfile.gettempdir()
            check_tmpdir()

    def write(self, data: Any) -> int:
        with writing_scratch():
            written = super().write(data)
            self.flush()
        return written

    def close(self) -> None:
        with suppress(OSError):  # the write that failed is tried again, and is no longer wanted
            super().close()

    def __exit__(self, *exception: object) -> None:
        self.close()
