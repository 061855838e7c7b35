"""Binding of csrc/indel: the deletion hash, and codes for edits."""

from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t

from .common cimport check, flags, i16, i64, sc_status, start, u8, u64

import numpy as np

start()


cdef extern from "indel/batch.h" nogil:
    ctypedef enum sc_indel_form:
        SC_INDEL_VT
        SC_INDEL_RESIDUE
        SC_INDEL_REPETITION
    ctypedef struct sc_indel_shape:
        sc_indel_form form
        size_t n
        unsigned eps, symbol_bits, width, choice_bits
    ctypedef struct sc_indel_received:
        const int16_t *symbols
        const int64_t *starts
        const int64_t *stops
    enum:
        SC_SEARCH_MAX_EPS
        SC_SEARCH_MAX_LENGTH

cdef extern from "indel/hash.h" nogil:
    ctypedef struct sc_indel_hash:
        pass
    sc_status sc_indel_hash_words(const sc_indel_shape *, const uint8_t *, size_t, bint,
                                  sc_indel_hash *)
    sc_status sc_indel_recover_words(const sc_indel_shape *, const sc_indel_received *,
                                     const sc_indel_hash *, size_t, uint8_t *, uint8_t *)

cdef extern from "indel/code.h" nogil:
    size_t sc_indel_message_bits(const sc_indel_shape *)
    sc_status sc_indel_coset_of(const sc_indel_shape *, const uint8_t *, uint64_t *)
    sc_status sc_indel_encode(const sc_indel_shape *, uint64_t, const uint8_t *, size_t, uint8_t *)
    sc_status sc_indel_decode(const sc_indel_shape *, uint64_t, const sc_indel_received *, size_t,
                              uint8_t *, uint8_t *)

cdef extern from "indel/align.h" nogil:
    bint sc_align_within(const uint8_t *, size_t, const int16_t *, size_t, unsigned)

cdef extern from "indel/vt.h" nogil:
    sc_status sc_vt_syndromes(const uint64_t *, size_t, unsigned, size_t, unsigned, uint64_t *)

cdef extern from "indel/confusable.h" nogil:
    enum:
        SC_THIRDS
    sc_status sc_find_confusable(const uint64_t *, size_t, unsigned, unsigned, unsigned)

cdef extern from "indel/edit.h" nogil:
    size_t sc_edit_message_bits(size_t, unsigned)
    sc_status sc_edit_encode(size_t, unsigned, const uint64_t *, size_t, uint64_t *)
    sc_status sc_edit_decode(size_t, unsigned, const sc_indel_received *, size_t, uint64_t *,
                             uint8_t *)


VT, RESIDUE, REPETITION = <int>SC_INDEL_VT, <int>SC_INDEL_RESIDUE, <int>SC_INDEL_REPETITION
MAX_EPS, MAX_SEARCH_LENGTH = <int>SC_SEARCH_MAX_EPS, <int>SC_SEARCH_MAX_LENGTH
THIRDS = <int>SC_THIRDS


cdef sc_indel_shape read_shape(shape) except *:
    cdef sc_indel_shape result
    result.form, result.n, result.eps = shape.form, shape.n, shape.eps
    result.symbol_bits = shape.symbol_bits
    result.width, result.choice_bits = shape.width, shape.choice_bits
    return result


cdef sc_indel_received read_pieces(pieces) except *:
    cdef sc_indel_received result
    symbols, starts, stops = pieces
    result.symbols = i16(symbols, stops.max(initial=0), False)
    result.starts, result.stops = i64(starts, len(stops), False), i64(stops, 0, False)
    return result


def hash_words(shape, words, bint literal=False):
    cdef sc_indel_shape form = read_shape(shape)
    cdef size_t rows = len(words)
    hashes = np.empty((rows, 2), np.uint64)
    cdef const uint8_t *source = u8(words, rows * form.n, False)
    cdef sc_indel_hash *target = <sc_indel_hash *>u64(hashes, 0, True)
    with nogil:
        status = sc_indel_hash_words(&form, source, rows, literal, target)
    return hashes if check(status) else None


