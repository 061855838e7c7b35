/* The power sums S_j = Σ_i values[i] · points[i]^j of a word, where 0^0 = 1.
 *
 * The first K = 2^k of them can be held in three ways: as they are; as the one word on the first K
 * points that has them, the folded word; and as that word's inverse transform, the syndrome. All
 * three are linear in the word. NULL points mean first, first + 1, and so on. */
#ifndef SC_POWER_SUMS_H
#define SC_POWER_SUMS_H

#include "field.h"

/* The first `count` sums, in n · count unreduced products and 2n√count full ones. Points may come
 * in any order, and repeat. */
sc_status sc_power_sums_direct(const sc_field *field, const uint64_t *points, uint64_t first,
                               const uint64_t *values, size_t n, uint64_t *sums, size_t count);

/* The syndrome, in about k² products for each point, wherever they lie and in any order. */
sc_status sc_syndrome_sparse(const sc_field *field, const uint64_t *points, const uint64_t *values,
                             size_t n, unsigned k, uint64_t *syndrome);

/* The syndrome as the sum of the inverse transforms of the blocks that hold a point, in k / 2
 * products for each place in them. The points ascend. */
sc_status sc_syndrome_dense(const sc_field *field, const uint64_t *points, uint64_t first,
                            const uint64_t *values, size_t n, unsigned k, uint64_t *syndrome);

/* Whichever of those two is cheaper. The points ascend. */
sc_status sc_syndrome(const sc_field *field, const uint64_t *points, uint64_t first,
                      const uint64_t *values, size_t n, unsigned k, uint64_t *syndrome);

/* From a syndrome to its sums, last first: data[K - 1 - j] = S_j. Or back. */
sc_status sc_convert_syndrome(const sc_field *field, bool to_sums, uint64_t *data, unsigned k);

/* Any number of sums, directly or through the sparse syndrome. */
sc_status sc_power_sums(const sc_field *field, const uint64_t *points, const uint64_t *values,
                        size_t n, uint64_t *sums, size_t count);

/* What each way costs, in unreduced products. */
double sc_direct_cost(size_t n, size_t count);
double sc_sparse_cost(size_t n, unsigned k);
double sc_dense_cost(double places, unsigned k);

#endif
