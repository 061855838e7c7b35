/* A message in bytes, to and from packed rows that each hold their number and then its next bits.
 */
#ifndef SC_COLUMNS_NUMBERED_H
#define SC_COLUMNS_NUMBERED_H

#include "table.h"

/* Needs 1 <= address_bits <= 32 and body_bits >= 1. */
typedef struct {
    unsigned address_bits;
    size_t body_bits;
} sc_numbering;

static inline size_t sc_row_words(sc_numbering shape) {
    return (shape.address_bits + shape.body_bits + 63) / 64;
}

/* Fills rows `first` to `stop` - 1. The message is `size` bytes, the byte `mark`, and then zeros.
 */
sc_status sc_number_rows(sc_numbering shape, const uint8_t *message, size_t size, uint8_t mark,
                         size_t first, size_t stop, uint64_t *rows);

/* Row r is received[source[r]]; each missing one is the next of `restored`. */
typedef struct {
    const uint64_t *received, *restored;
    const uint32_t *source;
} sc_ordered_rows;

/* Writes those of the message's first `size` bytes that rows `first` to `stop` - 1 hold. `first` is
 * a multiple of 8, and so starts a byte. */
sc_status sc_join_bodies(sc_numbering shape, sc_ordered_rows rows, size_t first, size_t stop,
                         uint8_t *message, size_t size);

/* The length in bits of the bodies of rows 0 to `stop` - 1, without the zeros that end them, or
 * `least` if that is more. Here `restored` points past the last missing row below `stop`. */
size_t sc_trimmed_bits(sc_numbering shape, sc_ordered_rows rows, size_t stop, size_t least);

#endif
