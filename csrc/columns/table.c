#include "table.h"

#include <string.h>

#include "bits.h"

enum { LINE_WORDS = 8, TRANSPOSED_ROWS = 16, PREFETCH_WORDS = 512 };

/* A strip's rows are too short, and too far apart, for the hardware to see the next ones coming. */
static inline void prefetch(const uint64_t *words, size_t n) {
    for (size_t i = 0; i < n; i += LINE_WORDS)
        __builtin_prefetch(words + i, 0, 2);
    __builtin_prefetch(words + n - 1, 0, 2);
}

static inline size_t place_of(const uint64_t *places, size_t first, size_t i) {
    return places ? places[i] : first + i;
}

static inline const uint64_t *packed_row(const sc_table *table, size_t r) {
    size_t place = table->source ? table->source[r] : r;
    return place == SC_MISSING_ROW ? NULL : table->words + place * table->step;
}

static inline void unpack_row(const uint64_t *restrict words, unsigned shift, unsigned width,
                              size_t count, uint64_t *restrict row) {
    if (width < 64)
        for (size_t c = 0; c < count; c++)
            row[c] = sc_get_bits(words, shift + c * width, width);
    else if (shift)
        for (size_t c = 0; c < count; c++)
            row[c] = words[c] << shift | words[c + 1] >> (64 - shift);
    else
        memcpy(row, words, count * sizeof *row);
}

static inline void pack_row(uint64_t *restrict words, unsigned shift, unsigned width, size_t count,
                            const uint64_t *restrict row) {
    sc_bit_writer writer = {words, *words & ~(UINT64_MAX >> shift), shift};
    if (width < 64 || !shift) {
        for (size_t c = 0; c < count; c++)
            sc_write_bits(&writer, row[c], width);
    } else {
        words[0] = writer.pending | row[0] >> shift;
        for (size_t c = 1; c < count; c++)
            words[c] = row[c - 1] << (64 - shift) | row[c] >> shift;
        writer.next += count, writer.pending = row[count - 1] << (64 - shift);
    }
    if (writer.used)
        *writer.next = writer.pending | (*writer.next & UINT64_MAX >> writer.used);
}

SC_BIT_TWIDDLING static void load_packed(const sc_table *table, sc_strip strip, size_t first,
                                         size_t n, uint64_t *rows) {
    size_t at = table->start + strip.first * table->width, ahead = PREFETCH_WORDS / strip.pitch;
    size_t words = (at % 64 + strip.count * table->width + 63) / 64;
    for (size_t r = first; r < first + n; r++, rows += strip.pitch) {
        const uint64_t *row = packed_row(table, r);
        const uint64_t *later = r + ahead < table->rows ? packed_row(table, r + ahead) : NULL;
        if (later)
            prefetch(later + at / 64, words);
        if (row)
            unpack_row(row + at / 64, at % 64, table->width, strip.count, rows);
        else
            memset(rows, 0, strip.count * sizeof *rows);
    }
}

SC_BIT_TWIDDLING static void store_packed(const sc_table *table, sc_strip strip,
                                          const uint64_t *places, size_t first, size_t n,
                                          const uint64_t *rows) {
    size_t at = table->start + strip.first * table->width, ahead = PREFETCH_WORDS / strip.pitch;
    size_t words = (at % 64 + strip.count * table->width + 63) / 64;
    uint64_t *start = table->words + at / 64;
    for (size_t i = 0; i < n; i++, rows += strip.pitch) {
        if (i + ahead < n)
            prefetch(start + place_of(places, first, i + ahead) * table->step, words);
        pack_row(start + place_of(places, first, i) * table->step, at % 64, table->width,
                 strip.count, rows);
    }
}

void sc_table_load(const sc_table *table, sc_strip strip, size_t first, size_t n, uint64_t *rows) {
    if (strip.count < strip.pitch)
        memset(rows, 0, n * strip.pitch * sizeof *rows);
    if (table->kind == SC_PACKED) {
        load_packed(table, strip, first, n, rows);
    } else if (table->kind == SC_WRAPPED) {
        size_t at = first * strip.pitch, size = sc_min(n * strip.pitch, table->step - at);
        memcpy(rows, table->words + (at - table->start), size * sizeof *rows);
        memset(rows + size, 0, (n * strip.pitch - size) * sizeof *rows);
    } else {
        for (size_t c = 0; c < strip.count; c++) {
            const uint64_t *column = table->words + (strip.first + c) * table->step + first;
            if (first + 2 * n <= table->rows)
                prefetch(column + n, n);
            for (size_t i = 0; i < n; i++)
                rows[i * strip.pitch + c] = column[i];
        }
    }
}

void sc_table_store(const sc_table *table, sc_strip strip, const uint64_t *places, size_t first,
                    size_t n, const uint64_t *rows) {
    if (table->kind == SC_PACKED) {
        store_packed(table, strip, places, first, n, rows);
        return;
    }
    for (size_t start = 0; start < n; start += TRANSPOSED_ROWS)
        for (size_t c = 0; c < strip.count; c++) {
            uint64_t *column = table->words + (strip.first + c) * table->step;
            for (size_t i = start; i < sc_min(start + TRANSPOSED_ROWS, n); i++)
                column[place_of(places, first, i)] = rows[i * strip.pitch + c];
        }
}
