"""Deletions in a few strands: Theorem 14."""

from setcode.codes.deletion.code import DeletionCode

__all__ = ["DeletionCode"]
