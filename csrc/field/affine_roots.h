/* The roots of a short polynomial, by the method of Berlekamp, Rumsey and Solomon.
 *
 * f divides some polynomial c + Σ c_i · x^(2^i), over i < degree, whose roots are those of a linear
 * system over GF(2). Trying them all takes degree · 2^(degree - 1) products. */
#ifndef SC_AFFINE_ROOTS_H
#define SC_AFFINE_ROOTS_H

#include "field.h"

enum { SC_AFFINE_DEGREE = 11 };

/* The distinct roots below 2^domain of the monic f, in any order, and how many there are. Needs
 * 1 <= degree <= SC_AFFINE_DEGREE. */
size_t sc_affine_roots(const sc_field *field, const uint64_t *f, size_t degree, unsigned domain,
                       uint64_t *roots);

#endif
