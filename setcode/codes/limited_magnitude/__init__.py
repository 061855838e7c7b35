"""Small moves in a few strands: Theorem 22, and our form of it for any alphabet."""

from setcode.codes.limited_magnitude.code import LimitedMagnitudeCode

__all__ = ["LimitedMagnitudeCode"]
