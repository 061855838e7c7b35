"""Binding of csrc/field: GF(2^m), and Reed–Solomon codes over it."""

cimport numpy as cnp
from libc.stdint cimport uint64_t

from .common cimport check, empty, sc_status, start, u64

import numpy as np

start()


cdef extern from "field/cpu.h" nogil:
    ctypedef enum sc_path:
        SC_PATH_COUNT
    const char *sc_path_name(sc_path)
    bint sc_path_usable(sc_path)

cdef extern from "field/field.h" nogil:
    ctypedef struct sc_field:
        unsigned m
        uint64_t tail
    void sc_field_init(sc_field *, unsigned, sc_path)
    sc_status sc_multiply_checked(const sc_field *, const uint64_t *, const uint64_t *, uint64_t *,
                                  size_t)
    sc_status sc_invert_all(const sc_field *, uint64_t *, size_t)
    sc_status sc_power_all(const sc_field *, const uint64_t *, const uint64_t *, uint64_t *, size_t)

cdef extern from "field/locator.h" nogil:
    sc_status sc_berlekamp_massey(const sc_field *, const uint64_t *, size_t, size_t, uint64_t *,
                                  size_t *)

cdef extern from "field/roots.h" nogil:
    sc_status sc_roots(const sc_field *, const uint64_t *, size_t, unsigned, uint64_t *, size_t *)

cdef extern from "field/sketch.h" nogil:
    sc_status sc_sketch(const sc_field *, const uint64_t *, size_t, uint64_t *, size_t)
    sc_status sc_sketch_elements(const sc_field *, const uint64_t *, size_t, uint64_t *, size_t *)

cdef extern from "field/reed_solomon.h" nogil:
    ctypedef struct sc_rs:
        const sc_field *field
        size_t checks
        bint fft
    ctypedef struct sc_erasures:
        const uint64_t *points
        size_t count
        uint64_t *locator
        uint64_t *weights
    bint sc_rs_prefers_fft(unsigned, size_t, double, size_t)
    size_t sc_rs_syndrome_size(const sc_rs *)
    sc_status sc_rs_syndrome(const sc_rs *, const uint64_t *, uint64_t, const uint64_t *, size_t,
                             uint64_t *)
    sc_status sc_rs_prepare(const sc_rs *, const sc_erasures *)
    sc_status sc_rs_solve(const sc_rs *, const sc_erasures *, const uint64_t *, uint64_t *,
                          uint64_t *)
    sc_status sc_locate(const sc_field *, const uint64_t *, size_t, unsigned, uint64_t *, size_t *)


cdef inline cnp.ndarray words(size_t size):
    return empty(size, cnp.NPY_UINT64)


def prefers_fft(unsigned m, size_t checks, double points, size_t occupied):
    return sc_rs_prefers_fft(m, checks, points, occupied)


def usable_paths():
    return {
        sc_path_name(<sc_path>path).decode(): path
        for path in range(SC_PATH_COUNT)
        if sc_path_usable(<sc_path>path)
    }


