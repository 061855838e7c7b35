"""Deletions in a few strands: Theorem 14 for one strand, and our code for many."""

from setcode.codes.deletion.code import DeletionCode

__all__ = ["DeletionCode"]
