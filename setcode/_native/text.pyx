"""Binding of csrc/text: packed rows to and from Python's strings and tuples, and lines of text."""

cimport cython
cimport numpy as cnp
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize, PyBytes_GET_SIZE
from cpython.list cimport PyList_GET_ITEM
from cpython.long cimport PyLong_AsLongAndOverflow
from cpython.object cimport PyObject
from cpython.ref cimport Py_DECREF, Py_INCREF, Py_XDECREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.unicode cimport PyUnicode_1BYTE_DATA, PyUnicode_GET_LENGTH, PyUnicode_New
from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy

from .common cimport check, empty, flags, i16, i64, sc_status, start, u8, u64

start()

include "arenas.pxi"


cdef extern from "Python.h":
    bint PyUnicode_IS_COMPACT_ASCII(object)
    PyObject *new_ascii "PyUnicode_New"(Py_ssize_t, unsigned)
    void PyObject_GC_UnTrack(void *)
    void __builtin_prefetch(const void *) nogil

cdef extern from "bits.h" nogil:
    uint64_t sc_get_bits(const uint64_t *, size_t, unsigned)

cdef extern from "symbols/symbols.h" nogil:
    sc_status sc_pack_table(const uint8_t *, size_t, size_t, unsigned, uint64_t *)
    void sc_find_wide(const int16_t *, const int64_t *, size_t, unsigned, uint8_t *)
    void sc_pack_words(const int16_t *, const int64_t *, const uint8_t *, size_t, unsigned,
                       uint64_t *)

cdef extern from "text/letters.h" nogil:
    bint sc_pack_letters(const uint8_t *, size_t, unsigned, uint64_t *)
    void sc_read_letters(const uint8_t *, size_t, unsigned, bint, int16_t *)
    void sc_spell_row(const uint64_t *, size_t, unsigned, bint, uint8_t *)


cdef enum:
    AHEAD = 8  # the strings of a shuffled list lie all over memory, and are fetched this early
    STRINGS_AHEAD = 64
    STRING_HEADER = 48
    LF = 10
    CR = 13
    TITLE_MARK = 62

cdef tuple SMALL_INTEGERS = tuple(range(256))


cdef inline size_t words_in(size_t length, unsigned bits) noexcept:
    return (length * bits + 63) // 64


cdef inline size_t line_end(const uint8_t *text, size_t at, size_t size) noexcept:
    cdef const uint8_t *end = <const uint8_t *>memchr(text + at, LF, size - at)
    return <size_t>(end - text) if end else size


cdef cnp.ndarray grown(cnp.ndarray array, size_t kept, size_t size):
    """An array of at least this size, which starts with the first `kept` entries of this one."""
    if size <= <size_t>cnp.PyArray_SIZE(array):
        return array
    cdef cnp.ndarray larger = empty(max(size, 2 * kept), cnp.PyArray_TYPE(array))
    memcpy(cnp.PyArray_DATA(larger), cnp.PyArray_DATA(array), kept * cnp.PyArray_ITEMSIZE(array))
    return larger


