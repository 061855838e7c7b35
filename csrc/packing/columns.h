/* Rows of bit fields, to and from columns of integers.
 *
 * A row is `count` fields side by side, of 1 to 64 bits each, and row r starts at bit start +
 * r · stride of a string. That describes a message and an array of packed strands alike. */
#ifndef SC_COLUMNS_H
#define SC_COLUMNS_H

#include "runtime.h"

typedef struct {
    size_t start, stride, count;
    const uint8_t *widths;
} sc_layout;

/* Where a field lies in a row that starts on a word: in `first`, and perhaps `last`. */
typedef struct {
    size_t first, last;
    unsigned shift, width;
} sc_row_field;

SC_INLINE sc_row_field sc_field_at(size_t at, unsigned width) {
    return (sc_row_field){at / 64, (at + width - 1) / 64, at % 64, width};
}

SC_INLINE uint64_t sc_read_field(const uint64_t *row, sc_row_field f) {
    unsigned end = f.shift + f.width;
    return (row[f.first] << end % 64 | row[f.last] >> -end % 64) & UINT64_MAX >> (64 - f.width);
}

#define SC_NO_ROW UINT32_MAX

/* columns[c][i] = field c of row i, or of row pick[i] if given; SC_NO_ROW reads as zeros. Rows
 * can be picked only if the stride is whole words. */
sc_status sc_cut(const uint64_t *words, const sc_layout *layout, const uint32_t *pick, size_t rows,
                 uint64_t *const *columns);

/* The reverse. Either the rows lie end to end, or they fill whole words but for padding, which is
 * set to zero. Bits before the first row and after the last are kept. */
sc_status sc_paste(uint64_t *words, const sc_layout *layout, size_t rows,
                   const uint64_t *const *columns);

/* Whole words of a bit string to its bytes, or back. Neither side need be aligned. */
sc_status sc_swap_bytes(const void *source, size_t words, void *target);

/* XORs the SplitMix64 stream with this seed into the first `bits` bits. */
sc_status sc_scramble(uint64_t *words, size_t bits, uint64_t seed);

#endif
