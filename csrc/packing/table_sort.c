#include "table_sort.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "sort.h"

/* Every column of every bucket is written to at once, so buckets are fewer than in sort.c. */
enum { BUCKET_BITS = 13, MOST_BITS = 8, SAMPLE = 64, TILE = 512, STRETCH = 1 << 16, LINE = 64 };

SC_INLINE void prefetch(const void *near, size_t bytes_on) {
    __builtin_prefetch((const void *)((uintptr_t)near + bytes_on));
}

/* Where a row lies. *n is cut to the number of rows that lie end to end from there. */
static const uint64_t *rows_from(const sc_table_sorter *s, size_t row, size_t *n) {
    size_t run = 0;
    for (size_t end = s->runs.count; end - run > 1;) {
        size_t middle = (run + end) / 2;
        *((size_t)s->runs.firsts[middle] <= row ? &run : &end) = middle;
    }
    *n = sc_min(*n, (size_t)s->runs.firsts[run + 1] - row);
    size_t skipped = row - (size_t)s->runs.firsts[run];
    return s->runs.words + s->runs.starts[run] + skipped * (s->layout.stride / 64);
}

SC_INLINE size_t bucket_of(const sc_table_sorter *s, uint64_t key) {
    return sc_min((sc_max(key, s->least) - s->least) >> s->shift, s->buckets - 1);
}

sc_table_sorter sc_plan_table_sort(sc_row_runs runs, sc_layout layout, uint64_t *const *columns) {
    sc_table_sorter s = {runs, layout, columns, 1, 0, 0};
    size_t n = (size_t)runs.firsts[runs.count];
    if (!(n >> BUCKET_BITS))
        return s;
    uint64_t keys[SAMPLE], sample[SAMPLE];
    uint32_t places[SAMPLE];
    for (size_t i = 0; i < SAMPLE; i++)
        keys[i] =
            *rows_from(&s, (2 * i + 1) * n / (2 * SAMPLE), &(size_t){1}) >> (64 - layout.widths[0]);
    if (sc_sort(keys, SAMPLE, sample, places))
        return s;
    /* The middle half of an even spread, doubled, is all of it. Strays cannot stretch that. */
    uint64_t low = sample[SAMPLE / 4], half = sample[3 * SAMPLE / 4] - low;
    unsigned bits = (unsigned)sc_min(sc_bit_length(n) - BUCKET_BITS, MOST_BITS);
    unsigned length = (unsigned)sc_min(sc_bit_length(half) + 2, layout.widths[0]);
    s.buckets = (size_t)1 << bits, s.shift = (unsigned)sc_max(length, bits) - bits;
    uint64_t middle = low + half / 2, span = sc_low_mask(length);
    s.least = sc_min(sc_max(middle, span / 2) - span / 2, sc_low_mask(layout.widths[0]) - span);
    return s;
}

SC_BIT_TWIDDLING
sc_status sc_count_rows(const sc_table_sorter *sorter, size_t first, size_t end, uint32_t *counts) {
    const sc_table_sorter s = *sorter;
    size_t stride = s.layout.stride / 64, below_key = 64 - s.layout.widths[0];
    memset(counts, 0, s.buckets * sizeof *counts);
    for (size_t n; first < end; first += n) {
        n = sc_min(STRETCH, end - first);
        const uint64_t *row = rows_from(sorter, first, &n);
        for (size_t i = 0; i < n; i++, row += stride)
            prefetch(row, 32 * LINE), counts[bucket_of(&s, *row >> below_key)]++;
        if ((first ^ (first + n)) >= STRETCH && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

/* Finds where each row of a tile goes, and then moves a column at a time. */
SC_INLINE void deal(const sc_table_sorter *sorter, const uint64_t *rows, size_t n,
                    uint32_t *restrict next) {
    const sc_table_sorter s = *sorter;
    size_t stride = s.layout.stride / 64, below_key = 64 - s.layout.widths[0];
    uint32_t places[TILE];
    for (size_t i = 0; i < n; i++) {
        prefetch(rows + i * stride, 8 * stride * TILE);
        places[i] = (uint32_t)bucket_of(&s, rows[i * stride] >> below_key);
    }
    for (size_t i = 0; i < n; i++)
        places[i] = next[places[i]]++;
    for (size_t c = 0, at = 0; c < s.layout.count; at += s.layout.widths[c++]) {
        sc_row_field field = sc_field_at(at, s.layout.widths[c]);
        uint64_t *restrict column = s.columns[c];
#pragma GCC unroll 4
        for (size_t i = 0; i < n; i++) {
            column[places[i]] = sc_read_field(rows + i * stride, field);
            prefetch(column + places[i], LINE);
        }
    }
}

SC_BIT_TWIDDLING
sc_status sc_deal_rows(const sc_table_sorter *sorter, size_t first, size_t end, uint32_t *next) {
    for (size_t n; first < end; first += n) {
        n = sc_min(TILE, end - first);
        const uint64_t *rows = rows_from(sorter, first, &n);
        deal(sorter, rows, n, next);
        if ((first ^ (first + n)) >= STRETCH && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

/* A column is copied first: read in order, it arrives far sooner than it would at random. */
static sc_status sort_bucket(const sc_table_sorter *s, size_t start, size_t n,
                             uint64_t *restrict copy, uint32_t *restrict order) {
    uint64_t *keys = s->columns[0] + start;
    sc_status status = sc_sort(memcpy(copy, keys, n * sizeof *keys), n, keys, order);
    for (size_t c = 1; c < s->layout.count && !status; c++) {
        uint64_t *column = s->columns[c] + start;
        memcpy(copy, column, n * sizeof *copy);
        for (size_t i = 0; i < n; i++)
            column[i] = copy[order[i]];
        if (sc_should_stop())
            status = SC_INTERRUPTED;
    }
    return status;
}

sc_status sc_sort_row_buckets(const sc_table_sorter *sorter, size_t first, size_t end,
                              const uint32_t *ends) {
    size_t largest = sc_largest_bucket(first, end, ends);
    uint64_t *copy = sc_alloc(largest, sizeof *copy);
    uint32_t *order = sc_alloc(largest, sizeof *order);
    sc_status status = copy && order ? SC_OK : SC_NO_MEMORY;
    for (size_t bucket = first; bucket < end && !status; bucket++) {
        size_t start = bucket ? ends[bucket - 1] : 0;
        status = sort_bucket(sorter, start, ends[bucket] - start, copy, order);
    }
    free(copy), free(order);
    return status;
}
