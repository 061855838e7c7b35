#include "transform.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

#define SIZE(k) ((size_t)1 << (k))

enum {
    LEAF_WORDS = 1 << 11,
    ROOM_WORDS = 1 << 15,
    LEAST_PITCH = 32,
    MOST_PITCH = 128,
    ALIGNMENT = 64,
    POLL_WORDS = 1 << 18,
    /* Below this size, to skip part of a block saves less than it costs. */
    WHOLE_WORDS = 256,
};

SC_TABLES_BY_PATH(sc_row_kernels, sc_rows);

static size_t round_up(size_t n, size_t step) {
    return (n + step - 1) / step * step;
}

sc_tile sc_tile_open(const sc_field *field, size_t columns, size_t rows, size_t pitch) {
    sc_tile tile = {.field = field, .kernels = sc_rows[field->path], .columns = columns};
    if (!pitch) {
        size_t most = sc_min(sc_max(ROOM_WORDS / (rows + 1), LEAST_PITCH), MOST_PITCH);
        size_t strips = sc_max((columns + most - 1) / most, 1);
        pitch = round_up(sc_max((columns + strips - 1) / strips, 1), tile.kernels->lanes);
    }
    tile.strip.pitch = pitch;
    tile.leaf = sc_bit_length(LEAF_WORDS / pitch) - 1;
    tile.memory = sc_alloc((rows + SIZE(tile.leaf)) * pitch + ALIGNMENT / 8, sizeof *tile.room);
    if (tile.memory)
        tile.room = (uint64_t *)tile.memory + -(uintptr_t)tile.memory % ALIGNMENT / 8;
    else
        tile.status = SC_NO_MEMORY;
    return tile;
}

bool sc_tile_advance(sc_tile *tile) {
    sc_strip *strip = &tile->strip;
    strip->first += strip->count;
    strip->count = sc_min(strip->pitch, tile->columns - strip->first);
    strip->pitch = round_up(strip->count, tile->kernels->lanes);
    if (tile->may_repeat && strip->first)
        strip->first -= strip->pitch - strip->count, strip->count = strip->pitch;
    return strip->count && !tile->status;
}

sc_status sc_tile_close(sc_tile *tile) {
    free(tile->memory);
    return tile->status;
}

bool sc_tile_goes_on(sc_tile *tile, size_t rows) {
    if (!tile->status && (tile->work += rows * tile->strip.pitch) >= POLL_WORDS) {
        tile->work = 0;
        tile->status = sc_should_stop() ? SC_INTERRUPTED : SC_OK;
    }
    return !tile->status;
}

unsigned sc_levels_for(size_t count) {
    return count > 1 ? sc_ceil_log2(count) : 1;
}

/* Whether the kernels can take n rows of the strip where they lie, and if so, where that is. */
static bool lie_shifted(const sc_table *table, sc_strip strip, size_t first, size_t n,
                        sc_shifted_rows *rows) {
    if (table->kind != SC_PACKED || table->source || table->width < 64 || !(table->start % 64) ||
        strip.count < strip.pitch)
        return false;
    uint64_t *words = table->words + first * table->step + table->start / 64 + strip.first;
    *rows = (sc_shifted_rows){words, table->step, n, table->start % 64};
    return true;
}

static void read_rows(const sc_tile *tile, sc_word *word, size_t first, size_t n, uint64_t *data) {
    size_t pitch = tile->strip.pitch, known = sc_min(n, word->stop - first);
    const uint64_t *factors = word->factors ? word->factors + first : NULL;
    sc_shifted_rows rows;
    if (lie_shifted(word->table, tile->strip, first, known, &rows)) {
        tile->kernels->read_rows(tile->field, rows, factors, data, pitch);
    } else {
        sc_table_load(word->table, tile->strip, first, known, data);
        if (factors)
            tile->kernels->scale_rows(tile->field, data, pitch, factors, NULL, 0, known);
    }
    memset(data + known * pitch, 0, (n - known) * pitch * sizeof *data);
    for (; word->erased_count && *word->erased < first + n; word->erased++, word->erased_count--)
        memset(data + (*word->erased - first) * pitch, 0, pitch * sizeof *data);
}

