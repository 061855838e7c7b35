#include "numbered.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

/* Rows are read and written in whole words, which reach up to this many bytes past a body. Near the
 * message's end, they go through a buffer. */
enum { OVERRUN = 16, POLL_ROWS = 1 << 10, AHEAD_WORDS = 256, LINE_WORDS = 8 };

static inline uint64_t big_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint64_t read_word(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return big_endian(word);
}

static inline void write_word(uint8_t *bytes, uint64_t word) {
    word = big_endian(word);
    memcpy(bytes, &word, sizeof word);
}

/* The 64 bits from bit `shift` < 8 on. The two reads agree where they overlap. */
static inline uint64_t read_shifted(const uint8_t *bytes, unsigned shift) {
    return read_word(bytes) << shift | read_word(bytes + 1) >> (8 - shift);
}

static inline void number_row(sc_numbering shape, uint64_t number, const uint8_t *restrict bytes,
                              unsigned shift, uint64_t *restrict row) {
    unsigned A = shape.address_bits, next = shift + 64 - A;
    size_t words = sc_row_words(shape);
    row[0] = number << (64 - A) | read_shifted(bytes, shift) >> A;
    for (size_t w = 1; w < words; w++)
        row[w] = read_shifted(bytes + next / 8 + 8 * (w - 1), next % 8);
    row[words - 1] &= UINT64_MAX << (64 * words - A - shape.body_bits);
}

SC_BIT_TWIDDLING sc_status sc_number_rows(sc_numbering shape, const uint8_t *message, size_t size,
                                          uint8_t mark, size_t first, size_t stop, uint64_t *rows) {
    size_t words = sc_row_words(shape), reach = shape.body_bits / 8 + OVERRUN;
    uint8_t *buffer = sc_alloc_zeroed(reach, 1);
    sc_status status = buffer ? SC_OK : SC_NO_MEMORY;
    for (size_t r = first; r < stop && !status; r++) {
        size_t at = r * shape.body_bits, byte = at / 8;
        uint64_t *row = rows + r * words;
        if (byte + reach <= size) {
            number_row(shape, r, message + byte, at % 8, row);
        } else if (byte <= size) {
            memset(buffer, 0, reach);
            memcpy(buffer, message + byte, size - byte);
            buffer[size - byte] = mark;
            number_row(shape, r, buffer, at % 8, row);
        } else {
            memset(row, 0, words * sizeof *row);
            row[0] = (uint64_t)r << (64 - shape.address_bits);
        }
        if (r % POLL_ROWS == POLL_ROWS - 1 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(buffer);
    return status;
}

/* Appends a row's body to the first `shift` < 8 bits of bytes[0]. */
static inline void append_body(sc_numbering shape, const uint64_t *restrict row, unsigned shift,
                               uint8_t *restrict bytes) {
    unsigned A = shape.address_bits;
    size_t words = sc_row_words(shape);
    uint64_t before = shift ? (uint64_t)(bytes[0] >> (8 - shift)) << (64 - shift) : 0;
    uint64_t head = row[0] << A | (words > 1 ? row[1] >> (64 - A) : 0);
    write_word(bytes, before | head >> shift);
    /* The second word written starts at this bit of the row. */
    size_t next = 64 + A - shift, left = words - next / 64;
    const uint64_t *from = row + next / 64;
    for (size_t w = 0; w + 1 < left; w++)
        write_word(bytes + 8 + 8 * w, from[w] << next % 64 | from[w + 1] >> 1 >> (63 - next % 64));
    if (left)
        write_word(bytes + 8 * left, from[left - 1] << next % 64);
}

/* Rows lie in the order in which they came, so each is a cache miss. Forced inline, since GCC takes
 * a function that only prefetches for one with no effect. */
SC_INLINE void prefetch_row(sc_ordered_rows rows, size_t words, size_t r) {
    if (rows.source[r] != SC_MISSING_ROW)
        for (size_t w = 0; w < sc_min(words + LINE_WORDS - 1, AHEAD_WORDS / 4); w += LINE_WORDS)
            __builtin_prefetch(rows.received + rows.source[r] * words + sc_min(w, words - 1));
}

SC_BIT_TWIDDLING sc_status sc_join_bodies(sc_numbering shape, sc_ordered_rows rows, size_t first,
                                          size_t stop, uint8_t *message, size_t size) {
    size_t words = sc_row_words(shape), reach = shape.body_bits / 8 + 2 * OVERRUN;
    size_t ahead = AHEAD_WORDS / words + 1;
    size = sc_min(size, stop * shape.body_bits / 8);
    uint8_t *buffer = sc_alloc_zeroed(reach, 1);
    sc_status status = buffer ? SC_OK : SC_NO_MEMORY;
    for (size_t r = first; r * shape.body_bits / 8 < size && r < stop && !status; r++) {
        size_t at = r * shape.body_bits, byte = at / 8;
        const uint64_t *row = rows.restored;
        if (rows.source[r] == SC_MISSING_ROW)
            rows.restored += words;
        else
            row = rows.received + rows.source[r] * words;
        if (r + ahead < stop)
            prefetch_row(rows, words, r + ahead);
        if (byte + reach <= size) {
            append_body(shape, row, at % 8, message + byte);
        } else {
            buffer[0] = at % 8 ? message[byte] : 0;
            append_body(shape, row, at % 8, buffer);
            memcpy(message + byte, buffer, size - byte);
        }
        if (r % POLL_ROWS == POLL_ROWS - 1 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(buffer);
    return status;
}

size_t sc_trimmed_bits(sc_numbering shape, sc_ordered_rows rows, size_t stop, size_t least) {
    size_t words = sc_row_words(shape), ahead = AHEAD_WORDS / words + 1;
    for (size_t r = stop; r * shape.body_bits > least;) {
        if (r > ahead)
            prefetch_row(rows, words, r - 1 - ahead);
        const uint64_t *row = rows.source[--r] == SC_MISSING_ROW
                                  ? rows.restored -= words
                                  : rows.received + rows.source[r] * words;
        for (size_t w = words; w--;) {
            uint64_t bits = w ? row[w] : row[0] & UINT64_MAX >> shape.address_bits;
            if (bits) {
                size_t length = 64 * (w + 1) - (size_t)__builtin_ctzll(bits) - shape.address_bits;
                return sc_max(r * shape.body_bits + length, least);
            }
        }
    }
    return least;
}
