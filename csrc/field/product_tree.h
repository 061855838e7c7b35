/* Polynomials and arbitrary points: the product of their linear factors, and evaluation there. */
#ifndef SC_PRODUCT_TREE_H
#define SC_PRODUCT_TREE_H

#include "field.h"

/* values[x] = Π_i (x - roots[i]) for x < 2^k, where n <= 2^k, in O(n log² n + 2^k log n). */
sc_status sc_product_of_roots(const sc_field *field, const uint64_t *roots, size_t n,
                              uint64_t *values, unsigned k);

/* The values at n ascending points of a polynomial with 2^k novel coefficients. Points that lie
 * close take a transform of the blocks, and halves, that hold one. Scattered points take
 * O(k 2^k + n k²), down the tree of their product. */
sc_status sc_novel_evaluate(const sc_field *field, const uint64_t *coefficients, unsigned k,
                            const uint64_t *points, size_t n, uint64_t *values);

#endif
