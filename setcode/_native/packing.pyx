"""Binding of csrc/packing: bit columns, digits, sorting and subsets."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from .common cimport check, sc_status, start, u8, u32, u64

import numpy as np

start()


cdef extern from "runtime.h" nogil:
    void *sc_prefer_huge_pages(void *, size_t)

cdef extern from "packing/columns.h" nogil:
    ctypedef struct sc_layout:
        size_t start
        size_t stride
        size_t count
        const uint8_t *widths
    sc_status sc_cut(const uint64_t *, const sc_layout *, const uint32_t *, size_t, void *)
    sc_status sc_paste(uint64_t *, const sc_layout *, size_t, void *)
    sc_status sc_to_bytes(const uint64_t *, size_t, char *)
    sc_status sc_scramble(uint64_t *, size_t, uint64_t)

cdef extern from "packing/digits.h" nogil:
    enum: SC_STATE_BITS
    ctypedef struct sc_radices:
        uint64_t first
        uint64_t step
        size_t count
    ctypedef struct sc_stack:
        uint64_t *words
        uint64_t state
        size_t cursor
    sc_status sc_digit_widths(const sc_radices *, size_t, uint8_t *, size_t *)
    sc_status sc_split_digits(sc_stack *, const sc_radices *, const uint8_t *, uint64_t *)
    sc_status sc_join_digits(sc_stack *, const sc_radices *, const uint8_t *, const uint64_t *)

cdef extern from "packing/sort.h" nogil:
    ctypedef struct sc_buckets:
        unsigned shift
    sc_status sc_sort_coarsely(const uint64_t *, size_t, uint64_t *, uint32_t *, sc_buckets *)
    sc_status sc_finish_sort(sc_buckets, size_t, uint64_t *, uint32_t *)

cdef extern from "packing/subset.h" nogil:
    sc_status sc_subset_from_draws(uint64_t, size_t, uint64_t *, uint64_t *, uint32_t *)
    sc_status sc_subset_to_draws(uint64_t, size_t, const uint64_t *, uint64_t *)

cdef extern from "packing/colex.h" nogil:
    sc_status sc_colex_rank(const uint64_t *, size_t, uint64_t *, size_t)
    sc_status sc_colex_unrank(uint64_t *, size_t, uint64_t *)

cdef extern from "packing/neighbours.h" nogil:
    ctypedef struct sc_prefixes:
        const uint64_t *high
        const uint64_t *low
        size_t count
        unsigned high_bits
        unsigned low_bits
        unsigned symbol_bits
    sc_status sc_find_neighbours(const sc_prefixes *, unsigned, unsigned, uint32_t *)


STATE_BITS = SC_STATE_BITS


cdef object pointers_to(columns, size_t rows, bint write):
    return np.array([<size_t>u64(column, rows, write) for column in columns], np.uint64)


cdef size_t words_under(size_t first, size_t stride, bytes widths, size_t rows):
    return (first + (rows - 1) * stride + sum(widths) + 63) // 64 if rows else 0


cdef uint32_t rows_under(const uint32_t *pick, size_t count) noexcept:
    cdef uint32_t most = 0
    cdef size_t i
    for i in range(count):
        # Adding one wraps SC_NO_ROW to zero.
        most = max(most, <uint32_t>(pick[i] + 1))
    return most


def cut(words, size_t first, size_t stride, bytes widths, pick, size_t rows, columns):
    cdef sc_layout layout = sc_layout(first, stride, min(len(widths), len(columns)), widths)
    cdef const uint32_t *picked = NULL if pick is None else u32(pick, rows, False)
    cdef size_t reach = rows if pick is None else rows_under(picked, rows)
    cdef const uint64_t *source = u64(words, words_under(first, stride, widths, reach), False)
    pointers = pointers_to(columns, rows, True)
    cdef void *targets = u64(pointers, 0, False)
    with nogil:
        status = sc_cut(source, &layout, picked, rows, targets)
    check(status)


def paste(words, size_t first, size_t stride, bytes widths, size_t rows, columns):
    cdef sc_layout layout = sc_layout(first, stride, len(widths), widths)
    cdef uint64_t *target = u64(words, words_under(first, stride, widths, rows), True)
    pointers = pointers_to(columns, rows, False)
    cdef void *sources = u64(pointers, len(widths), False)
    if rows == 0:
        return
    with nogil:
        status = sc_paste(target, &layout, rows, sources)
    check(status)


def to_bytes(words, size_t size):
    cdef const uint64_t *source = u64(words, (size + 7) // 8, False)
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char *target = <char *>sc_prefer_huge_pages(PyBytes_AS_STRING(result), size)
    with nogil:
        status = sc_to_bytes(source, size, target)
    check(status)
    return result


def scramble(words, size_t bits, uint64_t seed):
    cdef uint64_t *target = u64(words, (bits + 63) // 64, True)
    with nogil:
        status = sc_scramble(target, bits, seed)
    check(status)


cdef class DigitRun:
    cdef sc_radices radices
    cdef object widths
    cdef readonly size_t bits

    def __cinit__(self, uint64_t first, uint64_t step, size_t count, size_t limit):
        if count and not first:
            raise ValueError("a radix must be at least 1")
        self.radices = sc_radices(first, step, count)
        self.widths = np.empty(count, np.uint8)
        cdef uint8_t *widths = u8(self.widths, count, True)
        with nogil:
            status = sc_digit_widths(&self.radices, limit, widths, &self.bits)
        check(status)

    def split(self, words, size_t cursor, uint64_t state):
        digits = np.empty(self.radices.count, np.uint64)
        cdef uint64_t *source = u64(words, (cursor + self.bits + 63) // 64, False)
        cdef sc_stack stack = sc_stack(source, state, cursor)
        cdef const uint8_t *widths = u8(self.widths, 0, False)
        cdef uint64_t *out = u64(digits, 0, True)
        with nogil:
            status = sc_split_digits(&stack, &self.radices, widths, out)
        check(status)
        return digits, stack.cursor, stack.state

    def join(self, digits, words, size_t cursor, uint64_t state):
        if cursor < self.bits:
            raise ValueError("no room before the cursor")
        cdef sc_stack stack = sc_stack(u64(words, (cursor + 63) // 64, True), state, cursor)
        cdef const uint8_t *widths = u8(self.widths, 0, False)
        cdef const uint64_t *source = u64(digits, self.radices.count, False)
        with nogil:
            status = sc_join_digits(&stack, &self.radices, widths, source)
        check(status)
        return stack.cursor, stack.state


cdef class CoarseSort:
    cdef sc_buckets buckets
    cdef readonly object keys, order

    def __cinit__(self, keys):
        cdef size_t n = len(keys)
        if n >= 0xffffffff:
            raise ValueError("too many keys")
        self.keys, self.order = np.empty(n, np.uint64), np.empty(n, np.uint32)
        cdef const uint64_t *source = u64(keys, n, False)
        cdef uint64_t *target = u64(self.keys, n, True)
        cdef uint32_t *order = u32(self.order, n, True)
        with nogil:
            status = sc_sort_coarsely(source, n, target, order, &self.buckets)
        check(status)

    @property
    def shift(self):
        return self.buckets.shift

    def finish(self, size_t first, size_t end):
        cdef uint64_t *keys = u64(self.keys[first:end], end - first, True)
        cdef uint32_t *order = u32(self.order[first:end], end - first, True)
        with nogil:
            status = sc_finish_sort(self.buckets, end - first, keys, order)
        check(status)


def subset_from_draws(uint64_t universe, draws, elements, order):
    cdef size_t n = len(draws)
    cdef uint64_t *work = u64(draws, n, True)
    cdef uint64_t *out = u64(elements, n, True)
    cdef uint32_t *places = u32(order, n, True)
    with nogil:
        status = sc_subset_from_draws(universe, n, work, out, places)
    check(status)


def subset_to_draws(uint64_t universe, elements, swaps):
    cdef size_t n = len(elements)
    cdef const uint64_t *source = u64(elements, n, False)
    cdef uint64_t *work = u64(swaps, n, True)
    if n and elements.max() >= universe:
        raise ValueError("an element lies outside the universe")
    with nogil:
        status = sc_subset_to_draws(universe, n, source, work)
    check(status)


def scaled_rank(elements):
    cdef size_t n = len(elements)
    limbs = np.empty(n + 2, np.uint64)
    cdef const uint64_t *source = u64(elements, n, False)
    cdef uint64_t *out = u64(limbs, 0, True)
    with nogil:
        status = sc_colex_rank(source, n, out, n + 2)
    check(status)
    return int.from_bytes(limbs.tobytes(), "little")


def scaled_unrank(rank, size_t n):
    limbs = np.frombuffer(rank.to_bytes(8 * (n + 2), "little"), np.uint64).copy()
    elements = np.empty(n, np.uint64)
    cdef uint64_t *source = u64(limbs, n + 2, True)
    cdef uint64_t *out = u64(elements, n, True)
    with nogil:
        status = sc_colex_unrank(source, n, out)
    check(status)
    return elements


def find_neighbours(columns, widths, unsigned symbol_bits, unsigned radius, unsigned block,
                    partner):
    cdef size_t n = len(columns[0])
    cdef sc_prefixes words = sc_prefixes(u64(columns[0], n, False), NULL, n, widths[0], 0,
                                         symbol_bits)
    if len(widths) > 1:
        words.low, words.low_bits = u64(columns[1], n, False), widths[1]
    cdef uint32_t *partners = NULL if partner is None else u32(partner, n, True)
    with nogil:
        status = sc_find_neighbours(&words, radius, block, partners)
    return not check(status)
