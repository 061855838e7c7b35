"""Binding of csrc/block: BCH codes, limited-magnitude codes and base conversion.

Each class holds read-only tables, so threads may share an instance.
"""

from libc.stdint cimport int16_t, int64_t, uint8_t, uint32_t, uint64_t

from .common cimport check, flags, i16, i64, sc_status, start, u8, u64

import numpy as np

start()


cdef extern from "block/bch.h" nogil:
    ctypedef struct sc_bch_shape:
        size_t n, eps, symbol_bits, field_bits, first, step
    ctypedef struct sc_bch:
        size_t checks, row_words, message_words, syndrome_words
    sc_status sc_bch_init(sc_bch *, sc_bch_shape, unsigned, uint32_t)
    void sc_bch_free(sc_bch *)
    sc_status sc_bch_syndromes(const sc_bch *, const uint64_t *, size_t, uint64_t *)
    sc_status sc_bch_errors(const sc_bch *, const uint64_t *, size_t, uint64_t *, uint8_t *)
    sc_status sc_bch_encode(const sc_bch *, const uint64_t *, size_t, uint64_t *)
    sc_status sc_bch_decode(const sc_bch *, const uint64_t *, size_t, uint64_t *, uint8_t *)


cdef extern from "block/magnitude.h" nogil:
    ctypedef struct sc_magnitude_shape:
        size_t n, eps, first_zero
        unsigned q, k_plus, k_minus
    ctypedef struct sc_magnitude:
        sc_magnitude_shape shape
        size_t checks
    sc_status sc_magnitude_init(sc_magnitude *, sc_magnitude_shape, unsigned, unsigned, uint32_t)
    void sc_magnitude_free(sc_magnitude *)
    sc_status sc_magnitude_encode(const sc_magnitude *, uint8_t *, size_t)
    sc_status sc_magnitude_decode(const sc_magnitude *, const int16_t *, const int64_t *, size_t,
                                  uint8_t *, uint8_t *)


cdef extern from "block/radix.h" nogil:
    ctypedef struct sc_radix_run:
        unsigned radix
        size_t count
    ctypedef struct sc_radix:
        pass
    sc_radix *sc_radix_new(const sc_radix_run *, size_t, size_t)
    void sc_radix_free(sc_radix *)
    sc_status sc_radix_split(const sc_radix *, const uint64_t *, size_t, uint8_t *)
    sc_status sc_radix_join(const sc_radix *, const uint8_t *, size_t, uint64_t *, uint8_t *)


cdef extern from "block/spelling.h" nogil:
    ctypedef struct sc_spelling:
        uint64_t head_radix
        size_t tail_bits, word_bits
    ctypedef struct sc_bit_rows:
        uint64_t *words
        size_t start, stride
    sc_status sc_spelling_init(sc_spelling *, size_t, unsigned)
    void sc_spelling_free(sc_spelling *)
    sc_status sc_spell(const sc_spelling *, const uint64_t *, sc_bit_rows, size_t, sc_bit_rows)
    sc_status sc_read_spelling(const sc_spelling *, sc_bit_rows, size_t, uint64_t *, sc_bit_rows)


cdef Py_ssize_t count_rows(table, size_t width) except -1:
    if table.shape[1:] != (width,):
        raise ValueError(f"expected rows of width {width}, not an array of shape {table.shape}")
    return len(table)


cdef class Bch:
    cdef sc_bch code

    def __cinit__(self, sc_bch_shape shape, unsigned m, uint32_t modulus):
        with nogil:
            status = sc_bch_init(&self.code, shape, m, modulus)
        check(status)

    def __dealloc__(self):
        sc_bch_free(&self.code)

    @property
    def checks(self):
        return self.code.checks

    def syndromes(self, rows):
        cdef size_t count = count_rows(rows, self.code.row_words)
        syndromes = np.empty((count, self.code.syndrome_words), np.uint64)
        cdef const uint64_t *source = u64(rows, 0, False)
        cdef uint64_t *target = u64(syndromes, 0, True)
        with nogil:
            status = sc_bch_syndromes(&self.code, source, count, target)
        check(status)
        return syndromes

    def errors(self, syndromes):
        cdef size_t count = count_rows(syndromes, self.code.syndrome_words)
        rows, ok = np.empty((count, self.code.row_words), np.uint64), np.empty(count, np.bool_)
        cdef const uint64_t *source = u64(syndromes, 0, False)
        cdef uint64_t *target = u64(rows, 0, True)
        cdef uint8_t *is_ok = flags(ok, 0, True)
        with nogil:
            status = sc_bch_errors(&self.code, source, count, target, is_ok)
        check(status)
        return rows, ok

    def encode(self, messages):
        cdef size_t count = count_rows(messages, self.code.message_words)
        rows = np.empty((count, self.code.row_words), np.uint64)
        cdef const uint64_t *source = u64(messages, 0, False)
        cdef uint64_t *target = u64(rows, 0, True)
        with nogil:
            status = sc_bch_encode(&self.code, source, count, target)
        check(status)
        return rows

    def decode(self, rows):
        cdef size_t count = count_rows(rows, self.code.row_words)
        messages = np.empty((count, self.code.message_words), np.uint64)
        ok = np.empty(count, np.bool_)
        cdef const uint64_t *source = u64(rows, 0, False)
        cdef uint64_t *target = u64(messages, 0, True)
        cdef uint8_t *is_ok = flags(ok, 0, True)
        with nogil:
            status = sc_bch_decode(&self.code, source, count, target, is_ok)
        check(status)
        return messages, ok


