"""Substitutions in a few strands, Theorem 16, and lost strands as well."""

from setcode.codes.substitution.code import SubstitutionCode

__all__ = ["SubstitutionCode"]
