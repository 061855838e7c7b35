"""Error-correcting codes over sets, for DNA storage."""

from setcode import block, bounds
from setcode.channel import Channel
from setcode.errors import DecodeError, EncodeError, ParameterError, SetcodeError
from setcode.strands import Strands

__all__ = [
    "Channel",
    "DecodeError",
    "EncodeError",
    "ParameterError",
    "SetcodeError",
    "Strands",
    "block",
    "bounds",
]
