"""Binding of csrc/enzymatic: the ternary erasure code for the letters of enzymatic strands."""

from libc.stdint cimport uint8_t, uint64_t

from .common cimport check, sc_status, start, u8, u64

start()


cdef extern from "enzymatic/erasures.h" nogil:
    ctypedef struct sc_ternary_table:
        uint8_t *trits
        size_t rows, stride, columns
        unsigned m
        uint64_t modulus
    sc_status sc_ternary_fill(const sc_ternary_table *, const uint64_t *, size_t)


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
