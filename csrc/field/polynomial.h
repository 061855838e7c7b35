/* Polynomials by their coefficients, lowest first. Each function is nearly linear in the sizes, and
 * needs a field with twice as many points as any result has coefficients. */
#ifndef SC_POLYNOMIAL_H
#define SC_POLYNOMIAL_H

#include "field.h"

/* The a_size + b_size - 1 coefficients of a · b. Neither size is zero. */
sc_status sc_polynomial_product(const sc_field *field, const uint64_t *a, size_t a_size,
                                const uint64_t *b, size_t b_size, uint64_t *product);

/* Division by a monic polynomial. `top` is the dividend's `size` coefficients from x^degree up, and
 * becomes the quotient. */
sc_status sc_polynomial_quotient(const sc_field *field, uint64_t *top, size_t size,
                                 const uint64_t *divisor, size_t degree);

/* Divides the monic f by x - a for each of its n roots given, in place. */
sc_status sc_remove_roots(const sc_field *field, uint64_t *f, size_t *degree, const uint64_t *roots,
                          size_t n);

/* Halves the multiplicity of each factor of the monic f, rounding up, in place. */
sc_status sc_halve_multiplicities(const sc_field *field, uint64_t *f, size_t *degree);

#endif
