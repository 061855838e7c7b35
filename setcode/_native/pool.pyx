"""Binding of csrc/pool: strands of a pool, to letters and back from noisy reads."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeASCII
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from .common cimport check, flags, sc_status, start, u8, u32, u64

import numpy as np

from setcode.errors import ParameterError

start()


cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object)

cdef extern from "pool/strand.h" nogil:
    ctypedef struct sc_salts:
        unsigned first, later_segments, spacing, middle, last
    bint sc_strand_format_init(sc_strand_format *, size_t, unsigned, unsigned, unsigned,
                               const sc_salts *, uint64_t, uint32_t)
    size_t sc_strand_row_words(const sc_strand_format *)
    size_t sc_strand_record_size(const sc_strand_format *)
    void sc_strands_write(const sc_strand_format *, uint64_t, const uint64_t *, size_t, uint8_t *,
                          size_t)

cdef extern from "pool/salting.h" nogil:
    enum:
        SC_MOTIFS_MAX_WORDS
        SC_SALTING_MAX_FLANK
    ctypedef struct sc_motifs:
        const void *after_base
        const void *after_byte
        unsigned max_run
        const uint64_t *masks
        size_t words, longest
    ctypedef struct sc_strand_limits:
        const sc_motifs *motifs
        const uint8_t *head
        const uint8_t *tail
        size_t head_length, tail_length
        const void *gc
    bint sc_motifs_absent(const sc_motifs *, const uint8_t *, size_t)
    sc_status sc_strands_write_salted(const sc_strand_format *, const sc_strand_limits *, uint64_t,
                                      const uint64_t *, size_t, uint8_t *, size_t)

cdef extern from "pool/shortlist.h" nogil:
    void sc_shortlist(const sc_strand_format *, uint64_t, const uint8_t *, const uint8_t *, size_t,
                      uint8_t *)

cdef extern from "pool/cluster.h" nogil:
    enum:
        SC_CLUSTER_MAX_RECORDS
    sc_status sc_cluster(const sc_strand_format *, const uint8_t *, size_t, uint32_t *)

cdef extern from "pool/resolve.h" nogil:
    ctypedef struct sc_clusters:
        const uint8_t *records
        const uint32_t *members
        const uint32_t *starts
        const uint32_t *sizes
        size_t count
    ctypedef struct sc_holdings:
        uint64_t block
        const uint8_t *trust
        const uint64_t *rows
    enum:
        SC_UNRESOLVED
        SC_UNBACKED
    sc_status sc_resolve(const sc_strand_format *, const sc_clusters *, unsigned,
                         const sc_holdings *, uint8_t *, uint64_t *, uint64_t *)

cdef extern from "pool/composition.h" nogil:
    ctypedef struct sc_composition:
        size_t least_gc, most_gc, longest_run
    sc_composition sc_composition_of(const uint8_t *, size_t, size_t, size_t)


cdef Py_ssize_t row_stride(const uint8_t[:, :] letters) except -1:
    if letters.strides[1] != 1 or letters.strides[0] < letters.shape[1]:
        raise ValueError("rows must be contiguous and in order")
    return letters.strides[0]


cdef class MotifMatcher:
    cdef sc_motifs motifs
    cdef const uint16_t[:, ::1] after_base, after_byte
    cdef object masks

    def __cinit__(self, after_base, unsigned max_run, masks, size_t longest):
        after_base = np.array(after_base, np.uint16)
        if after_base.shape[1:] != (4,) or len(after_base) < 2:
            raise ValueError("no such automaton")
        after_pair = after_base[after_base].reshape(-1, 16)  # raises if a state is out of range
        self.after_base, self.after_byte = after_base, after_pair[after_pair].reshape(-1, 256)
        self.motifs.after_base = <const void *>&self.after_base[0, 0]
        self.motifs.after_byte = <const void *>&self.after_byte[0, 0]
        self.masks, self.motifs.words = masks, masks.shape[1]
        if self.motifs.words > SC_MOTIFS_MAX_WORDS:
            raise ValueError("too many motifs")
        self.motifs.masks = u64(masks, 6 * self.motifs.words, False)
        self.motifs.max_run, self.motifs.longest = max_run, longest

    def admits(self, letters):
        cdef size_t count = letters.shape[0], length = letters.shape[1], row
        admitted = np.empty(count, np.bool_)
        cdef const uint8_t *source = u8(letters, count * length, False)
        cdef uint8_t *target = flags(admitted, count, True)
        with nogil:
            for row in range(count):
                target[row] = sc_motifs_absent(&self.motifs, source + row * length, length)
        return admitted


cdef class StrandFormat:
    def __cinit__(self, size_t length, unsigned block_bits, unsigned address_bits, uint64_t seed,
                  uint32_t residue, unsigned check_bits=24, salts=(0, 0, 0, 0, 0)):
        cdef sc_salts cut
        cut.first, cut.later_segments, cut.spacing, cut.middle, cut.last = salts
        if not sc_strand_format_init(&self.format, length, block_bits, address_bits, check_bits,
                                     &cut, seed, residue):
            raise ValueError("strands with no room for their fields")
        self.length, self.check_bits = length, check_bits
        self.row_words = sc_strand_row_words(&self.format)
        self.record_size = sc_strand_record_size(&self.format)

    def write(self, uint64_t block, rows, letters=None):
        cdef size_t count = len(rows)
        if letters is None:
            letters = np.empty((count, self.format.length), np.uint8)
        if letters.shape != (count, self.format.length):
            raise ValueError("letters of the wrong shape")
        if count == 0:
            return letters
        cdef const uint64_t *source = u64(rows, count * self.row_words, False)
        cdef uint8_t[:, :] target = letters
        cdef size_t stride = row_stride(target)
        cdef uint8_t *first = &target[0, 0]
        with nogil:
            sc_strands_write(&self.format, block, source, count, first, stride)
        return letters

    def write_salted(self, uint64_t block, rows, uint8_t[:, :] letters not None,
                     MotifMatcher matcher not None, bytes head not None, bytes tail not None,
                     const uint16_t[:, ::1] gc not None):
        cdef size_t count = len(rows), stride = row_stride(letters)
        if (letters.shape[0], letters.shape[1]) != (count, self.format.length):
            raise ValueError("letters of the wrong shape")
        if (gc.shape[0], gc.shape[1]) != (self.format.segment_count, 2):
            raise ValueError("GC counts of the wrong shape")
        if max(len(head), len(tail)) > SC_SALTING_MAX_FLANK:
            raise ValueError("flanks too long")
        cdef sc_strand_limits limits
        limits.motifs, limits.gc = &matcher.motifs, <const void *>&gc[0, 0]
        limits.head, limits.head_length = head, len(head)
        limits.tail, limits.tail_length = tail, len(tail)
        cdef const uint64_t *source = u64(rows, count * self.row_words, False)
        cdef uint8_t *first = &letters[0, 0]
        with nogil:
            status = sc_strands_write_salted(&self.format, &limits, block, source, count, first,
                                             stride)
        return bool(check(status))

    def shortlist(self, records, uint64_t block, vacant):
        cdef size_t count = len(records)
        listed = np.empty(count, np.bool_)
        cdef const uint8_t *source = u8(records, count * self.record_size, False)
        cdef const uint8_t *is_vacant = flags(vacant, <size_t>1 << self.format.address_bits, False)
        cdef uint8_t *target = flags(listed, 0, True)
        with nogil:
            sc_shortlist(&self.format, block, is_vacant, source, count, target)
        return listed

    def cluster(self, records):
        cdef size_t count = len(records)
        if count > SC_CLUSTER_MAX_RECORDS:
            raise ValueError("too many records")
        labels = np.empty(count, np.uint32)
        cdef const uint8_t *source = u8(records, count * self.record_size, False)
        cdef uint32_t *target = u32(labels, 0, True)
        with nogil:
            status = sc_cluster(&self.format, source, count, target)
        check(status)
        return labels

    def resolve(self, records, members, starts, sizes, unsigned edits, holdings=None):
        cdef sc_holdings held
        cdef const sc_holdings *known = NULL
        cdef size_t addresses = <size_t>1 << self.format.address_bits
        if holdings is not None:
            held.block, trust, held_rows = holdings
            held.trust = u8(trust, addresses, False)
            held.rows = u64(held_rows, addresses * self.row_words, False)
            known = &held
        cdef sc_clusters clusters
        clusters.count = len(starts)
        clusters.starts = u32(starts, clusters.count, False)
        clusters.sizes = u32(sizes, clusters.count, False)
        clusters.members = u32(members, (starts.astype(np.int64) + sizes).max(initial=0), False)
        used = int(members.max()) // 2 + 1 if len(members) else 0
        clusters.records = u8(records, used * self.record_size, False)
        outcomes, blocks = np.empty(clusters.count, np.uint8), np.zeros(clusters.count, np.uint64)
        rows = np.zeros((clusters.count, self.row_words), np.uint64)
        cdef uint8_t *outcome = u8(outcomes, 0, True)
        cdef uint64_t *block_target = u64(blocks, 0, True)
        cdef uint64_t *row_target = u64(rows, 0, True)
        with nogil:
            status = sc_resolve(&self.format, &clusters, edits, known, outcome, block_target,
                                row_target)
        check(status)
        return outcomes != SC_UNRESOLVED, outcomes == SC_UNBACKED, blocks, rows


def take_text(reads, Py_ssize_t size):
    cdef bytes room = PyBytes_FromStringAndSize(NULL, size)
    cdef char *text = room
    cdef const char *letters
    cdef Py_ssize_t used = 0, length
    for read in reads:
        if isinstance(read, str) and PyUnicode_IS_ASCII(read):
            letters = PyUnicode_AsUTF8AndSize(read, &length)
        else:
            if isinstance(read, str):
                read = read.encode("ascii", "replace")
            if not isinstance(read, bytes):
                raise ParameterError(f"reads must all be str, not {type(read).__name__}")
            letters, length = <bytes>read, len(<bytes>read)
        if used + length >= size:
            return b"".join((memoryview(room)[:used], letters[:length]))
        memcpy(text + used, letters, length)
        used += length + 1
        text[used - 1] = b"\n"
        if used + length >= size:  # the next is unlikely to fit, and blank lines spare a copy
            memset(text + used, ord("\n"), size - used)
            return room
    return room[:used]


def strings(letters):
    cdef size_t count = letters.shape[0], length = letters.shape[1], row
    cdef const char *source = <const char *>u8(letters, count * length, False)
    return [PyUnicode_DecodeASCII(source + row * length, length, NULL) for row in range(count)]


def composition(const uint8_t[:, :] letters not None):
    cdef size_t stride = row_stride(letters)
    cdef const uint8_t *first = &letters[0, 0]
    with nogil:
        result = sc_composition_of(first, letters.shape[0], letters.shape[1], stride)
    return result.least_gc, result.most_gc, result.longest_run
