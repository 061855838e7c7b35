/* Arithmetic on whole rows, where one constant multiplies every entry. Sizes are in words, and are
 * multiples of `lanes`. transform.h says what the butterflies compute. */
#ifndef SC_COLUMNS_KERNELS_H
#define SC_COLUMNS_KERNELS_H

#include "field/field.h"

/* Level j of a transform, over rows whose first is the point `base`. Several groups must lie within
 * one aligned run of SC_FFT_LEAF points. */
typedef struct {
    uint64_t *data;
    size_t part; /* the size of 2^j rows */
    size_t groups;
    unsigned j;
    uint64_t base;
} sc_level;

typedef struct {
    size_t lanes;
    /* A group is two parts. */
    void (*one_level)(const sc_field *, bool inverse, const sc_level *);
    /* Levels j and j + 1, so a group is four parts. Four products take three reductions. */
    void (*two_levels)(const sc_field *, bool inverse, const sc_level *);
    /* Adds to `total` the first `size` >= part words that one_level would make of each group. */
    void (*last_level)(const sc_field *, const sc_level *, uint64_t *total, size_t size);
    /* out = a + c · b, where a may be NULL for zero, and out may be either. */
    void (*multiply_add)(const sc_field *, uint64_t *out, const uint64_t *a, uint64_t c,
                         const uint64_t *b, size_t size);
    /* y += x */
    void (*add)(const uint64_t *x, uint64_t *y, size_t size);
    /* Row i becomes factors[i] times row picks[i] - base >= i, or itself if there are no picks. */
    void (*scale_rows)(const sc_field *, uint64_t *data, size_t pitch, const uint64_t *factors,
                       const uint64_t *picks, uint64_t base, size_t rows);
    /* Row i becomes Σ s_j' · row (i - 2^j) over the bits j of i, for i from stop - 1 down to start.
     */
    void (*differentiate)(const sc_field *, uint64_t *data, size_t pitch, size_t start,
                          size_t stop);
} sc_row_kernels;

#endif
