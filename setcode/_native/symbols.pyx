"""Binding of csrc/symbols: words of symbols, to and from packed rows."""

cimport numpy as cnp
from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t

from .common cimport check, empty, flags, i16, i64, sc_status, start, u8, u64

import numpy as np

start()


cdef extern from "symbols/symbols.h" nogil:
    sc_status sc_pack_table(const uint8_t *, size_t, size_t, unsigned, uint64_t *)
    sc_status sc_unpack_table(const uint64_t *, size_t, size_t, unsigned, uint8_t *)
    void sc_find_wide(const int16_t *, const int64_t *, size_t, unsigned, uint8_t *)
    void sc_pack_words(const int16_t *, const int64_t *, const uint8_t *, size_t, unsigned,
                       uint64_t *)
    void sc_unpack_words(const uint64_t *, const int64_t *, const uint8_t *, size_t, unsigned,
                         int16_t *)
    sc_status sc_gather_ranges(const uint64_t *, const int64_t *, const int64_t *, size_t,
                               uint64_t *)
    size_t sc_find_runs(const int64_t *, const uint8_t *, size_t, unsigned, int64_t, size_t,
                        int64_t *, int64_t *)
    ctypedef struct sc_row_rules:
        unsigned q
        unsigned bits
        int largest
        int foreign
    sc_status sc_check_rows(const uint64_t *, size_t, const int64_t *, const uint8_t *, size_t,
                            sc_row_rules, size_t *)


def pack_table(symbols, unsigned bits):
    cdef size_t rows = symbols.shape[0], length = symbols.shape[1]
    packed = np.empty((rows, (length * bits + 63) // 64), np.uint64)
    cdef const uint8_t *source = u8(symbols, rows * length, False)
    cdef uint64_t *target = u64(packed, 0, True)
    with nogil:
        status = sc_pack_table(source, rows, length, bits, target)
    check(status)
    return packed


def unpack_table(packed, size_t length, unsigned bits):
    cdef size_t rows = packed.shape[0]
    symbols = np.empty((rows, length), np.uint8)
    cdef const uint64_t *source = u64(packed, rows * ((length * bits + 63) // 64), False)
    cdef uint8_t *target = u8(symbols, 0, True)
    with nogil:
        status = sc_unpack_table(source, rows, length, bits, target)
    check(status)
    return symbols


def row_starts(lengths, wide, unsigned bits):
    cdef size_t row, rows = len(lengths)
    starts = empty(rows + 1, cnp.NPY_INT64)
    cdef const int64_t *length = i64(lengths, rows, False)
    cdef const uint8_t *is_wide = flags(wide, rows, False)
    cdef int64_t *out = i64(starts, rows + 1, True)
    with nogil:
        out[0] = 0
        for row in range(rows):
            out[row + 1] = out[row] + ((length[row] * (16 if is_wide[row] else bits) + 63) >> 6)
    return starts


def pack_words(symbols, offsets, unsigned q):
    cdef size_t rows = len(offsets) - 1
    cdef unsigned bits = int(q - 1).bit_length()
    wide = np.empty(rows, np.bool_)
    cdef const int64_t *bounds = i64(offsets, rows + 1, False)
    cdef const int16_t *source = i16(symbols, bounds[rows], False)
    cdef uint8_t *is_wide = flags(wide, rows, True)
    with nogil:
        sc_find_wide(source, bounds, rows, q, is_wide)
    packed = np.empty(row_starts(np.diff(offsets), wide, bits)[rows], np.uint64)
    cdef uint64_t *target = u64(packed, 0, True)
    with nogil:
        sc_pack_words(source, bounds, is_wide, rows, bits, target)
    return packed, wide


def unpack_words(packed, offsets, wide, unsigned bits):
    cdef size_t rows = len(offsets) - 1
    cdef const int64_t *bounds = i64(offsets, rows + 1, False)
    cdef const uint8_t *is_wide = flags(wide, rows, False)
    cdef size_t size = row_starts(np.diff(offsets), wide, bits)[rows]
    cdef const uint64_t *source = u64(packed, size, False)
    symbols = np.empty(bounds[rows], np.int16)
    cdef int16_t *target = i16(symbols, 0, True)
    with nogil:
        sc_unpack_words(source, bounds, is_wide, rows, bits, target)
    return symbols


def gather_ranges(packed, starts, sizes):
    cdef size_t i, count = len(starts), total = 0
    cdef const uint64_t *source = u64(packed, 0, False)
    cdef const int64_t *first = i64(starts, count, False)
    cdef const int64_t *size = i64(sizes, count, False)
    for i in range(count):
        total += size[i]
    gathered = empty(total, cnp.NPY_UINT64)
    cdef uint64_t *target = u64(gathered, 0, True)
    with nogil:
        status = sc_gather_ranges(source, first, size, count, target)
    check(status)
    return gathered


def find_runs(lengths, wide, unsigned bits, int64_t length):
    cdef size_t rows = len(lengths), room = 0, runs = rows // 64 + 16
    cdef const int64_t *symbols = i64(lengths, rows, False)
    cdef const uint8_t *is_wide = flags(wide, rows, False)
    cdef int64_t *word
    cdef int64_t *first
    while runs > room:
        room = runs
        starts, firsts = empty(room, cnp.NPY_INT64), empty(room + 1, cnp.NPY_INT64)
        word, first = i64(starts, 0, True), i64(firsts, 0, True)
        with nogil:
            runs = sc_find_runs(symbols, is_wide, rows, bits, length, room, word, first)
    return starts[:runs], firsts[:runs + 1]


def first_malformed_row(packed, lengths, wide, unsigned q, unsigned bits, int largest, int foreign):
    cdef size_t bad = 0, rows = len(lengths), size = len(packed)
    cdef const uint64_t *source = u64(packed, size, False)
    cdef const int64_t *symbols = i64(lengths, rows, False)
    cdef const uint8_t *is_wide = flags(wide, rows, False)
    cdef sc_row_rules rules = sc_row_rules(q, bits, largest, foreign)
    with nogil:
        status = sc_check_rows(source, size, symbols, is_wide, rows, rules, &bad)
    return None if check(status) else bad
