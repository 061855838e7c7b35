/* A Reed-Solomon erasure code over GF(3^m), for the letters of enzymatic strands. */
#ifndef SC_ENZYMATIC_ERASURES_H
#define SC_ENZYMATIC_ERASURES_H

#include <stddef.h>
#include <stdint.h>

#include "runtime.h"

/* `columns` elements of GF(3^m) side by side in each of `rows` rows: m bytes below 3 each, the
 * constant coefficient first. Rows lie `stride` bytes apart. */
typedef struct {
    uint8_t *trits;
    size_t rows, stride, columns;
    unsigned m;
    uint64_t modulus; /* as for sc_trit_field_of */
} sc_ternary_table;

/* Overwrites the s erased rows, given in ascending order, so that each column d satisfies
 * Σ_i d_i · a_i^j = 0 for j < s, where a_i has the base-3 digits of i as its coefficients.
 * Needs 0 < s < rows <= 3^m, and rows <= 3^19. O(rows · log s) products for each column,
 * after O(s log² s) for all, and at most 200 bytes for each erased row. */
sc_status sc_ternary_fill(const sc_ternary_table *table, const uint64_t *erased, size_t s);

#endif
