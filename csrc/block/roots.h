/* Roots of error locators in a small field. */
#ifndef SC_BLOCK_ROOTS_H
#define SC_BLOCK_ROOTS_H

#include <stdbool.h>

#include "log_field.h"

/* Whether a monic polynomial, highest coefficient first, has `degree` distinct roots among
 * α^0 ... α^(n - 1), n <= order; if so they are in `roots`. Needs degree <= SC_MAX_ERRORS and p ·
 * degree <= 4 · SC_MAX_ERRORS. */
bool sc_lf_roots(const sc_log_field *field, const uint32_t *polynomial, size_t degree, size_t n,
                 uint32_t *roots);

#endif
