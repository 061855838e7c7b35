/* From power sums to the polynomial whose roots are their points. */
#ifndef SC_LOCATOR_H
#define SC_LOCATOR_H

#include "field.h"

/* Berlekamp-Massey. If sums[j] = Σ_i v_i · a_i^j for j < count, over at most count / 2 points, this
 * gives Π (x - a_i): `degree` + 1 coefficients, lowest first, in room for count / 2 + 1. Zero may
 * be a point. SC_FAILED if no polynomial so short fits the sums.
 *
 * Costs O(count · degree) while the degree is at most `quadratic_limit`, and O(count log³ count)
 * past it. SC_QUADRATIC_LIMIT is where the two meet. */
sc_status sc_locator(const sc_field *field, const uint64_t *sums, size_t count,
                     size_t quadratic_limit, uint64_t *locator, size_t *degree);

enum { SC_QUADRATIC_LIMIT = 1 << 15 };

#endif
