"""Room for what may not fit in memory."""

import tempfile
from contextlib import suppress
from typing import Any

from setcode.errors import ParameterError


class Scratch(tempfile.SpooledTemporaryFile[bytes]):
    """In memory up to a size, and then a nameless file, which cannot be left behind."""

    def __init__(self, memory_bytes: int = 1) -> None:
        super().__init__(memory_bytes)

    def write(self, data: Any) -> int:
        try:
            written = super().write(data)
            self.flush()
        except OSError as error:
            raise ParameterError(
                f"cannot write a temporary file in {tempfile.gettempdir()}: {error.strerror}. "
                "Set TMPDIR to a folder with room"
            ) from error
        return written

    def close(self) -> None:
        with suppress(OSError):  # the write that failed is tried again, and is no longer wanted
            super().close()

    def __exit__(self, *exception: object) -> None:
        self.close()
