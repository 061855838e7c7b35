#include "erasures.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "field/fft.h"
#include "field/product_tree.h"

#define SIZE(k) ((size_t)1 << (k))

enum { POLLED_ROWS = 1 << 12 };

static void choose_block(sc_eraser *eraser) {
    size_t known = eraser->rows;
    for (size_t i = eraser->count; i-- && eraser->points[i] == known - 1;)
        known--;
    unsigned domain = sc_ceil_log2(eraser->rows), own = sc_levels_for(known);
    unsigned k = sc_levels_for(eraser->checks);
    bool itself = own <= k + 1 || domain == eraser->field->m;
    /* The spare checks are among the block's moments. */
    eraser->k = itself ? (unsigned)sc_max(own, sc_levels_for(eraser->checks - eraser->count)) : k;
    eraser->block = itself ? 0 : SIZE(domain);
}

/* From Λ on the first 2^own points from the block on, which this overwrites. The points are given
 * from the block too. */
static sc_status find_weights(const sc_eraser *eraser, const uint64_t *points, uint64_t *locator,
                              unsigned own) {
    const sc_field *field = eraser->field;
    unsigned k = eraser->k;
    uint64_t *weights = eraser->weights;
    sc_status status;
    if ((status = sc_fft(field, true, locator, own, own, 0)) ||
        (status = sc_novel_derivative(field, locator, own)) ||
        (status = sc_novel_evaluate(field, locator, sc_ceil_log2(eraser->count), points,
                                    eraser->wanted, weights)))
        return status;
    uint64_t off_slope = sc_inverse(field, field->subspace_terms[k][0]);
    for (size_t start = 0, end = 0; start < eraser->wanted; start = end) {
        while (end < eraser->wanted && points[end] >> k == points[start] >> k)
            end++;
        if (points[start] >> k) {
            uint64_t c = sc_product(field, off_slope, sc_subspace(field, k, points[start]));
            field->kernels->scale(field, c, weights + start, end - start);
        }
    }
    return sc_invert_all(field, weights, eraser->wanted);
}

sc_status sc_eraser_init(sc_eraser *eraser, const sc_field *field, size_t rows, size_t checks,
                         const uint64_t *points, size_t count, size_t wanted) {
    *eraser = (sc_eraser){field, rows, checks, count, wanted, .points = points};
    if (!count)
        return SC_OK;
    choose_block(eraser);
    unsigned own = sc_bit_length(count), reach = (unsigned)sc_max(own, eraser->k);
    eraser->locator = sc_alloc(SIZE(eraser->k) + wanted, sizeof *eraser->locator);
    uint64_t *values = sc_alloc(SIZE(reach) + count, sizeof *values);
    sc_status status = SC_NO_MEMORY;
    if (eraser->locator && values) {
        uint64_t *moved = values + SIZE(reach);
        for (size_t i = 0; i < count; i++)
            moved[i] = points[i] ^ eraser->block;
        eraser->weights = eraser->locator + SIZE(eraser->k);
        if (!(status = sc_product_of_roots(field, moved, count, values, reach))) {
            memcpy(eraser->locator, values, SIZE(eraser->k) * sizeof *values);
            status = find_weights(eraser, moved, values, own);
        }
    }
    free(values);
    return status;
}

void sc_eraser_release(sc_eraser *eraser) {
    free(eraser->locator);
}

static void expect_zeros(sc_tile *tile, const uint64_t *data, size_t rows) {
    uint64_t bits = 0;
    for (size_t i = 0; !tile->status && i < rows * tile->strip.pitch; i++)
        bits |= data[i];
    if (bits)
        tile->status = SC_FAILED;
}

/* The 2^k moments of w · Λ, which are the coefficients of g. */
static void interpolate(const sc_eraser *eraser, sc_tile *tile, const sc_table *table, uint64_t *g,
                        uint64_t *room) {
    size_t size = SIZE(eraser->k), pitch = tile->strip.pitch;
    if (!eraser->block) {
        sc_word word = {table, .stop = eraser->rows, .factors = eraser->locator};
        sc_transform(tile, &word, g, eraser->k, 0);
        return;
    }
    sc_word word = {table, 0, eraser->rows, NULL, eraser->points, eraser->count};
    sc_moments(tile, &word, eraser->checks, g, room);
    memset(g + eraser->checks * pitch, 0, (size - eraser->checks) * pitch * sizeof *g);
    sc_untransform(tile, g, eraser->k, eraser->block, NULL, 0);
    if (!tile->status)
        tile->kernels->scale_rows(tile->field, g, pitch, eraser->locator, NULL, 0, size);
    sc_transform(tile, NULL, g, eraser->k, eraser->block);
}

