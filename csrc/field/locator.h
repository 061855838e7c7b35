/* From a sequence to its shortest recurrence, and so from power sums to their points' polynomial.
 */
#ifndef SC_LOCATOR_H
#define SC_LOCATOR_H

#include "field.h"

/* Berlekamp-Massey. Gives the linear complexity L in *length, and the L + 1 coefficients of the
 * connection polynomial, lowest first, in room for limit + 1. SC_FAILED if L > limit. Costs
 * O(count · L) or O(count log² count), whichever is less. */
sc_status sc_berlekamp_massey(const sc_field *field, const uint64_t *sequence, size_t count,
                              size_t limit, uint64_t *connection, size_t *length);

/* Its two ways, which give the same polynomial. */
sc_status sc_recurrence_by_steps(const sc_field *field, const uint64_t *sequence, size_t count,
                                 size_t limit, uint64_t *connection, size_t *length);
sc_status sc_recurrence_by_halves(const sc_field *field, const uint64_t *sequence, size_t count,
                                  size_t limit, uint64_t *connection, size_t *length);

/* If sums[j] = Σ_i v_i · a_i^j for j < count, over at most count / 2 points, this gives Π (x -
 * a_i): `degree` + 1 coefficients, lowest first, in room for count / 2 + 1. Zero may be a point.
 * SC_FAILED if no polynomial so short fits the sums. */
sc_status sc_locator(const sc_field *field, const uint64_t *sums, size_t count, uint64_t *locator,
                     size_t *degree);

#endif
