/* Less work for the code on one column: fewer columns, or a shorter one. */
#ifndef SC_COLUMNS_CONDENSE_H
#define SC_COLUMNS_CONDENSE_H

#include "transform.h"

/* mixed = Σ_c ratio^c · column c, which is wrong wherever any column is, but for fewer ratios than
 * there are columns in each such row. One product an entry. */
sc_status sc_mix_columns(const sc_field *field, const sc_table *table, uint64_t ratio,
                         uint64_t *mixed);

enum { SC_WRAP = 16, SC_WRAP_ALIGNMENT = SC_WRAP * SC_FFT_LEAF };

/* A word on the first SC_WRAP · K points, for K = 2^sc_levels_for(checks), with the same syndrome
 * as these entries, `first` to `stop` - 1 of a column. `first` is a multiple of that size, and of
 * SC_WRAP_ALIGNMENT; the size and `stop` are at most 2^min(m, 31).
 *
 * A polynomial in the point SC_WRAP · r + c has the same degree in r. So wrap the column into rows
 * of SC_WRAP, and replace them by the K rows that have the same moments. */
sc_status sc_shorten(const sc_field *field, const uint64_t *entries, size_t first, size_t stop,
                     size_t checks, uint64_t *shortened);

#endif
