"""Block codes: each corrects errors inside one word, on batches of words."""

from setcode.block.base import BlockCode

__all__ = [
    "BlockCode",
]
