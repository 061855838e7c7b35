/* The additive FFT of Lin, Chung and Han, in characteristic 3.
 *
 * Point i is the scalar sc_trits_of(i). W_k is the GF(3)-linear polynomial that vanishes on the
 * first 3^k points, scaled to be 1 on the next. Polynomials are written in the basis
 * X_i = Π W_k^(i_k), over the base-3 digits of i. On a block of 3^(k+1) points W_k takes three
 * values, c, c + 1 and c + 2, one on each third. So a polynomial f0 + f1 W_k + f2 W_k^2 turns into
 * three of a third the size, at two products for every three coefficients.
 *
 * Each function works in place on 3^levels vectors and returns false if it was interrupted. */
#ifndef SC_ENZYMATIC_TRANSFORM_H
#define SC_ENZYMATIC_TRANSFORM_H

#include <stdbool.h>
#include <stddef.h>

#include "trits.h"

#define SC_TERNARY_MAX_LEVELS 20

typedef struct {
    sc_trit_field field;
    size_t size[SC_TERNARY_MAX_LEVELS + 1];                       /* 3^k */
    sc_trits value[SC_TERNARY_MAX_LEVELS][SC_TERNARY_MAX_LEVELS]; /* W_k at point 3^j */
    sc_trit_factor slope[SC_TERNARY_MAX_LEVELS]; /* the derivative of W_k, a constant */
} sc_ternary_basis;

/* Prepares for the first 3^levels points; levels <= m. */
void sc_ternary_basis_init(sc_ternary_basis *basis, sc_trit_field field, unsigned levels);

/* Coefficients to values at the points from `first` on, a multiple of 3^levels. Only the values at
 * the `count` ascending points in `wanted` are computed, or all if that is NULL. */
bool sc_ternary_evaluate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                         size_t first, const uint64_t *wanted, size_t count);

/* Values to coefficients. The values at points from `end` on must be zero, and cost nothing. */
bool sc_ternary_interpolate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                            size_t first, size_t end);

/* Coefficients to those of the formal derivative. */
bool sc_ternary_differentiate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels);

#endif
