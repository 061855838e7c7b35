"""Bytes on disk: sequence files in, and outputs that are whole or absent. It knows no pools."""

from setcode.io.sequences import read_batches, read_sequences

__all__ = ["read_batches", "read_sequences"]