cdef class Field:
    cdef sc_field field

    def __cinit__(self, unsigned m, str path):
        if not 2 <= m <= 64:
            raise ValueError("m must be from 2 to 64")
        sc_field_init(&self.field, m, usable_paths()[path])

    @property
    def modulus(self):
        return 1 << <object>self.field.m | self.field.tail

    def holds(self, values):
        """Whether this is a row of elements that the kernels can take as it is."""
        cdef uint64_t bits = 0
        if not (
            cnp.PyArray_CheckExact(values)
            and cnp.PyArray_NDIM(values) == 1
            and cnp.PyArray_TYPE(values) == cnp.NPY_UINT64
            and cnp.PyArray_ISCARRAY_RO(values)
        ):
            return False
        cdef const uint64_t *row = u64(values, 0, False)
        for i in range(cnp.PyArray_SIZE(values)):
            bits |= row[i]
        return not bits >> 1 >> (self.field.m - 1)

    def multiply(self, a, b):
        cdef size_t n = a.size
        product = np.empty(a.shape, np.uint64)
        cdef const uint64_t *x = u64(a, n, False)
        cdef const uint64_t *y = u64(b, n, False)
        cdef uint64_t *out = u64(product, n, True)
        with nogil:
            status = sc_multiply_checked(&self.field, x, y, out, n)
        if not check(status):
            raise ValueError("a factor lies outside the field")
        return product

    def invert(self, a):
        cdef size_t n = a.size
        inverse = a.copy()
        cdef uint64_t *out = u64(inverse, n, True)
        with nogil:
            status = sc_invert_all(&self.field, out, n)
        check(status)
        return inverse

    def power(self, a, exponents):
        cdef size_t n = a.size
        powers = np.empty(a.shape, np.uint64)
        cdef const uint64_t *x = u64(a, n, False)
        cdef const uint64_t *e = u64(exponents, n, False)
        cdef uint64_t *out = u64(powers, n, True)
        with nogil:
            status = sc_power_all(&self.field, x, e, out, n)
        check(status)
        return powers

    def berlekamp_massey(self, sequence):
        cdef size_t count = len(sequence), length = 0
        connection = words(count + 1)
        cdef const uint64_t *terms = u64(sequence, count, False)
        cdef uint64_t *out = u64(connection, 0, True)
        with nogil:
            status = sc_berlekamp_massey(&self.field, terms, count, count, out, &length)
        check(status)
        return connection[: length + 1].copy()

    def roots(self, monic):
        cdef size_t degree = len(monic) - 1, found = 0
        cdef const uint64_t *f = u64(monic, max(len(monic), 1), False)
        roots = words(degree)
        cdef uint64_t *out = u64(roots, 0, True)
        with nogil:
            status = sc_roots(&self.field, f, degree, self.field.m, out, &found)
        check(status)
        return roots[:found].copy()

    def sketch(self, elements, size_t capacity):
        cdef size_t n = len(elements)
        sums = words(capacity)
        cdef const uint64_t *x = u64(elements, n, False)
        cdef uint64_t *out = u64(sums, 0, True)
        with nogil:
            status = sc_sketch(&self.field, x, n, out, capacity)
        check(status)
        return sums

    def sketch_elements(self, sums):
        cdef size_t capacity = len(sums), found = 0
        elements = words(capacity)
        cdef const uint64_t *known = u64(sums, capacity, False)
        cdef uint64_t *out = u64(elements, 0, True)
        with nogil:
            status = sc_sketch_elements(&self.field, known, capacity, out, &found)
        return elements[:found] if check(status) else None

    def locate(self, sums, unsigned domain):
        cdef size_t count = len(sums), found = 0
        points = words(count // 2)
        cdef const uint64_t *known = u64(sums, count, False)
        cdef uint64_t *out = u64(points, count // 2, True)
        domain = min(domain, self.field.m)
        with nogil:
            status = sc_locate(&self.field, known, count, domain, out, &found)
        return points[:found] if check(status) else None


cdef class Code:
    cdef sc_rs code
    cdef readonly Field field
    cdef readonly size_t syndrome_size

    def __cinit__(self, Field field not None, size_t checks, bint fft):
        if checks < 1 or (fft and checks > <size_t>1 << (field.field.m - 1)):
            raise ValueError("no such Reed-Solomon code")
        self.field = field
        self.code = sc_rs(&field.field, checks, fft)
        self.syndrome_size = sc_rs_syndrome_size(&self.code)

    def syndrome(self, values, points, uint64_t first):
        cdef size_t n = len(values)
        syndrome = words(self.syndrome_size)
        cdef const uint64_t *at = NULL if points is None else u64(points, n, False)
        cdef const uint64_t *word = u64(values, n, False)
        cdef uint64_t *out = u64(syndrome, 0, True)
        with nogil:
            status = sc_rs_syndrome(&self.code, at, first, word, n, out)
        check(status)
        return syndrome


cdef class Erasures:
    cdef sc_erasures erased
    cdef Code code
    cdef object room
    cdef readonly object points

    def __cinit__(self, Code code not None, points):
        cdef size_t count = len(points)
        if count > code.code.checks:
            raise ValueError("more erasures than checks")
        self.code, self.points = code, points
        self.room = words(count + 2 * code.syndrome_size)
        cdef uint64_t *room = u64(self.room, 0, True)
        self.erased = sc_erasures(u64(points, count, False), count, room + count, room)
        with nogil:
            status = sc_rs_prepare(&code.code, &self.erased)
        check(status)

    def solve(self, syndrome):
        values = words(self.erased.count)
        residual = words(self.code.code.checks - self.erased.count)
        cdef const uint64_t *known = u64(syndrome, self.code.syndrome_size, False)
        cdef uint64_t *out = u64(values, 0, True)
        cdef uint64_t *rest = u64(residual, 0, True)
        with nogil:
            status = sc_rs_solve(&self.code.code, &self.erased, known, out, rest)
        return (True, values) if check(status) else (False, residual)
