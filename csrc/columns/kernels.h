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
    const uint64_t *from; /* if not NULL, two_levels reads these rows in place of `data` */
} sc_level;

/* Packed rows of 64-bit entries, `step` words apart, from bit 0 < shift < 64 of `words` on. */
typedef struct {
    uint64_t *words;
    size_t step, rows;
    unsigned shift;
} sc_shifted_rows;

/* What a butterfly with the twiddle t makes of (a, b). */
typedef enum {
    SC_FORWARD, /* (a + b, b + t · (a + b)) */
    SC_INVERSE, /* undoes that */
    SC_ACROSS,  /* (a + b, b + t · a): from one end on either side, the other two */
} sc_direction;

typedef struct {
    size_t lanes;
    void (*butterflies)(const sc_field *, sc_direction, uint64_t *a, uint64_t *b, uint64_t twiddle,
                        size_t size);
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
    /* Copy `pitch` entries of each row, times its factor if there are factors. The products are
     * made while the memory is awaited. */
    void (*read_rows)(const sc_field *, sc_shifted_rows, const uint64_t *factors, uint64_t *data,
                      size_t pitch);
    void (*write_rows)(const sc_field *, sc_shifted_rows, const uint64_t *factors,
                       const uint64_t *data, size_t pitch);
    /* Row i becomes Σ s_j' · row (i - 2^j) over the bits j of i, for i from stop - 1 down to start.
     */
    void (*differentiate)(const sc_field *, uint64_t *data, size_t pitch, size_t start,
                          size_t stop);
} sc_row_kernels;

#endif
