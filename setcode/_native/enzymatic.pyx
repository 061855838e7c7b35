"""Binding of csrc/enzymatic: runs of letters, and the ternary erasure code for the letters."""

from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t

from .common cimport check, flags, i16, i64, sc_status, start, u8, u64

import numpy as np

start()


cdef extern from "enzymatic/erasures.h" nogil:
    ctypedef struct sc_ternary_table:
        uint8_t *trits
        size_t rows, stride, columns
        unsigned m
        uint64_t modulus
    sc_status sc_ternary_fill(const sc_ternary_table *, const uint64_t *, size_t)

cdef extern from "enzymatic/digits.h" nogil:
    enum:
        SC_DIGIT_TRITS
    sc_status sc_split_digits(const uint64_t *, size_t, uint8_t *)
    sc_status sc_join_trits(const uint8_t *, size_t, uint64_t *)

cdef extern from "enzymatic/runs.h" nogil:
    ctypedef struct sc_run_shape:
        size_t runs
        unsigned shortest, bits
    sc_status sc_spell_runs(sc_run_shape, const uint8_t *, const uint8_t *, size_t, uint64_t *)
    sc_status sc_read_runs(sc_run_shape, const uint64_t *, const int64_t *, const int64_t *, size_t,
                           int16_t *, uint8_t *, uint8_t *)


DIGIT_TRITS = SC_DIGIT_TRITS


def fill(trits, size_t first, size_t columns, unsigned m, uint64_t modulus, erased):
    cdef size_t rows = trits.shape[0], stride = trits.shape[1], s = len(erased)
    cdef const uint64_t *places = u64(erased, s, False)
    if not 0 < s < rows or places[s - 1] >= rows or first + columns * m > stride:
        raise ValueError("the erased rows or the columns lie outside the table")
    cdef uint8_t *data = u8(trits, rows * stride, True)
    cdef sc_ternary_table table = sc_ternary_table(data + first, rows, stride, columns, m, modulus)
    with nogil:
        status = sc_ternary_fill(&table, places, s)
    check(status)


def split_digits(digits, trits):
    cdef size_t count = len(digits)
    cdef const uint64_t *source = u64(digits, count, False)
    cdef uint8_t *out = u8(trits, count * SC_DIGIT_TRITS, True)
    with nogil:
        status = sc_split_digits(source, count, out)
    check(status)


def join_trits(trits, digits):
    cdef size_t count = len(digits)
    cdef const uint8_t *source = u8(trits, count * SC_DIGIT_TRITS, False)
    cdef uint64_t *out = u64(digits, count, True)
    with nogil:
        status = sc_join_trits(source, count, out)
    check(status)


cdef sc_run_shape shape_of(symbols, turns, unsigned shortest) except *:
    if not shortest:
        raise ValueError("a run must have a letter")
    return sc_run_shape(symbols.shape[1], shortest, 1 if turns is None else 2)


def spell_runs(symbols, turns, unsigned shortest):
    cdef sc_run_shape shape = shape_of(symbols, turns, shortest)
    cdef size_t rows = len(symbols)
    lengths = symbols.sum(1, np.uint32).astype(np.int64) + shape.runs * shortest
    packed = np.empty((lengths * shape.bits + 63 >> 6).sum(), np.uint64)
    cdef const uint8_t *table = u8(symbols, rows * shape.runs, False)
    cdef const uint8_t *steps = NULL
    if turns is not None:
        steps = u8(turns, rows * shape.runs, False)
    cdef uint64_t *out = u64(packed, 0, True)
    with nogil:
        status = sc_spell_runs(shape, table, steps, rows, out)
    check(status)
    return packed, lengths


def read_runs(packed, starts, lengths, unsigned shortest, symbols, turns):
    cdef sc_run_shape shape = shape_of(symbols, turns, shortest)
    cdef size_t rows = len(starts)
    possible = np.empty(rows, np.bool_)
    cdef const uint64_t *words = u64(packed, 0, False)
    cdef const int64_t *first = i64(starts, rows, False)
    cdef const int64_t *sizes = i64(lengths, rows, False)
    cdef int16_t *table = i16(symbols, rows * shape.runs, True)
    cdef uint8_t *steps = NULL
    if turns is not None:
        steps = u8(turns, rows * shape.runs, True)
    cdef uint8_t *ok = flags(possible, rows, True)
    with nogil:
        status = sc_read_runs(shape, words, first, sizes, rows, table, steps, ok)
    check(status)
    return possible