@cython.final
cdef class RowReader:
    cdef unsigned q, bits
    cdef bint has_letters, bytes_are_lines
    cdef size_t count, used, expected, word_room, row_room
    cdef cnp.ndarray packed, lengths, wide, entries
    cdef object entries_of

    def __cinit__(self, unsigned q, size_t expected, bint bytes_are_lines, entries_of):
        self.q, self.bits, self.expected = q, int(q - 1).bit_length(), expected
        self.has_letters = q == 2 or q == 4
        self.bytes_are_lines, self.entries_of = bytes_are_lines or self.has_letters, entries_of
        self.packed, self.lengths = empty(0, cnp.NPY_UINT64), empty(0, cnp.NPY_INT64)
        self.wide, self.entries = empty(0, cnp.NPY_BOOL), empty(0, cnp.NPY_INT16)

    def __len__(self):
        return self.count

    def finish(self):
        arrays = self.packed[:self.used], self.lengths[:self.count], self.wide[:self.count]
        # Pages that were never written cost nothing, but a large unused part is still given back.
        return tuple([part.copy() if part.base.size > 2 * part.size + 64 else part
                      for part in arrays])

    cdef inline uint64_t *room_for(self, size_t words) except NULL:
        if self.used + words >= self.word_room or self.count == self.row_room:
            self.make_room(words)
        return <uint64_t *>cnp.PyArray_DATA(self.packed) + self.used

    cdef make_room(self, size_t words):
        """Once some rows are in, the rest that are expected are taken to be like them."""
        cdef size_t rows = self.count + 1, size = self.used + words + 1
        if 64 <= self.count < self.expected:
            rows = min(self.expected, 1024 * self.count)
            size += (self.used + self.used // 16) * (rows - self.count) // self.count
        if self.used + words >= self.word_room:
            self.packed = grown(self.packed, self.used, size + 512)
        if self.count == self.row_room:
            self.lengths = grown(self.lengths, self.count, rows + 128)
            self.wide = grown(self.wide, self.count, rows + 128)
        self.word_room, self.row_room = len(self.packed), len(self.lengths)

    cdef inline void commit(self, size_t length, bint wide) noexcept:
        (<int64_t *>cnp.PyArray_DATA(self.lengths))[self.count] = length
        (<uint8_t *>cnp.PyArray_DATA(self.wide))[self.count] = wide
        self.used += words_in(length, 16 if wide else self.bits)
        self.count += 1

    cdef int16_t *scratch(self, size_t length) except NULL:
        self.entries = grown(self.entries, 0, length + 1)
        return <int16_t *>cnp.PyArray_DATA(self.entries)

    cdef add_entries(self, const int16_t *entries, size_t length):
        cdef int64_t[2] offsets = [0, length]
        cdef uint8_t wide = 0
        sc_find_wide(entries, offsets, 1, self.q, &wide)
        cdef uint64_t *row = self.room_for(words_in(length, 16 if wide else self.bits))
        sc_pack_words(entries, offsets, &wide, 1, self.bits, row)
        self.commit(length, wide)

    cdef inline bint add_letters(self, const uint8_t *text, size_t length) except -1:
        if not sc_pack_letters(text, length, self.bits, self.room_for(words_in(length, self.bits))):
            return False
        self.commit(length, False)
        return True

    cdef bint add_symbols(self, const uint8_t *symbols, size_t length) except -1:
        cdef uint8_t largest = 0
        cdef size_t i
        for i in range(length):
            largest = max(largest, symbols[i])
        if largest >= self.q:
            return False
        check(sc_pack_table(symbols, 1, length, self.bits,
                            self.room_for(words_in(length, self.bits))))
        self.commit(length, False)
        return True

    cdef int add_text(self, const uint8_t *text, size_t length, bint is_bytes) except -1:
        cdef size_t i
        if self.bytes_are_lines or not is_bytes:
            length -= length > 0 and text[length - 1] == LF
            length -= length > 0 and text[length - 1] == CR
        if self.has_letters and length and text[0] >= 4 and self.add_letters(text, length):
            return 0
        if is_bytes and self.add_symbols(text, length):
            return 0
        cdef int16_t *entries = self.scratch(length)
        if self.has_letters:
            sc_read_letters(text, length, self.bits, is_bytes, entries)
        else:
            for i in range(length):
                entries[i] = text[i] if is_bytes else -32768
        self.add_entries(entries, length)
        return 0

    cdef bint add_integers(self, tuple word) except -1:
        cdef size_t i = 0
        cdef int16_t *entries = self.scratch(len(word))
        cdef int overflow = 0
        cdef long value
        for entry in word:
            if type(entry) is not int:
                return False
            value = PyLong_AsLongAndOverflow(entry, &overflow)
            if overflow or not -1024 <= value <= 1024:
                return False
            entries[i] = value
            i += 1
        self.add_entries(entries, i)
        return True

    cdef add_other(self, word):
        if type(word) is tuple or type(word) is list:
            if self.add_integers(tuple(word)):
                return
        elif (type(word) is cnp.ndarray and cnp.PyArray_TYPE(word) == cnp.NPY_UINT8
              and cnp.PyArray_NDIM(word) == 1 and cnp.PyArray_ISCARRAY_RO(word)):
            if self.add_symbols(u8(word, 0, False), len(word)):
                return
        elif isinstance(word, str):
            text = str.encode(str.removeprefix(word, "\ufeff"), "ascii", "replace")
            self.add_text(<const uint8_t *>PyBytes_AS_STRING(text), len(text), False)
            return
        elif isinstance(word, (bytes, bytearray)):
            text = bytes(memoryview(word)).removeprefix(b"\xef\xbb\xbf" * self.has_letters)
            self.add_text(<const uint8_t *>PyBytes_AS_STRING(text), len(text), True)
            return
        entries = self.entries_of(word)
        self.add_entries(i16(entries, len(entries), False), len(entries))

    def add(self, list words not None):
        cdef Py_ssize_t i, count = len(words)
        cdef const char *later
        cdef const uint8_t *text
        for i in range(count):
            if i + AHEAD < count:
                later = <const char *>PyList_GET_ITEM(words, i + AHEAD)
                __builtin_prefetch(later + 64)
                __builtin_prefetch(later + 128)
                __builtin_prefetch(later + 192)
            word = <object>PyList_GET_ITEM(words, i)
            if type(word) is str and PyUnicode_IS_COMPACT_ASCII(word):
                self.add_text(PyUnicode_1BYTE_DATA(word), PyUnicode_GET_LENGTH(word), False)
            elif type(word) is bytes and (text := <uint8_t *>PyBytes_AS_STRING(word))[0] != 0xef:
                self.add_text(text, PyBytes_GET_SIZE(word), True)
            else:
                self.add_other(word)

    def add_lines(self, bytes lines not None, size_t at):
        cdef const uint8_t *text = <const uint8_t *>PyBytes_AS_STRING(lines)
        cdef size_t end, size = len(lines)
        while self.has_letters and at < size:
            end = line_end(text, at, size)
            if end == size or end == at or not self.add_letters(text + at, end - at):
                break
            at = end + 1
        return at

    def add_records(self, bytes lines not None, size_t at):
        cdef const uint8_t *text = <const uint8_t *>PyBytes_AS_STRING(lines)
        cdef size_t line, end, length, size = len(lines)
        cdef uint8_t *joined = <uint8_t *>self.scratch(size // 2)
        while self.has_letters and at < size and text[at] == TITLE_MARK:
            line, length = line_end(text, at, size) + 1, 0
            while line < size and text[line] != TITLE_MARK:
                end = line_end(text, line, size)
                memcpy(joined + length, text + line, end - line)
                line, length = end + 1, length + end - line
            if line >= size or not self.add_letters(joined, length):
                break
            at = line
        return at


@cython.final
cdef class RowView:
    cdef object owners
    cdef const uint64_t *packed
    cdef const int64_t *starts
    cdef const int64_t *lengths
    cdef const uint8_t *wide
    cdef size_t count, length
    cdef unsigned bits
    cdef bint has_letters

    def __cinit__(self, packed, starts, lengths, wide, unsigned q):
        self.owners = packed, starts, lengths, wide
        self.count, self.bits = len(lengths), int(q - 1).bit_length()
        self.has_letters = q == 2 or q == 4
        if starts is None:
            self.length = lengths[0] if self.count else 0
            self.packed = u64(packed, self.count * words_in(self.length, self.bits), False)
        else:
            self.starts = i64(starts, self.count + 1, False)
            self.lengths = i64(lengths, self.count, False)
            self.wide = flags(wide, self.count, False)
            self.packed = u64(packed, self.starts[self.count], False)

    cdef inline size_t length_of(self, size_t row) noexcept:
        return self.lengths[row] if self.starts else self.length

    cdef inline const uint64_t *words_of(self, size_t row) noexcept:
        if self.starts:
            return self.packed + self.starts[row]
        return self.packed + row * words_in(self.length, self.bits)

    cdef inline void spell(self, size_t row, uint8_t *text) noexcept:
        sc_spell_row(self.words_of(row), self.length_of(row), self.bits,
                     self.starts != NULL and self.wide[row], text)

    cdef tuple integers(self, size_t row):
        cdef size_t i, length = self.length_of(row)
        cdef const uint64_t *words = self.words_of(row)
        cdef bint wide = self.starts != NULL and self.wide[row]
        cdef tuple entries = PyTuple_New(length)
        for i in range(length):
            if wide:
                entry = <int16_t>sc_get_bits(words, 16 * i, 16)
            else:
                entry = SMALL_INTEGERS[<uint8_t>sc_get_bits(words, self.bits * i, self.bits)]
            Py_INCREF(entry)
            PyTuple_SET_ITEM(entries, i, entry)
        if length:  # integers make no cycle, so the collector need never walk them
            PyObject_GC_UnTrack(<PyObject *>entries)
        return entries

    cpdef row(self, size_t row):
        if row >= self.count:
            raise IndexError("no such strand")
        if not self.has_letters:
            return self.integers(row)
        text = PyUnicode_New(self.length_of(row), 127)
        self.spell(row, PyUnicode_1BYTE_DATA(text))
        return text

    def __iter__(self):
        return RowIterator(self)

    def lines(self, size_t first, size_t end, bytes title not None, bytes nothing not None):
        cdef size_t row, number, at, size = 0, lead = len(title), filler = len(nothing)
        if end > self.count or not self.has_letters:
            raise ValueError("these rows have no text")
        for row in range(first, end):
            size += lead + (self.length_of(row) or filler) + 1
        result = PyBytes_FromStringAndSize(NULL, size)
        cdef uint8_t *text = <uint8_t *>PyBytes_AS_STRING(result)
        for row in range(first, end):
            memcpy(text, <const char *>title, lead)
            number, at = row + 1, lead
            while number and at > 1:
                text[at - 2] = 48 + number % 10
                number, at = number // 10, at - 1
            text += lead
            if self.length_of(row):
                self.spell(row, text)
            else:
                memcpy(text, <const char *>nothing, filler)
            text += (self.length_of(row) or filler) + 1
            text[-1] = LF
        return result


@cython.final
cdef class RowIterator:
    """Strings are made a few ahead, which spreads the cost of lending arenas."""

    cdef RowView view
    cdef size_t next, first, made
    cdef PyObject *strings[STRINGS_AHEAD]
    cdef ArenaStock stock

    def __cinit__(self, RowView view not None):
        self.view = view

    def __dealloc__(self):
        for row in range(self.next, self.made):
            Py_XDECREF(self.strings[row - self.first])
        return_arenas(&self.stock)

    def __iter__(self):
        return self

    def __next__(self):
        cdef size_t row = self.next
        if row >= self.view.count:
            raise StopIteration
        if not (USES_ARENAS and self.view.has_letters):
            self.next = row + 1
            return self.view.row(row)
        if row == self.made:
            self.make_strings()
        self.next = row + 1
        text = <object>self.strings[row - self.first]
        Py_DECREF(text)
        return text

    cdef int make_strings(self) except -1:
        cdef size_t row, left = self.view.count - self.made
        cdef PyObject *text = NULL
        self.first = self.made
        self.stock.bytes_to_come = left * (STRING_HEADER + self.view.length_of(self.first))
        lend_arenas(&self.stock)
        for row in range(self.first, self.first + min(left, <size_t>STRINGS_AHEAD)):
            text = new_ascii(self.view.length_of(row), 127)
            if text == NULL:
                break
            self.view.spell(row, PyUnicode_1BYTE_DATA(<object>text))
            self.strings[row - self.first] = text
            self.made += 1
        stop_lending()
        return -1 if text == NULL else 0
