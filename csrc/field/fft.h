/* The additive FFT of Lin, Chung and Han ("Novel polynomial basis and its application to
 * Reed-Solomon erasure codes"), in any GF(2^m).
 *
 * The points are the integers 0, 1, 2, ... read as field elements. With field.h's polynomials s_j,
 * the novel basis is X_i = Π s_j over the bits j of i, so deg X_i = i. On an aligned block of
 * 2^(j+1) points, s_j is t on one half and t + 1 on the other, and so low + s_j · high splits in
 * one butterfly a pair.
 *
 * Points stay below 2^min(m, SC_FFT_BITS). Sizes are given as base-2 logarithms. */
#ifndef SC_FFT_H
#define SC_FFT_H

#include "field.h"

/* data[i] belongs to the point base + i, for i < 2^span; base is a multiple of 2^span. Each block
 * of 2^k entries turns from novel coefficients to values there, or back if `inverse`. Costs k / 2
 * products an entry. */
sc_status sc_fft(const sc_field *field, bool inverse, uint64_t *data, unsigned k, unsigned span,
                 uint64_t base);

/* 2^k coefficients from the monomial basis to the novel one, or back, in k² / 4 products each. */
sc_status sc_change_basis(const sc_field *field, bool to_monomial, uint64_t *data, unsigned k);

/* The derivative of a polynomial with 2^k novel coefficients, in place. */
sc_status sc_novel_derivative(const sc_field *field, uint64_t *data, unsigned k);

/* Its values at n ascending points. Transforms only the blocks, and halves, that hold a point. */
sc_status sc_novel_evaluate(const sc_field *field, const uint64_t *coefficients, unsigned k,
                            const uint64_t *points, size_t n, uint64_t *values);

/* values[x] = Π_i (x - roots[i]) for x < 2^k, where n <= 2^k, in O(n log² n + k 2^k). */
sc_status sc_product_of_roots(const sc_field *field, const uint64_t *roots, size_t n,
                              uint64_t *values, unsigned k);

#endif
