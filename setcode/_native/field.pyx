"""Binding of csrc/field: GF(2^m), and Reed–Solomon codes over it."""

from libc.stdint cimport uint64_t

from .common cimport check, sc_status, start, u64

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
    sc_status sc_power_sums(const sc_field *, const uint64_t *, uint64_t, const uint64_t *, size_t,
                            uint64_t *, size_t)

cdef extern from "field/reed_solomon.h" nogil:
    ctypedef struct sc_rs:
        const sc_field *field
        size_t checks
        unsigned domain
        bint fft
    ctypedef struct sc_erasures:
        const uint64_t *points
        size_t count
        uint64_t *locator
        uint64_t *weights
    size_t sc_rs_syndrome_size(const sc_rs *)
    sc_status sc_rs_syndrome(const sc_rs *, const uint64_t *, uint64_t, const uint64_t *, size_t,
                             uint64_t *)
    sc_status sc_rs_prepare(const sc_rs *, const sc_erasures *)
    sc_status sc_rs_solve(const sc_rs *, const sc_erasures *, const uint64_t *, uint64_t *,
                          uint64_t *)
    sc_status sc_locate(const sc_field *, const uint64_t *, size_t, unsigned, uint64_t *, size_t *)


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

    def power_sums(self, points, weights, size_t count):
        cdef size_t n = len(points)
        sums = np.empty(count, np.uint64)
        cdef const uint64_t *x = u64(points, n, False)
        cdef const uint64_t *w = u64(weights, n, False)
        cdef uint64_t *out = u64(sums, count, True)
        with nogil:
            status = sc_power_sums(&self.field, x, 0, w, n, out, count)
        check(status)
        return sums

    def locate(self, sums, unsigned domain):
        cdef size_t count = len(sums), found = 0
        points = np.empty(count // 2, np.uint64)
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

    def __cinit__(self, Field field not None, size_t checks, unsigned domain, bint fft):
        cdef unsigned reach = min(field.field.m, 32) if fft else field.field.m
        if checks < 1 or domain > reach or (fft and checks > <size_t>1 << (reach - 1)):
            raise ValueError("no such Reed-Solomon code")
        self.field = field
        self.code = sc_rs(&field.field, checks, domain, fft)
        self.syndrome_size = sc_rs_syndrome_size(&self.code)

    def syndrome(self, values, points, uint64_t first):
        cdef size_t n = len(values)
        syndrome = np.empty(self.syndrome_size, np.uint64)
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
        self.room = np.empty(count + 2 * code.syndrome_size, np.uint64)
        cdef uint64_t *room = u64(self.room, 0, True)
        self.erased = sc_erasures(u64(points, count, False), count, room + count, room)
        with nogil:
            status = sc_rs_prepare(&code.code, &self.erased)
        check(status)

    def solve(self, syndrome):
        values = np.empty(self.erased.count, np.uint64)
        residual = np.empty(self.code.code.checks - self.erased.count, np.uint64)
        cdef const uint64_t *known = u64(syndrome, self.code.syndrome_size, False)
        cdef uint64_t *out = u64(values, 0, True)
        cdef uint64_t *rest = u64(residual, 0, True)
        with nogil:
            status = sc_rs_solve(&self.code.code, &self.erased, known, out, rest)
        return (True, values) if check(status) else (False, residual)
