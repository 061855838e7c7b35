"""Binding of csrc/reads: the sequences in FASTA or FASTQ text."""

from cpython.unicode cimport PyUnicode_1BYTE_DATA, PyUnicode_New
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy

from .common cimport start, u8, u64

import numpy as np

start()


cdef extern from "reads/scan.h" nogil:
    ctypedef enum sc_scan_place:
        SC_BETWEEN_RECORDS
    ctypedef struct sc_scanner:
        bint is_fastq
        size_t max_length
        uint8_t spelling[256]
        sc_scan_place place
        size_t length
    ctypedef struct sc_scanned:
        uint8_t *bases
        uint64_t *ends
        size_t base_count, record_count, line_count
    int sc_scan(sc_scanner *, const uint8_t *, size_t, sc_scanned *)
    size_t sc_count_line_feeds(const uint8_t *, size_t)


def count_line_feeds(bytes text not None):
    return sc_count_line_feeds(text, len(text))


cdef class Scanner:
    cdef sc_scanner scanner
    cdef readonly int fault
    cdef readonly size_t fault_row

    def __cinit__(self, bint is_fastq, bytes spelling not None, size_t max_length):
        if len(spelling) != 256 or not spelling.isascii():
            raise ValueError("spelling must map each byte to ASCII")
        self.scanner.is_fastq = is_fastq
        self.scanner.max_length = max_length
        memcpy(self.scanner.spelling, <const char *>spelling, 256)

    @property
    def in_record(self):
        return self.scanner.place != SC_BETWEEN_RECORDS

    @property
    def length(self):
        return self.scanner.length

    def scan(self, bytes text not None):
        cdef size_t size = len(text), done = 0, end, i
        cdef const uint8_t *source = text
        cdef sc_scanned out
        bases, ends = np.empty(size, np.uint8), np.empty(size // 2 + 2, np.uint64)
        out.bases, out.ends = u8(bases, size, True), u64(ends, size // 2 + 2, True)
        with nogil:
            self.fault = sc_scan(&self.scanner, source, size, &out)
        self.fault_row = out.line_count
        out.ends[out.record_count] = out.base_count
        pieces = []
        for i in range(out.record_count + 1):
            end = out.ends[i]
            piece = PyUnicode_New(end - done, 127)
            memcpy(PyUnicode_1BYTE_DATA(piece), out.bases + done, end - done)
            pieces.append(piece)
            done = end
        return pieces
