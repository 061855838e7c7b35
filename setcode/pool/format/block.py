"""One block: a piece of the file, sealed with checksums, as a word of the outer code."""

import hashlib

from setcode._types import U64
from setcode.codes.sequence import SequenceCode
from setcode.errors import DecodeError
from setcode.pool.format.layout import BLOCK_DIGEST_BYTES, FILE_DIGEST_BYTES, Layout
from setcode.strands import Strands


def encode_block(layout: Layout, number: int, data: bytes, file_digest: bytes) -> U64:
    content = data.ljust(layout.block_bytes, b"\0") + file_digest[:FILE_DIGEST_BYTES]
    return encode_message(layout, content + _block_digest(layout, number, content))


def _outer_code(layout: Layout) -> SequenceCode:
    return SequenceCode(
        layout.block_strands, layout.row_bits, s=layout.spare_strands, addresses="index"
    )


def _block_digest(layout: Layout, number: int, content: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(layout.identity + number.to_bytes(8))
    digest.update(content)
    return digest.digest()[:BLOCK_DIGEST_BYTES]


def encode_message(layout: Layout, message: bytes) -> U64:
    return _outer_code(layout).encode(message).packed(layout.row_bits)


def decode_message(layout: Layout, number: int, rows: U64) -> bytes | None:
    if len(rows) < layout.data_strands:
        return None
    try:
        message = _outer_code(layout).decode(Strands.from_packed(rows, layout.row_bits, 2))
    except DecodeError:
        return None
    content, digest = memoryview(message)[:-BLOCK_DIGEST_BYTES], message[-BLOCK_DIGEST_BYTES:]
    return message if digest == _block_digest(layout, number, content) else None
