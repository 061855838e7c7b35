/* From the power sums of an error pattern to its places and values, in a small field.
 *
 * An error of value e at the coefficient of x^i adds e · X^j to the j-th power sum, with X = α^i.
 * Berlekamp-Massey finds the locator, the monic polynomial whose roots are the X. */
#ifndef SC_BLOCK_LOCATOR_H
#define SC_BLOCK_LOCATOR_H

#include <stdbool.h>

#include "log_field.h"

#define SC_MAX_ERRORS 1024

typedef struct {
    size_t count;
    uint32_t locator[SC_MAX_ERRORS + 1]; /* highest coefficient first */
    uint32_t roots[SC_MAX_ERRORS];
} sc_errors;

/* Finds the at most eps errors, all below x^n, that have these 2 · eps consecutive power sums, and
 * returns whether there are such. It takes half the steps if the sums are those of a `binary` word,
 * starting with the first. Needs p · eps <= 4 · SC_MAX_ERRORS. O(m · p · eps^2) table look-ups,
 * whatever n is. */
bool sc_locate_errors(const sc_log_field *field, const uint32_t *sums, bool binary, size_t eps,
                      size_t n, sc_errors *errors);

/* Forney's formula: the value of each located error, where sums[0] is power sum number `first`,
 * which is 0 or 1. */
void sc_error_values(const sc_log_field *field, const uint32_t *sums, size_t first,
                     const sc_errors *errors, uint32_t *values);

#endif