def recover_words(shape, pieces, hashes):
    cdef sc_indel_shape form = read_shape(shape)
    cdef sc_indel_received received = read_pieces(pieces)
    cdef size_t rows = len(pieces.stops)
    words, ok = np.empty((rows, form.n), np.uint8), np.empty(rows, np.bool_)
    cdef const sc_indel_hash *known = <const sc_indel_hash *>u64(hashes, 2 * rows, False)
    cdef uint8_t *target = u8(words, 0, True)
    cdef uint8_t *good = flags(ok, 0, True)
    with nogil:
        status = sc_indel_recover_words(&form, &received, known, rows, target, good)
    check(status)
    return words, ok


def coset_of(shape, word):
    cdef sc_indel_shape form = read_shape(shape)
    cdef uint64_t coset
    check(sc_indel_coset_of(&form, u8(word, form.n, False), &coset))
    return coset


def encode(shape, uint64_t coset, messages):
    cdef sc_indel_shape form = read_shape(shape)
    cdef size_t rows = len(messages)
    words = np.empty((rows, form.n), np.uint8)
    cdef const uint8_t *source = u8(messages, rows * sc_indel_message_bits(&form), False)
    cdef uint8_t *target = u8(words, 0, True)
    with nogil:
        status = sc_indel_encode(&form, coset, source, rows, target)
    return words if check(status) else None


def decode(shape, uint64_t coset, pieces):
    cdef sc_indel_shape form = read_shape(shape)
    cdef sc_indel_received received = read_pieces(pieces)
    cdef size_t rows = len(pieces.stops)
    messages = np.empty((rows, sc_indel_message_bits(&form)), np.uint8)
    ok = np.empty(rows, np.bool_)
    cdef uint8_t *target = u8(messages, 0, True)
    cdef uint8_t *good = flags(ok, 0, True)
    with nogil:
        status = sc_indel_decode(&form, coset, &received, rows, target, good)
    check(status)
    return messages, ok


def within(words, pieces, unsigned eps):
    cdef sc_indel_received received = read_pieces(pieces)
    cdef size_t row, rows = len(pieces.stops), n = words.shape[1]
    near = np.empty(rows, np.bool_)
    cdef const uint8_t *source = u8(words, rows * n, False)
    cdef uint8_t *target = flags(near, 0, True)
    with nogil:
        for row in range(rows):
            target[row] = sc_align_within(source + row * n, n,
                                          received.symbols + received.starts[row],
                                          received.stops[row] - received.starts[row], eps)
    return near


def vt_syndromes(rows, unsigned skipped, size_t n, unsigned symbol_bits):
    cdef size_t count = len(rows), size = ((skipped + n) * symbol_bits + 63) // 64
    syndromes = np.empty(count, np.uint64)
    cdef const uint64_t *source = u64(rows, count * size, False)
    cdef uint64_t *target = u64(syndromes, 0, True)
    with nogil:
        status = sc_vt_syndromes(source, count, skipped, n, symbol_bits, target)
    check(status)
    return syndromes


def find_confusable(words, unsigned length, unsigned symbol_bits, unsigned third):
    cdef size_t count = len(words)
    cdef const uint64_t *source = u64(words, count, False)
    with nogil:
        status = sc_find_confusable(source, count, length, symbol_bits, third)
    return not check(status)


def edit_message_bits(size_t n, unsigned symbol_bits):
    return sc_edit_message_bits(n, symbol_bits)


def edit_encode(size_t n, unsigned symbol_bits, messages):
    cdef size_t rows = len(messages), size = (sc_edit_message_bits(n, symbol_bits) + 63) // 64
    words = np.empty((rows, (n * symbol_bits + 63) // 64), np.uint64)
    cdef const uint64_t *source = u64(messages, rows * size, False)
    cdef uint64_t *target = u64(words, 0, True)
    with nogil:
        status = sc_edit_encode(n, symbol_bits, source, rows, target)
    check(status)
    return words


def edit_decode(size_t n, unsigned symbol_bits, pieces):
    cdef sc_indel_received received = read_pieces(pieces)
    cdef size_t rows = len(pieces.stops), size = (sc_edit_message_bits(n, symbol_bits) + 63) // 64
    messages, ok = np.empty((rows, size), np.uint64), np.empty(rows, np.bool_)
    cdef uint64_t *target = u64(messages, 0, True)
    cdef uint8_t *good = flags(ok, 0, True)
    with nogil:
        status = sc_edit_decode(n, symbol_bits, &received, rows, target, good)
    check(status)
    return messages, ok
