/* The additive FFT of Lin, Chung and Han ("Novel polynomial basis and its application to
 * Reed-Solomon erasure codes"), in any GF(2^m).
 *
 * The points are the integers 0, 1, 2, ... read as field elements. With field.h's polynomials s_j,
 * the novel basis is X_i = Π s_j over the bits j of i, so deg X_i = i. On an aligned block of
 * 2^(j+1) points, s_j is t on one half and t + 1 on the other, and so low + s_j · high splits in
 * one butterfly a pair.
 *
 * Sizes are given as base-2 logarithms, and are at most m. */
#ifndef SC_FFT_H
#define SC_FFT_H

#include "field.h"

#define SC_SIZE(k) ((size_t)1 << (k))

/* For the leaf of a recursion: inlined, its arrays would take stack at every level. */
#define SC_OWN_FRAME __attribute__((noinline))

/* data[i] belongs to the point base + i, for i < 2^span; base is a multiple of 2^span. Each block
 * of 2^k entries turns from novel coefficients to values there, or back if `inverse`. Costs k / 2
 * products an entry. */
sc_status sc_fft(const sc_field *field, bool inverse, uint64_t *data, unsigned k, unsigned span,
                 uint64_t base);

/* From a polynomial's values on the first 2^from points, its values on the first 2^to. Its degree
 * is below 2^from; or it is `full`: monic, of exactly that degree. */
sc_status sc_extend(const sc_field *field, uint64_t *values, bool full, unsigned from, unsigned to);

/* The transpose. From a word on the first 2^from points, the word on the first 2^to that has the
 * same 2^to power sums. */
sc_status sc_restrict(const sc_field *field, uint64_t *word, unsigned from, unsigned to);

/* 2^k coefficients from the monomial basis to the novel one, or back, in k² / 4 products each. */
sc_status sc_change_basis(const sc_field *field, bool to_monomial, uint64_t *data, unsigned k);

/* From 2^k monomial coefficients to the values on the first 2^k points, or back. */
sc_status sc_monomial_fft(const sc_field *field, bool inverse, uint64_t *data, unsigned k);

/* The derivative of a polynomial with 2^k novel coefficients, in place. */
sc_status sc_novel_derivative(const sc_field *field, uint64_t *data, unsigned k);

#endif
