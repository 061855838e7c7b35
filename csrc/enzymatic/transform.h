/* The additive FFT of Lin, Chung and Han, in characteristic 3.
 *
 * Point i is the scalar sc_trits_of(i). W_k is the GF(3)-linear polynomial that vanishes on the
 * first 3^k points, scaled to be 1 on the next. Polynomials are written in the basis
 * X_i = Π W_k^(i_k), over the base-3 digits of i. On a block of 3^(k+1) points W_k takes three
 * values, c, c + 1 and c + 2, one on each third. So a polynomial f0 + f1 W_k + f2 W_k^2 turns into
 * three of a third the size, at two products for every three coefficients.
 *
 * Each function works in place, and returns false if it was interrupted. */
#ifndef SC_ENZYMATIC_TRANSFORM_H
#define SC_ENZYMATIC_TRANSFORM_H

#include <stdbool.h>
#include <stddef.h>

#include "trits.h"

enum { SC_TERNARY_MAX_LEVELS = 20, SC_TERNARY_LEAF_LEVELS = 6, SC_TERNARY_LEAF = 729 };

typedef struct {
    sc_trit_field field;
    size_t size[SC_TERNARY_MAX_LEVELS + 1];                       /* 3^k */
    sc_trits value[SC_TERNARY_MAX_LEVELS][SC_TERNARY_MAX_LEVELS]; /* W_k at point 3^j */
    sc_trits slope[SC_TERNARY_MAX_LEVELS]; /* the derivative of W_k, a constant */
    /* [3^(LEAF_LEVELS - k - 1) + g] = W_k at point g · 3^(k+1) */
    sc_trits twiddles[2 * SC_TERNARY_LEAF / 3];
} sc_ternary_basis;

/* Prepares for the first 3^levels points; levels <= m. */
void sc_ternary_basis_init(sc_ternary_basis *basis, sc_trit_field field, unsigned levels);

/* W_k at a point. */
sc_trits sc_ternary_subspace(const sc_ternary_basis *basis, unsigned k, size_t point);

/* 3^levels coefficients to values at the points from `first` on, a multiple of 3^levels. Only the
 * values at the `count` ascending points in `wanted` are sure to be right, or all if that is NULL.
 */
bool sc_ternary_evaluate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                         size_t first, const uint64_t *wanted, size_t count);

/* Values to coefficients, in each block of 3^levels among 3^span, which are one block or at most a
 * leaf. The values at points from `end` on must be zero, and cost little. */
bool sc_ternary_interpolate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                            unsigned span, size_t first, size_t end);

/* 3^levels coefficients to those of the formal derivative. */
bool sc_ternary_differentiate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels);

/* data[i] *= scalars[i]. */
bool sc_ternary_multiply(const sc_trit_field *field, sc_trits *data, const sc_trits *scalars,
                         size_t n);

#endif
