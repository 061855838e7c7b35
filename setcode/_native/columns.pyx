"""Binding of csrc/columns: Reed–Solomon codes on many columns at once, and numbered rows."""

cimport numpy as cnp
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from .common cimport check, sc_status, start, u8, u32, u64

import numpy as np

from setcode._native.field import usable_paths

start()


cdef extern from "runtime.h" nogil:
    void *sc_prefer_huge_pages(void *, size_t)

cdef extern from "field/field.h" nogil:
    ctypedef enum sc_path:
        pass
    ctypedef struct sc_field:
        unsigned m
    void sc_field_init(sc_field *, unsigned, sc_path)

cdef extern from "columns/table.h" nogil:
    ctypedef enum sc_table_kind:
        SC_BY_COLUMN
        SC_PACKED
    ctypedef struct sc_table:
        sc_table_kind kind
        uint64_t *words
        size_t rows, columns, step, start
        unsigned width
        const uint32_t *source

cdef extern from "columns/checks.h" nogil:
    ctypedef struct sc_encoder:
        size_t rows
    unsigned sc_levels_for(size_t)
    void sc_encoder_init(sc_encoder *, const sc_field *, size_t, size_t)
    sc_status sc_fill_checks(const sc_encoder *, const sc_table *)

cdef extern from "columns/extension.h" nogil:
    ctypedef struct sc_extender:
        size_t rows
    sc_status sc_extender_init(sc_extender *, const sc_field *, size_t, size_t)
    void sc_extender_release(sc_extender *)
    sc_status sc_extend_rows(const sc_extender *, const sc_table *)

cdef extern from "columns/erasures.h" nogil:
    ctypedef struct sc_eraser:
        size_t rows, wanted
    sc_status sc_eraser_init(sc_eraser *, const sc_field *, size_t, size_t, const uint64_t *,
                             size_t, size_t)
    void sc_eraser_release(sc_eraser *)
    sc_status sc_restore(const sc_eraser *, const sc_table *, const sc_table *)

cdef extern from "columns/condense.h" nogil:
    enum:
        SC_WRAP
        SC_WRAP_ALIGNMENT
    sc_status sc_mix_columns(const sc_field *, const sc_table *, uint64_t, uint64_t *)
    sc_status sc_shorten(const sc_field *, const uint64_t *, size_t, size_t, size_t, uint64_t *)

cdef extern from "columns/numbered.h" nogil:
    ctypedef struct sc_numbering:
        unsigned address_bits
        size_t body_bits
    ctypedef struct sc_ordered_rows:
        const uint64_t *received
        const uint64_t *restored
        const uint32_t *source
    size_t sc_row_words(sc_numbering)
    sc_status sc_number_rows(sc_numbering, const uint8_t *, size_t, uint8_t, size_t, size_t,
                             uint64_t *)
    sc_status sc_join_bodies(sc_numbering, sc_ordered_rows, size_t, size_t, uint8_t *, size_t)
    size_t sc_trimmed_bits(sc_numbering, sc_ordered_rows, size_t, size_t)


WRAP, WRAP_ALIGNMENT = SC_WRAP, SC_WRAP_ALIGNMENT


cdef class Table:
    cdef sc_table table
    cdef object arrays
    cdef bint writable

    @staticmethod
    def by_column(cnp.ndarray array not None, size_t first, size_t count):
        cdef Table self = Table.__new__(Table)
        if array.ndim != 2 or first + count > <size_t>array.shape[0] or array.strides[0] < 0:
            raise ValueError("no such columns")
        cdef size_t rows = array.shape[1]
        self.table = sc_table(
            SC_BY_COLUMN, u64(array[first], rows, True), rows, count, array.strides[0] // 8, 0, 64,
            NULL
        )
        self.arrays, self.writable = array, True
        return self

    @staticmethod
    def packed(cnp.ndarray array not None, size_t bit, unsigned width, size_t count, source=None):
        cdef Table self = Table.__new__(Table)
        if array.ndim != 2 or not 0 < width <= 64:
            raise ValueError("no such columns")
        if bit + width * count > 64 * <size_t>array.shape[1]:
            raise ValueError("no such columns")
        cdef size_t rows = len(array if source is None else source)
        self.arrays, self.writable = (array, source), source is None
        self.table = sc_table(
            SC_PACKED, u64(array, 0, self.writable), rows, count, array.shape[1], bit, width,
            NULL
        )
        if source is not None:
            self.table.source = u32(source, rows, False)
        return self

    cdef int require(self, size_t rows, bint write) except -1:
        if self.table.rows != rows or (write and not self.writable):
            raise ValueError("the table does not suit the code")
        return 0


