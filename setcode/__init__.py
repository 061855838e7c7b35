"""Error-correcting codes over sets, for DNA storage."""

from setcode import bench, block, bounds, subsets
from setcode._moved import keep_importable as _keep_importable
from setcode.block.protocol import InnerCode
from setcode.channel import Channel
from setcode.choice.design import design
from setcode.choice.fit import fit
from setcode.codes.base import SetCode
from setcode.codes.concatenated import ConcatenatedCode
from setcode.codes.deletion import DeletionCode
from setcode.codes.enzymatic import EnzymaticCode
from setcode.codes.explanation import Explanation
from setcode.codes.limited_magnitude import LimitedMagnitudeCode
from setcode.codes.sequence import SequenceCode
from setcode.codes.substitution import SubstitutionCode
from setcode.errors import DecodeError, EncodeError, ParameterError, SetcodeError, TooSlowError
from setcode.kernels.cpu import cpu_path, cpu_paths
from setcode.kernels.field import GF2m
from setcode.kernels.sketch import Sketch
from setcode.strands import Strands

__version__ = "2.0.0"

__all__ = [
    "Channel",
    "ConcatenatedCode",
    "DecodeError",
    "DeletionCode",
    "EncodeError",
    "EnzymaticCode",
    "Explanation",
    "GF2m",
    "InnerCode",
    "LimitedMagnitudeCode",
    "ParameterError",
    "SequenceCode",
    "SetCode",
    "SetcodeError",
    "Sketch",
    "Strands",
    "SubstitutionCode",
    "TooSlowError",
    "bench",
    "block",
    "bounds",
    "cpu_path",
    "cpu_paths",
    "design",
    "fit",
    "subsets",
]

_keep_importable("setcode.design", design)
