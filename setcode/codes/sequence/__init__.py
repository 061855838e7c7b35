"""Strands lost, and strands damaged in any way: Theorem 8, and our tags."""

from setcode.codes.sequence.code import SequenceCode

__all__ = ["SequenceCode"]
