"""Binding of csrc/packing: bit columns, digits, sorting, splicing and subsets."""

cimport numpy as cnp
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from .common cimport (SC_OK, check, data, empty, i64, sc_alloc, sc_prefer_huge_pages, sc_status,
                      start, u8, u32, u64)

import numpy as np

start()


cdef extern from "bits.h" nogil:
    uint64_t sc_get_bits(const uint64_t *, size_t, unsigned)
    void sc_xor_bits(uint64_t *, size_t, unsigned, uint64_t)

cdef extern from "packing/columns.h" nogil:
    ctypedef struct sc_layout:
        size_t start
        size_t stride
        size_t count
        const uint8_t *widths
    sc_status sc_cut(const uint64_t *, const sc_layout *, const uint32_t *, size_t, void *)
    sc_status sc_paste(uint64_t *, const sc_layout *, size_t, void *)
    sc_status sc_swap_bytes(const void *, size_t, void *)
    sc_status sc_scramble(uint64_t *, size_t, uint64_t)

cdef extern from "packing/digits.h" nogil:
    enum: SC_STATE_BITS
    ctypedef struct sc_digit_run:
        uint64_t first
        uint64_t step
        uint64_t least
        size_t count
        size_t bits
        uint8_t *widths
    ctypedef struct sc_stack:
        uint64_t *words
        uint64_t state
        size_t cursor
    sc_status sc_digit_widths(sc_digit_run *, size_t)
    sc_status sc_split_digits(sc_stack *, const sc_digit_run *, uint64_t *)
    sc_status sc_join_digits(sc_stack *, const sc_digit_run *, const uint64_t *)

cdef extern from "packing/sort.h" nogil:
    ctypedef struct sc_sorter:
        size_t buckets
    sc_status sc_sort(const uint64_t *, size_t, uint64_t *, uint32_t *)
    sc_sorter sc_plan_sort(const uint64_t *, size_t, uint64_t *, uint32_t *)
    void sc_count_keys(const sc_sorter *, size_t, size_t, uint32_t *)
    sc_status sc_deal_keys(const sc_sorter *, size_t, size_t, uint32_t *)
    sc_status sc_sort_buckets(const sc_sorter *, size_t, size_t, const uint32_t *)

cdef extern from "packing/table_sort.h" nogil:
    ctypedef struct sc_table_sorter:
        size_t buckets
    ctypedef struct sc_row_runs:
        const uint64_t *words
        const int64_t *starts
        const int64_t *firsts
        size_t count
    enum: SC_MOST_TABLE_FIELDS
    sc_table_sorter sc_plan_table_sort(sc_row_runs, sc_layout, void *)
    sc_status sc_count_rows(const sc_table_sorter *, size_t, size_t, uint32_t *)
    sc_status sc_deal_rows(const sc_table_sorter *, size_t, size_t, uint32_t *)
    sc_status sc_sort_row_buckets(const sc_table_sorter *, size_t, size_t, const uint32_t *)

cdef extern from "packing/splice.h" nogil:
    ctypedef struct sc_edits:
        const int64_t *dropped
        const int64_t *added
        size_t drops
        size_t adds
    void sc_find_places(const uint64_t *, size_t, const uint64_t *, size_t, int64_t *)
    sc_status sc_splice(const void *, size_t, size_t, const sc_edits *, const void *, void *)

cdef extern from "packing/subset.h" nogil:
    sc_status sc_join_swaps(sc_stack *, const sc_digit_run *, uint64_t, uint64_t *, uint64_t *,
                            uint32_t *)
    sc_status sc_join_draws(sc_stack *, const sc_digit_run *, uint64_t *, uint64_t *)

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
        unsigned reach
    sc_status sc_find_neighbours(const sc_prefixes *, unsigned, unsigned, uint32_t *)


STATE_BITS = SC_STATE_BITS
MOST_TABLE_FIELDS = SC_MOST_TABLE_FIELDS


cdef class Columns:
    """Where each of some columns has entry `first`, with `rows` entries from there on."""

    cdef uint64_t **pointers
    cdef object owners

    def __dealloc__(self):
        free(self.pointers)