cdef class Magnitude:
    cdef sc_magnitude code

    def __cinit__(self, sc_magnitude_shape shape, unsigned p, unsigned m, uint32_t modulus):
        with nogil:
            status = sc_magnitude_init(&self.code, shape, p, m, modulus)
        check(status)

    def __dealloc__(self):
        sc_magnitude_free(&self.code)

    @property
    def checks(self):
        return self.code.checks

    def encode(self, digits):
        cdef size_t count = count_rows(digits, self.code.shape.n)
        cdef uint8_t *words = u8(digits, 0, True)
        with nogil:
            status = sc_magnitude_encode(&self.code, words, count)
        check(status)
        return digits

    def decode(self, symbols, offsets):
        cdef size_t count = len(offsets) - 1
        digits, ok = np.empty((count, self.code.shape.n), np.uint8), np.empty(count, np.bool_)
        cdef const int64_t *bounds = i64(offsets, count + 1, False)
        cdef const int16_t *source = i16(symbols, bounds[count], False)
        cdef uint8_t *target = u8(digits, 0, True)
        cdef uint8_t *is_ok = flags(ok, 0, True)
        with nogil:
            status = sc_magnitude_decode(&self.code, source, bounds, count, target, is_ok)
        check(status)
        return digits, ok


cdef class Radix:
    cdef sc_radix *plan
    cdef size_t length, words

    def __cinit__(self, size_t length, unsigned q, size_t tail, unsigned tail_q, size_t bits):
        cdef sc_radix_run[2] runs
        runs[0], runs[1] = sc_radix_run(q, length - tail), sc_radix_run(tail_q, tail)
        self.length, self.words = length, (bits + 63) // 64
        self.plan = sc_radix_new(runs, 2, bits)
        if self.plan == NULL:
            raise MemoryError("out of memory in a setcode kernel")

    def __dealloc__(self):
        sc_radix_free(self.plan)

    def split(self, rows):
        cdef size_t count = count_rows(rows, self.words)
        digits = np.empty((count, self.length), np.uint8)
        cdef const uint64_t *source = u64(rows, 0, False)
        cdef uint8_t *target = u8(digits, 0, True)
        with nogil:
            status = sc_radix_split(self.plan, source, count, target)
        check(status)
        return digits

    def join(self, digits):
        cdef size_t count = count_rows(digits, self.length)
        rows, ok = np.empty((count, self.words), np.uint64), np.empty(count, np.bool_)
        cdef const uint8_t *source = u8(digits, 0, False)
        cdef uint64_t *target = u64(rows, 0, True)
        cdef uint8_t *is_ok = flags(ok, 0, True)
        with nogil:
            status = sc_radix_join(self.plan, source, count, target, is_ok)
        check(status)
        return rows, ok


cdef sc_bit_rows bit_rows(place, size_t count, size_t bits, bint write) except *:
    """(words, start, stride), once the words are known to hold `count` rows of `bits` bits."""
    words, first, stride = place
    end = first + (count - 1) * stride + bits if count and bits else 0
    return sc_bit_rows(u64(words, (end + 63) // 64, write), first, stride)


cdef sc_bit_rows symbol_rows(place, size_t count, size_t bits, bint write) except *:
    if place[2] % 64:
        raise ValueError("rows of symbols must be whole words apart")
    return bit_rows(place, count, bits, write)


cdef class Spelling:
    cdef sc_spelling plan

    def __cinit__(self, size_t length, unsigned q):
        if not (length and 2 <= q <= 256):
            raise ValueError(f"no such words: length={length}, q={q}")
        check(sc_spelling_init(&self.plan, length, q))

    def __dealloc__(self):
        sc_spelling_free(&self.plan)

    @property
    def head_radix(self):
        return self.plan.head_radix

    @property
    def tail_bits(self):
        return self.plan.tail_bits

    def spell(self, heads, tails, words):
        cdef size_t count = len(heads)
        if count and heads.max() >= self.plan.head_radix:
            raise ValueError("a head is not below head_radix")
        cdef const uint64_t *digits = u64(heads, count, False)
        cdef sc_bit_rows source = bit_rows(tails, count, self.plan.tail_bits, False)
        cdef sc_bit_rows target = symbol_rows(words, count, self.plan.word_bits, True)
        with nogil:
            status = sc_spell(&self.plan, digits, source, count, target)
        check(status)

    def read(self, words, size_t count, tails):
        heads = np.empty(count, np.uint64)
        cdef uint64_t *digits = u64(heads, count, True)
        cdef sc_bit_rows source = symbol_rows(words, count, self.plan.word_bits, False)
        cdef sc_bit_rows target = bit_rows(tails, count, self.plan.tail_bits, True)
        with nogil:
            status = sc_read_spelling(&self.plan, source, count, digits, target)
        check(status)
        return heads
