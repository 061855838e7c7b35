/* Reed-Solomon encoding where the checks are many: interpolate the data, and evaluate at the rest.
 *
 * Let Z vanish on the points from the last row up to the next power of two. A codeword is Z times a
 * polynomial whose degree is below the number of data rows. On the least block that holds the data,
 * that polynomial's first moments vanish, one for each value that is unknown. So every butterfly of
 * the block's transform has two of its four ends known in turn, and gives the other two, as in van
 * der Hoeven's truncated Fourier transform. The same moments then serve each later block.
 *
 * With 2^k >= rows - checks, that is k / 2 products for each entry, and one more for Z. */
#ifndef SC_COLUMNS_EXTENSION_H
#define SC_COLUMNS_EXTENSION_H

#include "transform.h"

/* Depends on the code alone. */
typedef struct {
    const sc_field *field;
    size_t rows, checks;
    uint64_t *factors; /* 1 / Z on the data rows and Z on the checks, or NULL if Z is 1 */
} sc_extender;

/* Needs 0 < checks < rows <= 2^min(m, 31). Release it whatever this returns. */
sc_status sc_extender_init(sc_extender *extender, const sc_field *field, size_t rows,
                           size_t checks);
void sc_extender_release(sc_extender *extender);

/* Writes the same rows as sc_fill_checks. */
sc_status sc_extend_rows(const sc_extender *extender, const sc_table *table);

#endif