cdef class Field:
    cdef sc_field field

    def __cinit__(self, unsigned m, str path):
        if not 2 <= m <= 64:
            raise ValueError("m must be from 2 to 64")
        sc_field_init(&self.field, m, usable_paths()[path])

    cdef int require(self, size_t rows, size_t checks) except -1:
        if not 0 < checks < rows <= <size_t>1 << min(self.field.m, 31):
            raise ValueError("no such Reed-Solomon code")
        return 0

    def mix(self, Table table not None, uint64_t ratio):
        mixed = np.empty(table.table.rows, np.uint64)
        cdef uint64_t *out = u64(mixed, 0, True)
        with nogil:
            status = sc_mix_columns(&self.field, &table.table, ratio, out)
        check(status)
        return mixed

    def shorten(self, entries, size_t first, size_t checks):
        cdef size_t stop = first + len(entries)
        cdef size_t size = <size_t>SC_WRAP << sc_levels_for(checks)
        self.require(max(stop, size), checks)
        if first % max(size, <size_t>SC_WRAP_ALIGNMENT):
            raise ValueError("the entries do not start a block")
        shortened = np.empty(size, np.uint64)
        cdef const uint64_t *word = u64(entries, stop - first, False)
        cdef uint64_t *out = u64(shortened, 0, True)
        with nogil:
            status = sc_shorten(&self.field, word, first, stop, checks, out)
        check(status)
        return shortened


cdef class Encoder:
    cdef sc_encoder encoder
    cdef Field field

    def __cinit__(self, Field field not None, size_t rows, size_t checks):
        field.require(rows, checks)
        self.field = field
        sc_encoder_init(&self.encoder, &field.field, rows, checks)

    def fill(self, Table table not None):
        table.require(self.encoder.rows, True)
        with nogil:
            status = sc_fill_checks(&self.encoder, &table.table)
        return bool(check(status))


cdef class Extender:
    cdef sc_extender extender
    cdef Field field

    def __cinit__(self, Field field not None, size_t rows, size_t checks):
        field.require(rows, checks)
        self.field = field
        with nogil:
            status = sc_extender_init(&self.extender, &field.field, rows, checks)
        check(status)

    def __dealloc__(self):
        sc_extender_release(&self.extender)

    def fill(self, Table table not None):
        table.require(self.extender.rows, True)
        with nogil:
            status = sc_extend_rows(&self.extender, &table.table)
        return bool(check(status))


cdef class Eraser:
    cdef sc_eraser eraser
    cdef object kept

    def __cinit__(self, Field field not None, size_t rows, size_t checks, points, size_t wanted):
        field.require(rows, checks)
        cdef size_t count = len(points)
        cdef const uint64_t *at = u64(points, count, False)
        if not wanted <= count <= checks or (count and at[count - 1] >= rows):
            raise ValueError("no such erasures")
        self.kept = field, points
        with nogil:
            status = sc_eraser_init(&self.eraser, &field.field, rows, checks, at, count, wanted)
        check(status)

    def __dealloc__(self):
        sc_eraser_release(&self.eraser)

    def fill(self, Table table not None, Table restored=None):
        cdef const sc_table *out = NULL
        table.require(self.eraser.rows, restored is None)
        if restored is not None:
            restored.require(self.eraser.wanted, True)
            out = &restored.table
        with nogil:
            status = sc_restore(&self.eraser, &table.table, out)
        return bool(check(status))


def blank_bytes(size_t size):
    result = PyBytes_FromStringAndSize(NULL, size)
    sc_prefer_huge_pages(PyBytes_AS_STRING(result), size)
    return result


cdef class Numbering:
    cdef sc_numbering shape

    def __cinit__(self, unsigned address_bits, size_t body_bits):
        if not (0 < address_bits <= 32 and body_bits):
            raise ValueError("no such rows")
        self.shape = sc_numbering(address_bits, body_bits)

    def number(self, message, uint8_t mark, size_t first, size_t stop, rows):
        cdef size_t size = len(message)
        cdef const uint8_t *data = u8(message, size, False)
        cdef uint64_t *out = u64(rows, stop * sc_row_words(self.shape), True)
        with nogil:
            status = sc_number_rows(self.shape, data, size, mark, first, stop, out)
        check(status)

    def join(self, received, source, restored, size_t first, size_t stop, bytes blank not None):
        cdef sc_ordered_rows rows = ordered(received, source, restored, stop)
        cdef uint8_t *out = <uint8_t *>PyBytes_AS_STRING(blank)
        cdef size_t size = len(blank)
        with nogil:
            status = sc_join_bodies(self.shape, rows, first, stop, out, size)
        check(status)

    def trimmed_bits(self, received, source, restored, size_t stop, size_t least):
        cdef sc_ordered_rows rows = ordered(received, source, restored, stop)
        rows.restored += <size_t>restored.size
        with nogil:
            least = sc_trimmed_bits(self.shape, rows, stop, least)
        return least


cdef sc_ordered_rows ordered(received, source, restored, size_t stop) except *:
    return sc_ordered_rows(
        u64(received, 0, False), u64(restored, 0, False), u32(source, stop, False)
    )
