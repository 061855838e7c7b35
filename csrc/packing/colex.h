/* The exact colexicographic rank of a set, Σ_k C(c_k, k) over its elements c_1 < ... < c_n.
 *
 * Both functions work with the rank times n!, which turns each binomial into a falling factorial
 * and so spares nearly every division. Numbers are `size` 64-bit limbs, lowest first, with room for
 * (c_n + 1)^n and two limbs more. The cost is O(n³) limb products for a sparse set. */
#ifndef SC_COLEX_H
#define SC_COLEX_H

#include "runtime.h"

sc_status sc_colex_rank(const uint64_t *elements, size_t n, uint64_t *scaled_rank, size_t size);

/* Needs a rank below C(2^64, n), and n + 2 limbs. Overwrites `scaled_rank`. */
sc_status sc_colex_unrank(uint64_t *scaled_rank, size_t n, uint64_t *elements);

#endif
