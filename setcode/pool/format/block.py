"""One block: a piece of the file, sealed with checksums, as a word of the outer code."""

import hashlib
from typing import NamedTuple

import numpy as np

from setcode._types import U64
from setcode.codes.sequence import SequenceCode
from setcode.errors import DecodeError
from setcode.pool.format.layout import FILE_DIGEST_BYTES, SEAL_BYTES, Layout
from setcode.pool.format.limits import pack_motifs, unpack_motifs
from setcode.strands import Strands

VARIANTS = 256
"""In format 2 a block has this many messages, in case a row of one finds no salts."""


class Block(NamedTuple):
    data: bytes
    file_digest: bytes
    motifs: tuple[str, ...] = ()
    variant: int = 0


def encode_block(layout: Layout, number: int, block: Block) -> U64:
    content = b"".join(
        (
            block.data.ljust(layout.block_bytes, b"\0"),
            pack_motifs(block.motifs).ljust(layout.options.motif_bytes, b"\0"),
            block.file_digest[:FILE_DIGEST_BYTES],
        )
    )
    message = _scrambled(content, block.variant) + _seal(layout, number, content, block.variant)
    return _outer_code(layout).encode(message).packed(layout.row_bits)


def decode_rows(layout: Layout, number: int, rows: U64) -> Block | None:
    """The block, if the outer code finds a message and its seal holds."""
    if len(rows) < layout.data_strands:
        return None
    try:
        message = _outer_code(layout).decode(Strands.from_packed(rows, layout.row_bits, 2))
    except DecodeError:
        return None
    variant = message[-1] if layout.version > 1 else 0
    content = _scrambled(message[:-SEAL_BYTES], variant)
    if message[-SEAL_BYTES:] != _seal(layout, number, content, variant):
        return None
    data = content[: len(layout.byte_range(number, number + 1))]
    motifs = unpack_motifs(content[layout.block_bytes : -FILE_DIGEST_BYTES])
    return Block(data, content[-FILE_DIGEST_BYTES:], motifs, variant)


def _outer_code(layout: Layout) -> SequenceCode:
    return SequenceCode(
        layout.block_strands, layout.row_bits, s=layout.spare_strands, addresses="index"
    )


def _seal(layout: Layout, number: int, content: bytes, variant: int) -> bytes:
    digest = hashlib.sha256(layout.identity + number.to_bytes(8))
    digest.update(content)
    seal = digest.digest()[:SEAL_BYTES]
    return seal if layout.version == 1 else seal[:-1] + bytes([variant])


def _scrambled(content: bytes, variant: int) -> bytes:
    """Its own inverse."""
    if variant == 0:
        return content
    mask = hashlib.shake_128(bytes([variant])).digest(len(content))
    return (np.frombuffer(content, np.uint8) ^ np.frombuffer(mask, np.uint8)).tobytes()