void sc_write_rows(const sc_tile *tile, const sc_table *table, const uint64_t *factors,
                   size_t first, size_t n, uint64_t *data) {
    if (tile->status)
        return;
    factors = factors ? factors + first : NULL;
    sc_shifted_rows rows;
    if (lie_shifted(table, tile->strip, first, n, &rows)) {
        tile->kernels->write_rows(tile->field, rows, factors, data, tile->strip.pitch);
    } else {
        if (factors)
            tile->kernels->scale_rows(tile->field, data, tile->strip.pitch, factors, NULL, 0, n);
        sc_table_store(table, tile->strip, NULL, first, n, data);
    }
}

/* Levels j to j + count - 1, for a count of 1 or 2, over 2^span rows. */
static void run_levels(const sc_tile *tile, bool inverse, uint64_t *data, unsigned j,
                       unsigned count, unsigned span, uint64_t base) {
    sc_level level = {data, tile->strip.pitch << j, SIZE(span - j - count), j, base, NULL};
    (count == 1 ? tile->kernels->one_level : tile->kernels->two_levels)(tile->field, inverse,
                                                                        &level);
}

/* Transforms each block of 2^k among 2^span rows. An odd level out is the lowest, whose twiddles
 * are the shortest. Depth first, so that each part is read and finished while it is in cache. */
static void transform(sc_tile *tile, sc_word *word, uint64_t *data, unsigned k, unsigned span,
                      uint64_t base) {
    size_t pitch = tile->strip.pitch;
    if (!sc_tile_goes_on(tile, SIZE(span)))
        return;
    if (word && base >= word->stop) {
        memset(data, 0, SIZE(span) * pitch * sizeof *data);
    } else if (span <= tile->leaf) {
        if (word)
            read_rows(tile, word, base, SIZE(span), data);
        if (k % 2)
            run_levels(tile, false, data, 0, 1, span, base);
        for (unsigned j = k % 2; j < k; j += 2)
            run_levels(tile, false, data, j, 2, span, base);
    } else {
        unsigned part = k < span ? k : k - 2;
        for (size_t at = 0; at < SIZE(span); at += SIZE(part))
            transform(tile, word, data + at * pitch, part, part, base + at);
        if (k == span && !tile->status)
            run_levels(tile, false, data, part, 2, span, base);
    }
}

void sc_transform(sc_tile *tile, sc_word *word, uint64_t *data, unsigned k, uint64_t base) {
    transform(tile, word, data, k, k, base);
}

void sc_untransform(sc_tile *tile, uint64_t *data, unsigned k, uint64_t base,
                    const uint64_t *points, size_t n) {
    size_t pitch = tile->strip.pitch;
    if ((points && !n) || !sc_tile_goes_on(tile, SIZE(k)))
        return;
    if (k <= tile->leaf && (!points || k <= 2 || 3 * n >= SIZE(k) || pitch << k <= WHOLE_WORDS)) {
        for (unsigned j = k; j >= 2; j -= 2)
            run_levels(tile, true, data, j - 2, 2, k, base);
        if (k % 2)
            run_levels(tile, true, data, 0, 1, k, base);
        return;
    }
    run_levels(tile, true, data, k - 2, 2, k, base);
    for (size_t at = 0, done = 0; at < SIZE(k); at += SIZE(k - 2)) {
        size_t start = done;
        while (done < n && points[done] < base + at + SIZE(k - 2))
            done++;
        sc_untransform(tile, data + at * pitch, k - 2, base + at, points ? points + start : NULL,
                       done - start);
    }
}

void sc_moments(sc_tile *tile, sc_word *word, size_t count, uint64_t *moments, uint64_t *block) {
    unsigned k = sc_levels_for(count);
    unsigned span = (unsigned)sc_max(k, sc_min(tile->leaf, sc_ceil_log2(word->stop)));
    size_t pitch = tile->strip.pitch;
    memset(moments, 0, count * pitch * sizeof *moments);
    for (size_t base = word->first; base < word->stop; base += SIZE(span)) {
        transform(tile, word, block, k - 1, span, base);
        if (tile->status)
            return;
        sc_level top = {block, pitch << (k - 1), SIZE(span - k), k - 1, base, NULL};
        tile->kernels->last_level(tile->field, &top, moments, count * pitch);
    }
}