cdef Columns columns_at(columns, size_t count, size_t first, size_t rows, bint write):
    cdef Columns found = Columns.__new__(Columns)
    cdef cnp.ndarray table
    cdef uint64_t *corner
    cdef size_t c
    found.pointers = <uint64_t **>sc_alloc(count, sizeof(uint64_t *))
    if not found.pointers:
        raise MemoryError
    if <size_t>len(columns) < count:
        raise ValueError("too few columns")
    if count and cnp.PyArray_Check(columns) and cnp.PyArray_NDIM(columns) == 2:
        found.owners = table = columns
        corner = u64(table[0], first + rows, write) + first
        for c in range(count):
            found.pointers[c] = corner + <Py_ssize_t>c * (cnp.PyArray_STRIDE(table, 0) // 8)
    else:
        found.owners = tuple(columns)
        for c in range(count):
            found.pointers[c] = u64(found.owners[c], first + rows, write) + first
    return found


cdef Py_ssize_t words_under(const sc_layout *layout, size_t rows) except -1:
    cdef size_t c, bits = 0
    for c in range(layout.count):
        if not 1 <= layout.widths[c] <= 64:
            raise ValueError("a field has 1 to 64 bits")
        bits += layout.widths[c]
    return (layout.start + (rows - 1) * layout.stride + bits + 63) // 64 if rows else 0


cdef uint32_t rows_under(const uint32_t *pick, size_t count) noexcept nogil:
    cdef uint32_t most = 0
    cdef size_t i
    for i in range(count):
        # Adding one wraps SC_NO_ROW to zero.
        most = max(most, <uint32_t>(pick[i] + 1))
    return most


def cut(words, size_t at, size_t stride, bytes widths, pick, columns, size_t first, size_t end):
    cdef size_t rows = end - first, reach = rows
    cdef sc_layout layout = sc_layout(at, stride, len(widths), widths)
    cdef const uint32_t *picked = NULL
    if pick is None:
        layout.start += first * stride
    else:
        picked = u32(pick, end, False) + first
        with nogil:
            reach = rows_under(picked, rows)
    cdef const uint64_t *source = u64(words, words_under(&layout, reach), False)
    cdef Columns targets = columns_at(columns, layout.count, first, rows, True)
    with nogil:
        status = sc_cut(source, &layout, picked, rows, targets.pointers)
    check(status)


def paste(words, size_t at, size_t stride, bytes widths, columns, size_t first, size_t end):
    cdef size_t rows = end - first
    cdef sc_layout layout = sc_layout(at + first * stride, stride, len(widths), widths)
    cdef uint64_t *target = u64(words, words_under(&layout, rows), True)
    cdef Columns sources = columns_at(columns, layout.count, first, rows, False)
    if rows == 0 or layout.count == 0:
        return
    with nogil:
        status = sc_paste(target, &layout, rows, <void *>sources.pointers)
    check(status)


def get_bits(words, size_t at, unsigned width):
    cdef const uint64_t *source = u64(words, (at + width + 63) // 64, False)
    return sc_get_bits(source, at, min(width, 64)) if width else 0


def set_bits(words, size_t at, unsigned width, uint64_t value):
    cdef uint64_t *target = u64(words, (at + width + 63) // 64, True)
    if 0 < width <= 64:
        sc_xor_bits(target, at, width, sc_get_bits(target, at, width) ^ value)


def read_bytes(const uint8_t[::1] source, words, size_t first, size_t end):
    cdef uint64_t *target = u64(words, end, True)
    cdef size_t i, size = source.shape[0]
    cdef size_t whole = max(first, min(end, size // 8))
    cdef const uint8_t *octets = &source[0] if size else NULL
    cdef sc_status status = SC_OK
    with nogil:
        if whole > first:
            status = sc_swap_bytes(octets + 8 * first, whole - first, target + first)
        for i in range(whole, end):
            target[i] = 0
        for i in range(8 * whole, min(size, 8 * end)):
            sc_xor_bits(target, 8 * i, 8, octets[i])
    check(status)


cdef class ByteWriter:
    cdef object words
    cdef readonly bytes result

    def __cinit__(self, words, size_t size):
        u64(words, (size + 7) // 8, False)
        self.words, self.result = words, PyBytes_FromStringAndSize(NULL, size)
        sc_prefer_huge_pages(PyBytes_AS_STRING(self.result), size)

    def write(self, size_t first, size_t end):
        cdef size_t i, size = len(self.result), whole = max(first, min(end, size // 8))
        cdef const uint64_t *source = u64(self.words, end, False)
        cdef char *target = PyBytes_AS_STRING(self.result)
        with nogil:
            status = sc_swap_bytes(source + first, whole - first, target + 8 * first)
            for i in range(8 * whole, min(size, 8 * end)):
                target[i] = <char>sc_get_bits(source, 8 * i, 8)
        check(status)


def scramble(words, size_t bits, uint64_t seed):
    cdef uint64_t *target = u64(words, (bits + 63) // 64, True)
    with nogil:
        status = sc_scramble(target, bits, seed)
    check(status)


cdef class DigitRun:
    cdef sc_digit_run run
    cdef object widths

    def __cinit__(self, uint64_t first, uint64_t step, size_t count, size_t limit,
                  uint64_t least=0):
        if count and not first:
            raise ValueError("a radix must be at least 1")
        self.widths = empty(count, cnp.NPY_UINT8)
        self.run = sc_digit_run(first, step, least, count, 0, u8(self.widths, count, True))
        with nogil:
            status = sc_digit_widths(&self.run, limit)
        check(status)

    @property
    def bits(self):
        return self.run.bits


cdef class Stack:
    cdef sc_stack stack
    cdef object words

    def __cinit__(self, words, size_t cursor, uint64_t state):
        self.words = words
        self.stack = sc_stack(u64(words, (cursor + 63) // 64, True), state, cursor)

    @property
    def state(self):
        return self.stack.state

    cdef const sc_digit_run *joinable(self, DigitRun run) except NULL:
        if self.stack.cursor <= run.run.bits:
            raise ValueError("no room before the cursor")
        return &run.run

    def split(self, DigitRun run not None, size_t room=0, spare=None):
        u64(self.words, (self.stack.cursor + run.run.bits + 63) // 64, False)
        cdef Py_ssize_t size = max(run.run.count, room)
        digits = spare if spare is not None and len(spare) == size else empty(size, cnp.NPY_UINT64)
        cdef uint64_t *out = u64(digits, 0, True)
        with nogil:
            status = sc_split_digits(&self.stack, &run.run, out)
        check(status)
        return digits

    def join(self, DigitRun run not None, digits):
        cdef const sc_digit_run *radices = self.joinable(run)
        cdef const uint64_t *source = u64(digits, radices.count, False)
        with nogil:
            status = sc_join_digits(&self.stack, radices, source)
        check(status)

    def join_swaps(self, DigitRun run not None, uint64_t universe, draws, elements, order):
        cdef const sc_digit_run *radices = self.joinable(run)
        cdef uint64_t *work = u64(draws, radices.count, True)
        cdef uint64_t *out = u64(elements, radices.count, True)
        cdef uint32_t *places = u32(order, radices.count, True)
        with nogil:
            status = sc_join_swaps(&self.stack, radices, universe, work, out, places)
        check(status)

    def join_draws(self, DigitRun run not None, elements, swaps):
        cdef const sc_digit_run *radices = self.joinable(run)
        cdef size_t n = radices.count
        cdef uint64_t *values = u64(elements, n, True)
        cdef uint64_t *work = u64(swaps, n, True)
        with nogil:
            status = sc_join_draws(&self.stack, radices, values, work)
        check(status)


cdef tuple room_to_sort(size_t n):
    if n >= 0xffffffff:
        raise ValueError("too many keys")
    return empty(n, cnp.NPY_UINT64), empty(n, cnp.NPY_UINT32)


def sort(keys):
    cdef size_t n = len(keys)
    ascending, order = room_to_sort(n)
    cdef const uint64_t *source = u64(keys, n, False)
    cdef uint64_t *target = u64(ascending, n, True)
    cdef uint32_t *places = u32(order, n, True)
    with nogil:
        status = sc_sort(source, n, target, places)
    check(status)
    return ascending, order


cdef class Sorter:
    cdef sc_sorter sorter
    cdef readonly object keys, ascending, order

    def __cinit__(self, keys):
        cdef size_t n = len(keys)
        self.keys = keys
        self.ascending, self.order = room_to_sort(n)
        cdef const uint64_t *source = u64(keys, n, False)
        cdef uint64_t *target = u64(self.ascending, n, True)
        cdef uint32_t *order = u32(self.order, n, True)
        with nogil:
            self.sorter = sc_plan_sort(source, n, target, order)

    def count(self, size_t first, size_t end):
        u64(self.keys, end, False)
        counts = empty(self.sorter.buckets, cnp.NPY_UINT32)
        cdef uint32_t *out = u32(counts, 0, True)
        with nogil:
            sc_count_keys(&self.sorter, first, end, out)
        return counts

    def deal(self, size_t first, size_t end, starts):
        u64(self.keys, end, False)
        cdef uint32_t *places = u32(starts, self.sorter.buckets, True)
        with nogil:
            status = sc_deal_keys(&self.sorter, first, end, places)
        check(status)

    def finish(self, size_t first, size_t end, ends):
        cdef const uint32_t *edges = u32(ends, end, False)
        with nogil:
            status = sc_sort_buckets(&self.sorter, first, end, edges)
        check(status)


cdef class TableSorter:
    cdef sc_table_sorter sorter
    cdef size_t rows
    cdef object owners

    def __cinit__(self, words, starts, firsts, size_t row_words, bytes widths not None, columns):
        cdef sc_layout layout = sc_layout(0, 64 * row_words, len(widths), widths)
        cdef size_t run, count = len(starts)
        cdef sc_row_runs runs = sc_row_runs(NULL, i64(starts, count, False),
                                            i64(firsts, count + 1, False), count)
        self.rows = runs.firsts[count]
        if not 1 <= layout.count <= SC_MOST_TABLE_FIELDS or self.rows >= 0xffffffff:
            raise ValueError("too few fields or too many, or too many rows")
        for run in range(count):
            runs.words = u64(words, runs.starts[run] + words_under(
                &layout, runs.firsts[run + 1] - runs.firsts[run]), False)
        cdef Columns targets = columns_at(columns, layout.count, 0, self.rows, True)
        self.owners = words, starts, firsts, widths, targets
        self.sorter = sc_plan_table_sort(runs, layout, targets.pointers)

    def count(self, size_t first, size_t end):
        counts = empty(self.sorter.buckets, cnp.NPY_UINT32)
        cdef uint32_t *out = u32(counts, 0, True)
        with nogil:
            status = sc_count_rows(&self.sorter, first, min(end, self.rows), out)
        check(status)
        return counts

    def deal(self, size_t first, size_t end, starts):
        cdef uint32_t *places = u32(starts, self.sorter.buckets, True)
        with nogil:
            status = sc_deal_rows(&self.sorter, first, min(end, self.rows), places)
        check(status)

    def finish(self, size_t first, size_t end, ends):
        cdef const uint32_t *edges = u32(ends, end, False)
        with nogil:
            status = sc_sort_row_buckets(&self.sorter, first, end, edges)
        check(status)


def find_places(ascending, values):
    cdef size_t n = len(ascending), count = len(values)
    places = empty(count, cnp.NPY_INT64)
    cdef const uint64_t *column = u64(ascending, n, False)
    cdef const uint64_t *sought = u64(values, count, False)
    cdef int64_t *out = i64(places, count, True)
    with nogil:
        sc_find_places(column, n, sought, count, out)
    return places


def splice(cnp.ndarray column not None, dropped, added, fresh, room=None):
    cdef size_t n = len(column), size = cnp.PyArray_ITEMSIZE(column)
    cdef int kind = cnp.NPY_UINT32 if size == 4 else cnp.NPY_UINT64
    cdef sc_edits edits = sc_edits(i64(dropped, len(dropped), False), i64(added, len(added), False),
                                   len(dropped), len(added))
    cdef Py_ssize_t count = n - edits.drops + edits.adds
    spliced = empty(count, kind) if room is None else room[:count]
    cdef const void *source = data(column, kind, n, False)
    cdef const void *entries = NULL if fresh is None else data(fresh, kind, edits.adds, False)
    cdef void *target = data(spliced, kind, count, True)
    with nogil:
        status = sc_splice(source, n, size, &edits, entries, target)
    if not check(status):
        raise ValueError("the edits are out of order, or out of range")
    return spliced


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
                    partner, unsigned reach=255):
    cdef size_t n = len(columns[0])
    cdef sc_prefixes words = sc_prefixes(u64(columns[0], n, False), NULL, n, widths[0], 0,
                                         symbol_bits, reach)
    if len(widths) > 1:
        words.low, words.low_bits = u64(columns[1], n, False), widths[1]
    cdef uint32_t *partners = NULL if partner is None else u32(partner, n, True)
    with nogil:
        status = sc_find_neighbours(&words, radius, block, partners)
    return not check(status)
