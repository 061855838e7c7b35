"""Binding of csrc/reads: the reads in FASTA, FASTQ or a list, and their pairing by name."""

from cpython.unicode cimport PyUnicode_1BYTE_DATA, PyUnicode_New
from libc.stdint cimport SIZE_MAX, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memchr, memcpy

from .common cimport check, sc_status, start, u8, u64

import numpy as np

start()


cdef extern from "reads/scan.h" nogil:
    ctypedef enum sc_scan_ending:
        SC_MORE
    ctypedef struct sc_scanner:
        bint is_fastq, stops_at_fault, is_named, any_suffix, is_seeking
        size_t max_length
        uint8_t spelling[256]
        uint16_t source
    ctypedef struct sc_scanned:
        uint8_t *reads
        size_t size, read_count, consumed, fault_count, fault_at, fault_length
        int fault
        bint is_cut_off, is_done
    void sc_scan(sc_scanner *, const uint8_t *, size_t, sc_scan_ending, size_t, sc_scanned *)
    void sc_scan_list(const uint8_t *, const uint8_t *, size_t, sc_scanned *)
    size_t sc_count_line_feeds(const uint8_t *, size_t)


cdef extern from "reads/named.h" nogil:
    enum: SC_BUCKETS
    ctypedef struct sc_named:
        uint64_t key
        uint32_t length
        uint16_t side
    ctypedef struct sc_paired:
        uint8_t *text
        uint8_t *waiting
        size_t text_size, waiting_size
    size_t sc_count_named(const uint8_t *, size_t)
    size_t sc_named_boundary(const uint8_t *, size_t, size_t)
    size_t sc_named_to_text(const uint8_t *, size_t, uint8_t *)
    void sc_bucket_named(const uint8_t *, size_t, unsigned, uint8_t *, uint64_t *)
    sc_status sc_pair_named(const uint8_t *, size_t, size_t, bint, sc_paired *)


def count_line_feeds(bytes text not None):
    return sc_count_line_feeds(text, len(text))


def ascii_lines(bytes text not None):
    cdef const char *at = text
    cdef const char *end = at + len(text)
    cdef const char *feed
    if not text.isascii():
        raise ValueError("text must be ASCII")
    lines = []
    while (feed := <const char *>memchr(at, ord("\n"), end - at)) != NULL:
        line = PyUnicode_New(feed - at, 127)
        memcpy(PyUnicode_1BYTE_DATA(line), at, feed - at)
        lines.append(line)
        at = feed + 1
    return lines


cdef class Scanner:
    cdef sc_scanner scanner
    cdef sc_scanned out
    cdef object room

    def __cinit__(
        self,
        bytes spelling not None,
        size_t max_length,
        *,
        bint is_fastq=False,
        bint stops_at_fault=False,
        bint is_seeking=False,
        naming=None,
    ):
        if len(spelling) != 256 or not spelling.isascii() or max_length >> 32:
            raise ValueError("spelling must map each byte to ASCII, and a length must fit 32 bits")
        memcpy(self.scanner.spelling, <const char *>spelling, 256)
        self.scanner.max_length = max_length
        self.scanner.is_fastq = is_fastq
        self.scanner.stops_at_fault = stops_at_fault
        self.scanner.is_seeking = is_seeking
        if naming is not None:
            self.scanner.is_named = True
            self.scanner.source, self.scanner.any_suffix = naming
        self.room = np.empty(0, np.uint8)

    cdef int reserve(self, size_t size) except -1:
        if len(self.room) < <Py_ssize_t>size:
            self.room = np.empty(size + size // 4, np.uint8)
        self.out.reads = u8(self.room, size, True)
        return 0

    def scan(self, bytes text not None, sc_scan_ending ending, size_t seam):
        cdef const uint8_t *source = text
        cdef size_t size = len(text), headers = 0
        if self.scanner.is_named:
            headers = sizeof(sc_named) * (sc_count_line_feeds(source, size) + 1)
        self.reserve(size + headers + 1)
        with nogil:
            sc_scan(&self.scanner, source, size, ending, seam, &self.out)
        return self.out.reads[:self.out.size]

    def scan_list(self, bytes text not None, size_t first):
        cdef const uint8_t *source = text
        cdef size_t size = len(text)
        if first > size:
            raise ValueError("first is beyond the text")
        self.reserve(size + 1)
        with nogil:
            sc_scan_list(self.scanner.spelling, source + first, size - first, &self.out)
        return self.out.reads[:self.out.size]

    @property
    def read_count(self):
        return self.out.read_count

    @property
    def consumed(self):
        return self.out.consumed

    @property
    def faults(self):
        return self.out.fault_count, self.out.fault, self.out.fault_at, self.out.fault_length

    @property
    def is_cut_off(self):
        return self.out.is_cut_off

    @property
    def is_done(self):
        return self.out.is_done


cdef Py_ssize_t count_named(bytes reads) except -1:
    cdef size_t count = sc_count_named(reads, len(reads))
    if count == SIZE_MAX or len(reads) >> 32:
        raise ValueError("named reads must be whole, and less than 4 GiB")
    return count


def describe_named(bytes reads not None):
    cdef Py_ssize_t count = count_named(reads), i
    cdef const uint8_t *at = reads
    cdef sc_named read
    table = np.empty((3, count), np.uint64)
    cdef uint64_t *cells = u64(table, 3 * count, True)
    for i in range(count):
        memcpy(&read, at, sizeof(read))
        cells[i], cells[count + i], cells[2 * count + i] = read.key, read.side, read.length
        at += sizeof(read) + read.length
    return table


def named_boundary(bytes reads not None, size_t offset):
    count_named(reads)
    return sc_named_boundary(reads, len(reads), offset)


def named_to_text(bytes reads not None):
    cdef const uint8_t *source = reads
    cdef size_t size = len(reads)
    count_named(reads)
    room = np.empty(size, np.uint8)
    cdef uint8_t *text = u8(room, size, True)
    with nogil:
        size = sc_named_to_text(source, size, text)
    return text[:size]


def bucket_named(bytes reads not None, unsigned shift):
    cdef const uint8_t *source = reads
    cdef size_t size = len(reads)
    count_named(reads)
    ordered, starts = np.empty(size, np.uint8), np.empty(SC_BUCKETS + 1, np.uint64)
    cdef uint8_t *room = u8(ordered, size, True)
    cdef uint64_t *offsets = u64(starts, SC_BUCKETS + 1, True)
    with nogil:
        sc_bucket_named(source, size, shift & 63, room, offsets)
    return ordered, starts.view(np.int64)


def pair_named(bytes reads not None, size_t shortest, bint across_sources):
    cdef const uint8_t *source = reads
    cdef size_t size = len(reads)
    cdef sc_paired out
    cdef sc_status status
    count_named(reads)
    room = np.empty(2 * size, np.uint8)
    out.text = u8(room, 2 * size, True)
    out.waiting = out.text + size
    with nogil:
        status = sc_pair_named(source, size, shortest, across_sources, &out)
    check(status)
    return out.text[:out.text_size], out.waiting[:out.waiting_size]
