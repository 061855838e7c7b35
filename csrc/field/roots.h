/* The roots of a monic polynomial that should split into distinct linear factors. Each function
 * gives `degree` roots in ascending order, or SC_FAILED if there are not so many. */
#ifndef SC_ROOTS_H
#define SC_ROOTS_H

#include "field.h"

/* Berlekamp's trace algorithm, in O(m · degree²) products. */
sc_status sc_roots_by_traces(const sc_field *field, const uint64_t *polynomial, size_t degree,
                             uint64_t *roots);

/* The roots below 2^domain, by evaluating there: O(2^domain · log degree). Needs degree <
 * 2^domain, and the domain within the FFT's reach. */
sc_status sc_roots_by_scan(const sc_field *field, const uint64_t *polynomial, size_t degree,
                           unsigned domain, uint64_t *roots);

/* The roots below 2^domain, by whichever is cheaper. */
sc_status sc_roots(const sc_field *field, const uint64_t *polynomial, size_t degree,
                   unsigned domain, uint64_t *roots);

#endif