/* Replaces g by g' on the least block that holds these points, and returns where that is.
 *
 * On either half of a block, g = u · (s_j + 1) + v is a polynomial of half the size, whose
 * derivative lacks only s_j' · u. Those terms add up apart, in the room that the halving frees. */
static uint64_t *differentiate(sc_tile *tile, uint64_t *g, unsigned *k, uint64_t first,
                               uint64_t last) {
    const sc_field *field = tile->field;
    const sc_row_kernels *kernels = tile->kernels;
    uint64_t *lacking = NULL;
    for (; *k && first >> (*k - 1) == last >> (*k - 1); --*k) {
        size_t half = tile->strip.pitch << (*k - 1);
        uint64_t twiddle = sc_subspace(field, *k - 1, first) ^ 1;
        kernels->multiply_add(field, g + half, g + half, twiddle, g, half);
        if (lacking)
            kernels->multiply_add(field, lacking + half, lacking + half, twiddle, lacking, half);
        kernels->multiply_add(field, g, lacking ? lacking + half : NULL,
                              field->subspace_terms[*k - 1][0], g, half);
        lacking = g, g += half;
    }
    size_t step = sc_min(SIZE(*k), POLLED_ROWS);
    for (size_t stop = SIZE(*k); stop && sc_tile_goes_on(tile, step); stop -= step)
        kernels->differentiate(field, g, tile->strip.pitch, stop - step, stop);
    if (lacking)
        kernels->add(lacking, g, tile->strip.pitch << *k);
    return g;
}

/* The last block comes first, so that the first can use up g. */
static void evaluate(const sc_eraser *eraser, sc_tile *tile, const sc_table *table,
                     const sc_table *restored, uint64_t *g, uint64_t *room) {
    const uint64_t *points = eraser->points;
    size_t pitch = tile->strip.pitch;
    for (size_t end = eraser->wanted, start = end; end && !tile->status; end = start) {
        unsigned k = eraser->k;
        uint64_t base = points[end - 1] >> k << k;
        while (start && points[start - 1] >= base)
            start--;
        size_t n = end - start;
        uint64_t *values = start ? memcpy(room, g, SIZE(k) * pitch * sizeof *g) : g;
        if (base == eraser->block) {
            values = differentiate(tile, values, &k, points[0], points[end - 1]);
            base = points[0] >> k << k;
        }
        sc_untransform(tile, values, k, base, points + start, n);
        if (tile->status)
            return;
        tile->kernels->scale_rows(tile->field, values, pitch, eraser->weights + start,
                                  points + start, base, n);
        sc_table_store(restored ? restored : table, tile->strip, restored ? NULL : points + start,
                       start, n, values);
    }
}

static sc_status verify(const sc_eraser *eraser, const sc_table *table) {
    size_t checks = eraser->checks, block = SIZE(sc_levels_for(checks));
    sc_tile tile = sc_tile_open(eraser->field, table->columns, checks + block, 0);
    while (sc_tile_advance(&tile)) {
        sc_word word = {table, .stop = eraser->rows};
        sc_moments(&tile, &word, checks, tile.room, tile.room + checks * tile.strip.pitch);
        expect_zeros(&tile, tile.room, checks);
    }
    return sc_tile_close(&tile);
}

sc_status sc_restore(const sc_eraser *eraser, const sc_table *table, const sc_table *restored) {
    if (!eraser->count)
        return verify(eraser, table);
    size_t size = SIZE(eraser->k), blocks = size < eraser->rows ? 2 : 1;
    sc_tile tile = sc_tile_open(eraser->field, table->columns, blocks * size, 0);
    while (sc_tile_advance(&tile)) {
        uint64_t *g = tile.room, *room = g + size * tile.strip.pitch;
        interpolate(eraser, &tile, table, g, room);
        expect_zeros(&tile, g, eraser->checks - eraser->count);
        evaluate(eraser, &tile, table, restored, g, room);
    }
    return sc_tile_close(&tile);
}
