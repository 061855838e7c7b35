"""Binding of csrc/demultiplex: where in a text of reads the strands of a pool lie."""

from libc.stdint cimport int16_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from .common cimport check, sc_status, start, u8, u64
from .pool cimport StrandFormat, sc_strand_format

import numpy as np

start()


cdef extern from "pool/bases.h" nogil:
    void sc_bases_from_letters(const uint8_t *, size_t, uint8_t *)
    void sc_record_pack(const uint8_t *, size_t, uint8_t *, size_t)

cdef extern from "pool/strand.h" nogil:
    enum:
        SC_READ_MAX_LENGTH, SC_STRAND_MAX_LENGTH
    bint sc_strand_holds(const sc_strand_format *, const uint8_t *, bint)
    void sc_strand_read(const sc_strand_format *, const uint8_t *, bint, uint64_t *, uint64_t *)

cdef extern from "demultiplex/list.h" nogil:
    ctypedef struct sc_list:
        void *items
        size_t size
    bint sc_list_release(sc_list *)

cdef extern from "demultiplex/search.h" nogil:
    ctypedef struct sc_patterns:
        pass
    bint sc_patterns_add(sc_patterns *, const uint8_t *, size_t, unsigned)

cdef extern from "demultiplex/excerpts.h" nogil:
    ctypedef struct sc_excerpt:
        uint16_t length
        int16_t start
        uint8_t marker, edits, primers, source, flipped
    ctypedef struct sc_excerpts:
        size_t reads, longest, primed
        sc_list excerpts
    sc_status sc_cut_excerpts(const sc_patterns *, const sc_patterns *, const uint8_t *, size_t,
                              sc_excerpts *)

cdef extern from "demultiplex/records.h" nogil:
    ctypedef struct sc_records:
        sc_list records, routes
    void sc_records_release(sc_records *)

cdef extern from "demultiplex/windows.h" nogil:
    size_t sc_window_size(const sc_strand_format *)

cdef extern from "demultiplex/demultiplex.h" nogil:
    enum:
        SC_MAX_STARTS, SC_MAX_DEAD_CYCLES, SC_SIDE_LENGTH, SC_LONGEST_CLIP, SC_EXACT, SC_ONE_WAY
    ctypedef enum sc_joining:
        pass
    ctypedef struct sc_read_structure:
        sc_patterns markers, primers
        bint primers_give_direction
        size_t start_count, insert, dead_count
        int starts[SC_MAX_STARTS]
        int lead
        sc_joining joining
        size_t dead_cycles[SC_MAX_DEAD_CYCLES]
    ctypedef struct sc_sorted:
        sc_list blocks, rows, sides
        sc_records noisy, unplaced
    ctypedef struct sc_demultiplexed:
        sc_sorted sorted
        size_t fates[SC_EXACT + 1]
        size_t joined_exact
        sc_list marked
    sc_status sc_demultiplex(const sc_strand_format *, const sc_read_structure *, uint64_t,
                             uint64_t, size_t, const uint8_t *, size_t, sc_demultiplexed *)
    void sc_demultiplexed_release(sc_demultiplexed *)

cdef extern from "demultiplex/index.h" nogil:
    enum:
        SC_INDEX_MAX_BYTES

cdef extern from "demultiplex/assemble.h" nogil:
    sc_status sc_assemble(const sc_strand_format *, uint64_t, size_t, const uint8_t *, size_t,
                          sc_records *)

cdef extern from "demultiplex/profile.h" nogil:
    enum:
        SC_PROFILE_COLUMNS
    ctypedef struct sc_profile:
        uint64_t reads
        uint64_t *coverage
        uint64_t *positions
    sc_status sc_profile_reads(const uint8_t *, size_t, size_t, const uint8_t *, size_t,
                               sc_profile *)


MAX_DEAD_CYCLES = SC_MAX_DEAD_CYCLES
LONGEST_CLIP = SC_LONGEST_CLIP


cdef int set_patterns(sc_patterns *patterns, given) except -1:
    cdef bytes letters
    memset(patterns, 0, sizeof(sc_patterns))
    for letters, edits in given:
        if not sc_patterns_add(patterns, letters, len(letters), edits):
            raise ValueError("too many patterns")
    return 0


cdef bytes bytes_of(const sc_list *items):
    return (<const char *>items.items)[: items.size] if items.size else b""


cdef object array_of(const sc_list *items, dtype, size_t width):
    return np.frombuffer(bytes_of(items), dtype).reshape(-1, width)


cdef tuple routed(const sc_records *records, size_t size):
    routes = array_of(&records.routes, np.uint64, 2)
    return routes[:, 0], array_of(&records.records, np.uint8, size), routes[:, 1].astype(np.intp)


def cut_excerpts(bytes text not None, markers, primers):
    cdef sc_patterns marker_patterns, primer_patterns
    set_patterns(&marker_patterns, markers)
    set_patterns(&primer_patterns, primers)
    cdef const uint8_t *letters = text
    cdef size_t size = len(text), at = 0, end
    cdef sc_excerpts out
    cdef sc_excerpt excerpt
    cdef const char *items
    memset(&out, 0, sizeof(out))
    try:
        with nogil:
            status = sc_cut_excerpts(&marker_patterns, &primer_patterns, letters, size, &out)
        check(status)
        items, strata = <const char *>out.excerpts.items, {}
        while at < out.excerpts.size:
            memcpy(&excerpt, items + at, sizeof(excerpt))
            end = at + sizeof(excerpt) + excerpt.length
            key = excerpt.marker, excerpt.edits, excerpt.primers
            strata.setdefault(key, []).append(items[at:end])
            at = end
        return out.reads, out.longest, out.primed, strata
    finally:
        sc_list_release(&out.excerpts)


