/* The generator polynomial of a BCH code. */
#ifndef SC_BLOCK_GENERATOR_H
#define SC_BLOCK_GENERATOR_H

#include "log_field.h"

/* The least polynomial over the subfield GF(q) with the zeros α^first ... α^(first + count - 1),
 * highest coefficient first; `generator` has room for limit + 1 of them. Returns its degree, or
 * `limit` if the degree is that or more, in which case the coefficients mean nothing. */
size_t sc_bch_generator(const sc_log_field *field, size_t q, size_t first, size_t count,
                        size_t limit, uint32_t *generator);

#endif
