"""Binding of csrc/lookup: finding packed rows among others."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from .common cimport check, i64, sc_status, start, u8, u64

import os

import numpy as np

start()


cdef extern from "lookup/lookup.h" nogil:
    ctypedef struct sc_row_list:
        const uint64_t *words
        const int64_t *starts
        const int64_t *kinds
        size_t count, size
        int64_t kind
    sc_status sc_look_up(const sc_row_list *, const sc_row_list *, uint64_t, int64_t *)
    sc_status sc_mark_unmatched(const sc_row_list *, uint64_t, uint8_t **)


cdef int describe(tuple rows, sc_row_list *out) except -1:
    words, starts, lengths, wide, kinds = rows
    out.count, out.starts, out.kinds, out.size, out.kind = len(lengths), NULL, NULL, 0, 0
    if out.count >= 0xFFFFFFFF:
        raise ValueError("too many rows")
    if starts is not None:
        out.starts, out.kinds = i64(starts, out.count + 1, False), i64(kinds, out.count, False)
        out.words = u64(words, out.starts[out.count], False)
        return 0
    if out.count:
        out.size, out.kind = len(words) // out.count, 2 * lengths[0] + wide[0]
    out.words = u64(words, out.size * out.count, False)
    return 0


cdef tuple with_kinds(tuple rows):
    """The result keeps each array alive while a kernel runs."""
    return (*rows, None if rows[1] is None else 2 * rows[2] + rows[3])


def look_up(tuple among, tuple wanted):
    among, wanted = with_kinds(among), with_kinds(wanted)
    cdef sc_row_list haystack, needles
    describe(among, &haystack)
    describe(wanted, &needles)
    places = np.empty(needles.count, np.int64)
    cdef int64_t *out = i64(places, needles.count, True)
    cdef uint64_t seed = int.from_bytes(os.urandom(8))
    with nogil:
        status = sc_look_up(&haystack, &needles, seed, out)
    check(status)
    return places


def maybe_unmatched(tuple first, tuple second):
    first, second = with_kinds(first), with_kinds(second)
    cdef sc_row_list[2] lists
    describe(first, &lists[0])
    describe(second, &lists[1])
    marks = np.empty(lists[0].count, np.uint8), np.empty(lists[1].count, np.uint8)
    cdef uint8_t *out[2]
    out[0], out[1] = u8(marks[0], lists[0].count, True), u8(marks[1], lists[1].count, True)
    cdef uint64_t seed = int.from_bytes(os.urandom(8))
    with nogil:
        status = sc_mark_unmatched(lists, seed, out)
    check(status)
    return np.flatnonzero(marks[0].view(np.bool_)), np.flatnonzero(marks[1].view(np.bool_))
