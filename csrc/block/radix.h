/* Exact conversion between a packed row, read as a binary number, and its digits in another base.
 * In both the first place is the most significant.
 *
 * Digits are handled a chunk at a time, as many as fit a word. Chunks come from long division,
 * in O(words^2) for a row; in O(words) if every
 * radix is a power of two. */
#ifndef SC_BLOCK_RADIX_H
#define SC_BLOCK_RADIX_H

#include "runtime.h"

/* `count` digits of one radix, 1 <= radix <= 256. */
typedef struct {
    unsigned radix;
    size_t count;
} sc_radix_run;

typedef struct sc_radix sc_radix;

/* A number's digits are those of each run in turn. Needs 2^bits <= the product of all radices.
 * NULL if memory runs out. Calls with one plan may run side by side. */
sc_radix *sc_radix_new(const sc_radix_run *runs, size_t run_count, size_t bits);
void sc_radix_free(sc_radix *plan);

/* Each row of `bits` bits to its digits. */
sc_status sc_radix_split(const sc_radix *plan, const uint64_t *rows, size_t count, uint8_t *digits);

/* The inverse. Where a digit is not below its radix, or the number not below 2^bits, ok is false
 * and the row is zero. */
sc_status sc_radix_join(const sc_radix *plan, const uint8_t *digits, size_t count, uint64_t *rows,
                        uint8_t *ok);

#endif
