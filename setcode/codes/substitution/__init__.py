"""Substitutions in a few strands: Theorem 16."""

from setcode.codes.substitution.code import SubstitutionCode

__all__ = ["SubstitutionCode"]