def unpack_excerpt(bytes packed not None):
    cdef sc_excerpt excerpt
    if len(packed) < <Py_ssize_t>sizeof(excerpt):
        raise ValueError("no excerpt")
    memcpy(&excerpt, <const char *>packed, sizeof(excerpt))
    letters = packed[sizeof(excerpt) :]
    return letters, excerpt.start, excerpt.edits, excerpt.source, excerpt.flipped != 0


def read_windows(StrandFormat strand_format not None, tuple windows not None):
    cdef size_t count = len(windows), exact = 0, noisy = 0, n
    cdef size_t size = strand_format.record_size, words = strand_format.row_words
    rows, records = np.empty((count, words), np.uint64), np.empty((count, size), np.uint8)
    cdef uint64_t *row_target = u64(rows, 0, True)
    cdef uint8_t *record_target = u8(records, 0, True)
    cdef uint8_t bases[SC_READ_MAX_LENGTH]
    cdef uint64_t block
    cdef bytes window
    for window in windows:
        n = min(<size_t>len(window), <size_t>SC_READ_MAX_LENGTH)
        sc_bases_from_letters(window, n, bases)
        if n >= strand_format.length and sc_strand_holds(&strand_format.format, bases, False):
            sc_strand_read(&strand_format.format, bases, False, &block, row_target + exact * words)
            exact += 1
        else:
            sc_record_pack(bases, n, record_target + noisy * size, size)
            noisy += 1
    return rows[:exact], records[:noisy]


cdef class Demultiplexer:
    cdef StrandFormat strand_format
    cdef sc_read_structure structure
    cdef uint64_t blocks, bins

    def __cinit__(self, StrandFormat strand_format not None, uint64_t blocks, uint64_t bins, *,
                  markers, primers, bint primers_give_direction, starts, int lead, size_t insert,
                  int joining, dead_cycles):
        if len(starts) > SC_MAX_STARTS or min(starts, default=0) < -SC_LONGEST_CLIP:
            raise ValueError("no such starts")
        if len(dead_cycles) > SC_MAX_DEAD_CYCLES or not 0 <= joining <= SC_ONE_WAY:
            raise ValueError("no such structure")
        if len(primers) != 2:
            raise ValueError("primers must be two")
        self.strand_format, self.blocks, self.bins = strand_format, blocks, bins
        set_patterns(&self.structure.markers, markers)
        set_patterns(&self.structure.primers, primers)
        self.structure.primers_give_direction = primers_give_direction
        self.structure.lead, self.structure.insert = lead, insert
        self.structure.joining = <sc_joining>joining
        self.structure.start_count, self.structure.dead_count = len(starts), len(dead_cycles)
        for i, each in enumerate(starts):
            self.structure.starts[i] = each
        for i, each in enumerate(dead_cycles):
            self.structure.dead_cycles[i] = each

    def sort(self, bytes text not None, size_t sides_wanted):
        cdef const sc_strand_format *strand = &self.strand_format.format
        cdef const uint8_t *letters = text
        cdef size_t size = len(text)
        cdef sc_demultiplexed out
        memset(&out, 0, sizeof(out))
        try:
            with nogil:
                status = sc_demultiplex(strand, &self.structure, self.blocks, self.bins,
                                        sides_wanted, letters, size, &out)
            check(status)
            sides = array_of(&out.sorted.sides, np.uint8, 2 * SC_SIDE_LENGTH)
            return (
                [out.fates[i] for i in range(SC_EXACT + 1)] + [out.joined_exact],
                (array_of(&out.sorted.blocks, np.uint64, 1)[:, 0],
                 array_of(&out.sorted.rows, np.uint64, self.strand_format.row_words)),
                routed(&out.sorted.noisy, self.strand_format.record_size),
                routed(&out.sorted.unplaced, sc_window_size(strand)),
                bytes_of(&out.marked),
                [(bytes(each[:SC_SIDE_LENGTH]).strip(), bytes(each[SC_SIDE_LENGTH:]).strip())
                 for each in sides],
            )
        finally:
            sc_demultiplexed_release(&out)


def assemble(StrandFormat strand_format not None, uint64_t blocks, size_t strands, windows):
    cdef size_t count = len(windows), size = sc_window_size(&strand_format.format)
    if count * size > SC_INDEX_MAX_BYTES or strands == 0:
        raise ValueError("too many windows, or no strands")
    cdef const uint8_t *source = u8(windows, count * size, False)
    cdef sc_records out
    memset(&out, 0, sizeof(out))
    try:
        with nogil:
            status = sc_assemble(&strand_format.format, blocks, strands, source, count, &out)
        check(status)
        return routed(&out, strand_format.record_size)
    finally:
        sc_records_release(&out)


def profile_reads(strands, bytes text not None):
    cdef size_t count = strands.shape[0], length = strands.shape[1], size = len(text)
    if not (0 < length <= SC_STRAND_MAX_LENGTH and 0 < count * length <= SC_INDEX_MAX_BYTES):
        raise ValueError("strands of the wrong shape")
    coverage = np.zeros(count, np.uint64)
    positions = np.zeros((length, SC_PROFILE_COLUMNS), np.uint64)
    cdef const uint8_t *source = u8(strands, count * length, False)
    cdef const uint8_t *letters = text
    cdef sc_profile out = sc_profile(0, u64(coverage, 0, True), u64(positions, 0, True))
    with nogil:
        status = sc_profile_reads(source, count, length, letters, size, &out)
    check(status)
    return out.reads, coverage, positions
