#include "condense.h"

#include <string.h>

#include "bits.h"

sc_status sc_mix_columns(const sc_field *field, const sc_table *table, uint64_t ratio,
                         uint64_t *mixed) {
    memset(mixed, 0, table->rows * sizeof *mixed);
    sc_tile tile = sc_tile_open(field, table->columns, 1, 0);
    for (uint64_t power = 1; sc_tile_advance(&tile);) {
        size_t pitch = tile.strip.pitch, leaf = (size_t)1 << tile.leaf;
        uint64_t *powers = tile.room, *rows = powers + pitch;
        memset(powers, 0, pitch * sizeof *powers);
        for (size_t c = 0; c < tile.strip.count; c++, power = sc_product(field, power, ratio))
            powers[c] = power;
        for (size_t first = 0; first < table->rows && sc_tile_goes_on(&tile, leaf); first += leaf) {
            size_t n = sc_min(leaf, table->rows - first);
            sc_table_load(table, tile.strip, first, n, rows);
            for (size_t i = 0; i < n; i++)
                mixed[first + i] ^= field->kernels->dot(field, rows + i * pitch, powers, pitch);
        }
    }
    return sc_tile_close(&tile);
}

sc_status sc_shorten(const sc_field *field, const uint64_t *entries, size_t first, size_t stop,
                     size_t checks, uint64_t *shortened) {
    unsigned k = sc_levels_for(checks);
    size_t rows = (stop + SC_WRAP - 1) / SC_WRAP;
    sc_table table = {SC_WRAPPED, (uint64_t *)entries, rows, SC_WRAP, .step = stop, .start = first};
    sc_word word = {&table, first / SC_WRAP, .stop = rows};
    sc_tile tile = sc_tile_open(field, SC_WRAP, (size_t)1 << k, SC_WRAP);
    if (sc_tile_advance(&tile)) {
        memset(shortened, 0, (SC_WRAP * sizeof *shortened) << k);
        sc_moments(&tile, &word, checks, shortened, tile.room);
        sc_untransform(&tile, shortened, k, 0, NULL, 0);
    }
    return sc_tile_close(&tile);
}
