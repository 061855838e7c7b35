/* The additive FFT of field/fft.h on a strip of columns at once, so that a twiddle serves a row.
 *
 * Moment i of a word v is Σ v(a) · X_i(a). Since X_i has degree i, a Reed-Solomon word is one whose
 * first `checks` moments vanish. If L and R are the moments of the halves of a block of 2^(j+1)
 * points, on whose first half s_j is t, then those of the block are L + R, and then
 * R + t · (L + R). That butterfly is the transform, and it can be undone.
 *
 * Read backwards, a block's 2^k moments are also the coefficients of the polynomial that takes the
 * word's values there: Σ_i moment_i · Π (s_j + 1), over the bits j < k that i lacks. So undoing the
 * transform at another block evaluates that polynomial. */
#ifndef SC_COLUMNS_TRANSFORM_H
#define SC_COLUMNS_TRANSFORM_H

#include "kernels.h"
#include "table.h"

/* The strip being worked on, and room for some of its rows. */
typedef struct {
    const sc_field *field;
    const sc_row_kernels *kernels;
    sc_strip strip;
    uint64_t *room;
    unsigned leaf;    /* 2^leaf rows stay in the first cache */
    sc_status status; /* once it is not SC_OK, the functions below do nothing */
    bool may_repeat;  /* if set, the last strip fills its vectors with columns that are done */
    size_t columns, work;
    void *memory;
} sc_tile;

/* To go over `columns` columns in strips, with room for `rows` rows and a leaf:
 *
 *     sc_tile tile = sc_tile_open(...);
 *     while (sc_tile_advance(&tile)) ...
 *     return sc_tile_close(&tile);
 *
 * A strip is as wide as lets that room stay in cache, unless `pitch` is given. */
sc_tile sc_tile_open(const sc_field *field, size_t columns, size_t rows, size_t pitch);
bool sc_tile_advance(sc_tile *tile);
sc_status sc_tile_close(sc_tile *tile);

/* Counts `rows` as done, and says whether to go on. */
bool sc_tile_goes_on(sc_tile *tile, size_t rows);

/* Rows `first` to `stop` - 1 of a table, each times its factor if there are factors. The word is
 * zero elsewhere, and at the ascending `erased` points, which reading it uses up. */
typedef struct {
    const sc_table *table;
    size_t first, stop;
    const uint64_t *factors, *erased;
    size_t erased_count;
} sc_word;

/* Uses up `data` to write n rows from `first` on, each times its factor if there are factors. */
void sc_write_rows(const sc_tile *tile, const sc_table *table, const uint64_t *factors,
                   size_t first, size_t n, uint64_t *data);

/* The 2^k moments of the block at `base` of a word, or if that is NULL, of the rows in `data`. */
void sc_transform(sc_tile *tile, sc_word *word, uint64_t *data, unsigned k, uint64_t base);

/* Undoes that, as far as the n ascending points need; NULL means all of them. */
void sc_untransform(sc_tile *tile, uint64_t *data, unsigned k, uint64_t base,
                    const uint64_t *points, size_t n);

/* The least k >= 1 with 2^k >= count. */
unsigned sc_levels_for(size_t count);

/* The first `count` moments of a word, in k / 2 products an entry for k = sc_levels_for(count).
 * `block` is room for 2^k rows and a leaf; the word's first row is a multiple of both. */
void sc_moments(sc_tile *tile, sc_word *word, size_t count, uint64_t *moments, uint64_t *block);

#endif
