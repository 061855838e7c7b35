"""Codes for enzymatic synthesis, which writes a strand one run of equal letters at a time."""

from setcode.codes.enzymatic.code import EnzymaticCode

__all__ = ["EnzymaticCode"]
