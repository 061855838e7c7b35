"""The files of `Strands.save` and `Strands.load`."""

import io
import os

from setcode._checks import shown
from setcode._native.text import RowView
from setcode.errors import ParameterError
from setcode.io.errors import attempt
from setcode.io.forms import FORM_OF_EXTENSION, extensions
from setcode.io.output import atomic_output, compressing
from setcode.io.strand_files import npz, text
from setcode.words import PackedRows


def save(path: str | os.PathLike[str], rows: PackedRows, view: RowView) -> None:
    """In the format that the extension names."""
    name = _name_of(path)
    content, compression = extensions(name)
    if (content, compression) == (".npz", ""):
        with atomic_output(name, force=True) as file:
            npz.write(file, rows)
        return
    if (form := FORM_OF_EXTENSION.get(content)) not in ("txt", "fasta"):
        raise ParameterError(
            f"cannot tell how to save strands as {name}; end the name in .npz, .txt or .fasta. "
            "The last two may add .gz, .bz2 or .xz"
        )
    pieces = text.pieces(rows, view, name, fasta=form == "fasta")
    with atomic_output(name, force=True) as file, compressing(file, name) as output:
        for piece in pieces:
            output.write(piece)


def load(path: str | os.PathLike[str]) -> PackedRows:
    """In the format that the content shows."""
    name = _name_of(path)
    with attempt(f"read {name}"), open(name, "rb") as opened:
        file = opened if opened.seekable() else io.BytesIO(opened.read())
        is_zip = file.read(2) == b"PK"
        file.seek(0)
        content, _ = extensions(name)
        if is_zip and content == ".xlsx":
            return text.read_table(file, name)
        if is_zip or content == ".npz":
            return npz.read(file, name)
        return text.read(file, name)


def _name_of(path: str | os.PathLike[str]) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise ParameterError(f"path={shown(path)} must be a file's name") from None
