"""Strands as .npz. This is stored data: the manual specifies it, and a golden file pins it."""

import os
import tokenize
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from setcode._checks import MAX_ALPHABET
from setcode._counting import ceil_log2
from setcode._native.symbols import first_malformed_row
from setcode.errors import ParameterError
from setcode.words import FOREIGN, LARGEST_ENTRY, PackedRows

VERSION = 1

_MARK = "setcode_strands"
_PIECE_BYTES = 1 << 18
_LONGEST_HEADER = 512
# Packed strands hardly compress, so a file that unpacks to far more than its size is a bomb.
_MOST_EXPANSION, _ALWAYS_ALLOWED = 32, 1 << 24
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    OverflowError,
)
_BAD_HEADER = (ValueError, SyntaxError, TypeError, tokenize.TokenError)


def write(file: IO[bytes], rows: PackedRows) -> None:
    """As `numpy.savez` would, but the same bytes on any system, and with no copy of the rows."""
    arrays: dict[str, np.ndarray[Any, Any]] = {
        _MARK: np.array(VERSION, "<u2"),
        "q": np.array(rows.q, "<u2"),
        "lengths": rows.lengths.astype(np.min_scalar_type(rows.lengths.max(initial=0))),
        "wide": np.flatnonzero(rows.wide).astype("<u8"),
        "packed": rows.packed,
    }
    with zipfile.ZipFile(file, "w") as archive:
        for key, array in arrays.items():
            entry = zipfile.ZipInfo(f"{key}.npy")
            entry.create_system, entry.file_size = 3, array.nbytes + _LONGEST_HEADER
            with archive.open(entry, "w") as member:
                npy.write_array_header_1_0(member, npy.header_data_from_array_1_0(array))
                content = array.reshape(-1).view(np.uint8).data
                for start in range(0, len(content), _PIECE_BYTES):
                    member.write(content[start : start + _PIECE_BYTES])


def read(file: IO[bytes], name: str) -> PackedRows:
    """Nothing in the file is trusted."""
    start, size = file.read(2), file.seek(0, os.SEEK_END)
    if start != b"PK":
        what = "is no zip archive" if size else "is empty"
        raise ParameterError(f"{name} {what}, so Strands.save did not write it as .npz")
    try:
        with zipfile.ZipFile(file) as archive:
            return _Reader(archive, name, size).rows()
    except ParameterError:
        raise
    except (*_DAMAGE, ValueError) as error:
        raise ParameterError(f"{name} is cut off or damaged ({error}); copy it again") from None


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, name: str, size: int) -> None:
        self._archive, self._name, self._size = archive, name, size

    def rows(self) -> PackedRows:
        if f"{_MARK}.npy" not in self._archive.namelist():
            raise ParameterError(
                f"{self._name} is a zip archive, but not one that Strands.save wrote. For an array "
                "of symbols that numpy saved, use Strands(numpy.load(path)[key], q)"
            )
        if (version := int(self._array(_MARK, 0))) != VERSION:
            raise ParameterError(
                f"{self._name} is in version {version} of the format, and this setcode reads "
                f"version {VERSION}; upgrade setcode"
            )
        if not 2 <= (q := int(self._array("q", 0))) <= MAX_ALPHABET:
            raise self._damaged(f"q is {q}")
        lengths, places, packed = (self._array(key, 1) for key in ("lengths", "wide", "packed"))
        if packed.dtype != np.uint64:
            raise self._damaged(f"packed holds {packed.dtype}")
        if (places >= len(lengths)).any() or (places[1:] <= places[:-1]).any():
            raise self._damaged("wide is not an ascending list of strands")
        wide = np.zeros(len(lengths), np.bool_)
        wide[places.astype(np.int64)] = True
        rows = PackedRows(packed, lengths.astype(np.int64), wide, q)
        bad = first_malformed_row(*rows, ceil_log2(q), LARGEST_ENTRY, FOREIGN)
        if bad is not None:
            raise self._damaged(f"packed does not agree with q, lengths and wide at strand {bad}")
        return rows

    def _array(self, key: str, ndim: int) -> np.ndarray[Any, Any]:
        """Unsigned integers, allocated only once the file is known to be large enough for them."""
        if f"{key}.npy" not in self._archive.namelist():
            raise self._damaged(f"it has no array {key}")
        entry = self._archive.getinfo(f"{key}.npy")
        is_deflated = entry.compress_type == zipfile.ZIP_DEFLATED
        if not is_deflated and entry.compress_type != zipfile.ZIP_STORED:
            raise self._damaged(f"{key} is compressed by a method other than deflate")
        most = max(_MOST_EXPANSION * self._size, _ALWAYS_ALLOWED) if is_deflated else self._size
        if entry.file_size > most or entry.header_offset < 0:
            raise self._damaged(
                f"{key} claims {entry.file_size:,} bytes in a file of {self._size:,}"
            )
        with self._archive.open(entry) as member:
            shape, dtype = self._header(member, key)
            if dtype.kind != "u" or not dtype.isnative or len(shape) != ndim:
                raise self._damaged(f"{key} is an array of {dtype} with shape {shape}")
            if (shape[0] if ndim else 1) * dtype.itemsize != entry.file_size - member.tell():
                raise self._damaged(f"{key} does not hold the {shape} entries that it claims")
            array = np.empty(shape, dtype)
            content = array.reshape(-1).view(np.uint8).data
            for start in range(0, len(content), _PIECE_BYTES):
                piece = content[start : start + _PIECE_BYTES]
                if len(data := member.read(len(piece))) != len(piece):
                    raise self._damaged(f"{key} is cut off")
                piece[:] = data
        return array

    def _header(self, member: IO[bytes], key: str) -> tuple[tuple[int, ...], np.dtype[Any]]:
        try:
            if npy.read_magic(member) != (1, 0):
                raise ValueError
            shape, _, dtype = npy.read_array_header_1_0(member, _LONGEST_HEADER)
        except _BAD_HEADER:
            raise self._damaged(f"{key} has no header of .npy version 1.0") from None
        return shape, dtype

    def _damaged(self, problem: str) -> ParameterError:
        return ParameterError(f"{self._name} is damaged: {problem}. Copy or save it again")
