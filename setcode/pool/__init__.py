"""Store a file in a pool of DNA strands, and get it back from a sequencer's reads."""

from setcode._moved import keep_importable as _keep_importable
from setcode.io import read_sequences
from setcode.pool.decoder.calls import decode, decode_files, decode_to
from setcode.pool.decoder.report import Report, TooFewReadsError
from setcode.pool.encoder.calls import encode, encode_file, encode_to
from setcode.pool.encoder.summary import Summary
from setcode.pool.format.limits import Limits
from setcode.pool.inspector.calls import inspect, inspect_files
from setcode.pool.inspector.findings import Findings, PoolFindings
from setcode.pool.workers.connection import connect
from setcode.pool.workers.dask_executor import ClusterError

__all__ = [
    "ClusterError",
    "Findings",
    "Limits",
    "PoolFindings",
    "Report",
    "Summary",
    "TooFewReadsError",
    "connect",
    "decode",
    "decode_files",
    "decode_to",
    "encode",
    "encode_file",
    "encode_to",
    "inspect",
    "inspect_files",
    "read_sequences",
]

_keep_importable("setcode.pool.decoding", decode, decode_to)
_keep_importable("setcode.pool.encoding", Summary, encode, encode_to)
_keep_importable("setcode.pool.reading", read_sequences)
_keep_importable("setcode.pool.report", Report, TooFewReadsError)
