/* The distinct roots below 2^domain of any monic polynomial, in ascending order. `roots` has room
 * for `degree`, and domain <= m. */
#ifndef SC_ROOTS_H
#define SC_ROOTS_H

#include "field.h"

/* By the cheaper of the two ways below. */
sc_status sc_roots(const sc_field *field, const uint64_t *f, size_t degree, unsigned domain,
                   uint64_t *roots, size_t *found);

/* By evaluating everywhere, in O(2^domain · log degree). Needs domain < 64. */
sc_status sc_roots_by_scan(const sc_field *field, const uint64_t *f, size_t degree, unsigned domain,
                           uint64_t *roots, size_t *found);

/* By rounds of graeffe.h, each of which divides out what it found, until what is left is short
 * enough for affine_roots.h. The result is certain, and the time O(m · degree · log degree) is an
 * expectation. Needs degree <= 2^(m - SC_SPARE_BITS). */
sc_status sc_roots_by_rounds(const sc_field *field, const uint64_t *f, size_t degree,
                             unsigned domain, uint64_t *roots, size_t *found);

#endif
