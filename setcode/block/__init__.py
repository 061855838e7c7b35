"""Block codes: each corrects errors inside one word, on batches of words."""

from setcode.block.base import BlockCode
from setcode.block.bch import BCH
from setcode.block.deletion_hash import DeletionHash
from setcode.block.edit import EditCode
from setcode.block.indel import IndelCode
from setcode.block.magnitude import MagnitudeCode
from setcode.block.protocol import InnerCode

__all__ = [
    "BCH",
    "BlockCode",
    "DeletionHash",
    "EditCode",
    "IndelCode",
    "InnerCode",
    "MagnitudeCode",
]
