"""The ways in which a file fails, other than by damage."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from setcode.errors import ParameterError


class FileError(OSError, ParameterError):
    """A file cannot be read or written. `errno` says why, and is ENOSPC for a full disk."""

    def __init__(self, message: str, errno: int | None = None) -> None:
        super().__init__(message)
        self.errno = errno

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.errno)


def file_error(action: str, error: Exception, advice: str = "") -> FileError:
    """`error`, as the reason why one cannot `action`, which is such as "read a.fastq"."""
    reason = getattr(error, "strerror", None) or error
    return FileError(f"cannot {action}: {reason}{advice}", getattr(error, "errno", None))


@contextmanager
def attempt(action: str, advice: str = "") -> Iterator[None]:
    """Turn what the system refuses within the block into a `FileError`."""
    try:
        yield
    except (BrokenPipeError, ParameterError):  # the former: a reader, like `head`, has had enough
        raise
    except (OSError, ValueError) as error:  # the latter: a NUL in a name, or a closed file
        raise file_error(action, error, advice) from error


class NotSequencesError(ParameterError):
    """A file holds something else. The message says what."""


class EmptyRunError(ParameterError):
    """Every file of a run is empty, or is cut off before its first read."""
