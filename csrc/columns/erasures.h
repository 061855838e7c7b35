/* Reed-Solomon decoding of any erased rows, and a check that the other rows are right.
 *
 * Let Λ vanish on the erased points. The check for the polynomial Λ / (x - a) reads
 *
 *     v(a) · Λ'(a) = Σ_i w(i) · Λ(i) / (a - i),
 *
 * where w is the rest of the word, or any word with the same first moments. Take w on one block of
 * 2^k points, and let g be the polynomial with the values w · Λ there. By Lagrange's formula, the
 * sum is g(a) · s_k' / s_k(a - block) outside the block, and g'(a) inside. The checks that are left
 * over say that the first moments of w · Λ vanish.
 *
 * If the checks are few, w comes from the word's moments, on a block past the last row: about
 * log2(checks) products an entry in all. Otherwise w is the word itself, and the block holds it. */
#ifndef SC_COLUMNS_ERASURES_H
#define SC_COLUMNS_ERASURES_H

#include "transform.h"

/* What every column of one field shares. */
typedef struct {
    const sc_field *field;
    size_t rows, checks, count, wanted;
    const uint64_t *points;
    unsigned k;
    uint64_t block;
    uint64_t *locator; /* Λ on the block */
    uint64_t *weights; /* what turns g(a) or g'(a) into v(a) */
} sc_eraser;

/* Prepares to find the first `wanted` of `count` <= checks ascending points, which must outlive it.
 * Needs 0 < checks < rows <= 2^min(m, 31). Release it whatever this returns. */
sc_status sc_eraser_init(sc_eraser *eraser, const sc_field *field, size_t rows, size_t checks,
                         const uint64_t *points, size_t count, size_t wanted);
void sc_eraser_release(sc_eraser *eraser);

/* Writes the wanted rows one after another to `restored`, or if that is NULL, to their places.
 * SC_FAILED, with some of them written, if a column is wrong in other rows too. */
sc_status sc_restore(const sc_eraser *eraser, const sc_table *table, const sc_table *restored);

#endif
