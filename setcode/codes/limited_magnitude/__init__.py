"""Small moves in a few strands: Theorem 22."""

from setcode.codes.limited_magnitude.code import LimitedMagnitudeCode

__all__ = ["LimitedMagnitudeCode"]
