"""What is checked of an output before any work is done."""

import os
import stat
from collections.abc import Iterable
from io import TextIOBase

from setcode.errors import ParameterError
from setcode.io.output.parts import existing_parts


def check_writable(file: object) -> None:
    if isinstance(file, TextIOBase) or not hasattr(file, "write"):
        raise ParameterError(f"file must be opened with 'wb', not {type(file).__name__}")


def refuse_inputs(output: str, inputs: Iterable[str], what: str) -> None:
    """Not even --force lets a command write to what it reads, under whatever name."""
    outputs = [output, *(existing_parts(output) if "*" in os.path.basename(output) else ())]
    written: dict[object, str] = {
        identity: path for path in outputs if (identity := _identity(path, 1))
    }
    for path in inputs if written else ():
        if os.path.isdir(path) and os.path.isfile(output):
            from setcode.io.run.files import reads_in_folder  # the readers are slow to load

            if reads_in_folder(path, output):
                raise ParameterError(f"{output} is {what}; choose another output")
        if (identity := _identity(path, 0)) in written:
            name = "standard output" if written[identity] == "-" else written[identity]
            raise ParameterError(f"{name} is {what}; choose another output")


def _identity(path: str, standard_stream: int) -> tuple[int, int] | None:
    """Of a file that keeps what is written to it."""
    try:
        status = os.stat(standard_stream if path == "-" else path)
    except (OSError, ValueError):
        return None
    is_kept = stat.S_ISREG(status.st_mode) or stat.S_ISBLK(status.st_mode)
    return (status.st_dev, status.st_ino) if is_kept else None
