/* Reed-Solomon encoding: the last `checks` rows of a table, from the others.
 *
 * The check rows must have the same first moments as the data. They are a run, and so split, about
 * their roundest point, into aligned blocks: at most one of each size on either side. To weight
 * every row by s_j - s_j(B) removes the block B of 2^j rows from the equations, and is a constant
 * factor on each smaller block. So remove the blocks, the largest first, and then solve for them,
 * the smallest first: Newton's interpolation, transposed, with a block for a point.
 *
 * With 2^k >= checks, that is k / 2 products for each entry, and about 3 more for each check. */
#ifndef SC_COLUMNS_CHECKS_H
#define SC_COLUMNS_CHECKS_H

#include "transform.h"

enum { SC_LEFT, SC_RIGHT };

typedef struct {
    uint64_t base;
    unsigned j, side;
    uint64_t twiddle, square; /* s_j(base), and (s_j² + s_j) / s_(j+1) */
    /* The inverses of this block's factor on the other side's rows that are left, on the right
     * side's block of its size, and of the larger blocks' factors on this one. */
    uint64_t off_rest, off_twin, off_self;
} sc_check_block;

/* Depends on the code alone. */
typedef struct {
    const sc_field *field;
    size_t rows, checks, middle, count;
    sc_check_block blocks[2 * SC_FFT_BITS];
} sc_encoder;

/* Needs 0 < checks < rows <= 2^min(m, 31). */
void sc_encoder_init(sc_encoder *encoder, const sc_field *field, size_t rows, size_t checks);

sc_status sc_fill_checks(const sc_encoder *encoder, const sc_table *table);

#endif
