"""Store a file in a pool of DNA strands, and get it back from a sequencer's reads."""

from setcode.pool.decoding import decode, decode_to
from setcode.pool.encoding import Summary, encode, encode_to
from setcode.pool.reading import read_sequences
from setcode.pool.report import Report, TooFewReadsError

__all__ = [
    "Report",
    "Summary",
    "TooFewReadsError",
    "decode",
    "decode_to",
    "encode",
    "encode_to",
    "read_sequences",
]
