#include "extension.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

#define SIZE(k) ((size_t)1 << (k))

/* Z's roots are aligned blocks, at most one of each size. That of 2^j points gives a factor which
 * is constant on every block of its size, so z starts with a value for the whole, and is refined.
 */
static sc_status tabulate_z(const sc_field *field, size_t rows, uint64_t *z, uint64_t *room) {
    unsigned k = sc_ceil_log2(rows);
    size_t roots = SIZE(k) - rows;
    sc_status status = SC_OK;
    z[0] = 1;
    for (unsigned j = k; j-- && !status;) {
        size_t blocks = ((rows - 1) >> j) + 1;
        for (size_t i = blocks; i--;)
            z[i] = z[i / 2];
        if (roots >> j & 1) {
            sc_tabulate_linear(field->subspace_at[j] + j, k - j, room);
            sc_add_constant(sc_subspace(field, j, SIZE(k) - (roots >> j << j)), room, blocks);
            status = sc_multiply_all(field, z, room, z, blocks);
        }
    }
    return status;
}

sc_status sc_extender_init(sc_extender *extender, const sc_field *field, size_t rows,
                           size_t checks) {
    *extender = (sc_extender){field, rows, checks, NULL};
    size_t domain = SIZE(sc_ceil_log2(rows));
    if (rows == domain)
        return SC_OK;
    uint64_t *z = extender->factors = sc_alloc(rows, sizeof *z);
    uint64_t *room = sc_alloc(domain, sizeof *room);
    sc_status status = z && room ? tabulate_z(field, rows, z, room) : SC_NO_MEMORY;
    free(room);
    return status ? status : sc_invert_all(field, z, rows - checks);
}

void sc_extender_release(sc_extender *extender) {
    free(extender->factors);
}

/* From the 2^k moments of the block at `base`, writes the rows that it has. `room` is for
 * as many rows, and may be the moments themselves. */
static void write_block(sc_tile *tile, const sc_word *word, const uint64_t *moments, uint64_t *room,
                        unsigned k, uint64_t base) {
    size_t pitch = tile->strip.pitch, rows = word->table->rows;
    if (base >= rows || !sc_tile_goes_on(tile, SIZE(k)))
        return;
    if (k && rows - base <= SIZE(k - 1)) {
        size_t half = pitch << (k - 1);
        uint64_t twiddle = sc_subspace(tile->field, k - 1, base) ^ 1;
        tile->kernels->multiply_add(tile->field, room, moments + half, twiddle, moments, half);
        write_block(tile, word, room, room, k - 1, base);
    } else if (k > tile->leaf) {
        sc_level top = {room, pitch << (k - 2), 1, k - 2, base, moments};
        tile->kernels->two_levels(tile->field, true, &top);
        for (size_t at = 0; at < SIZE(k); at += SIZE(k - 2))
            write_block(tile, word, room + at * pitch, room + at * pitch, k - 2, base + at);
    } else {
        if (room != moments)
            memcpy(room, moments, SIZE(k) * pitch * sizeof *room);
        sc_untransform(tile, room, k, base, NULL, 0);
        sc_write_rows(tile, word->table, word->factors, base, sc_min(SIZE(k), rows - base), room);
    }
}

/* Writes the check rows of the block of 2^k points at `base`, from as many of its first moments as
 * it has points past the data. Uses those up, and if `rest`, leaves the other moments after them.
 *
 * Each half takes the other's place in `moments`, which adds 1 to the twiddle. */
static void complete(sc_tile *tile, sc_word *word, uint64_t *moments, unsigned k, uint64_t base,
                     bool rest) {
    size_t pitch = tile->strip.pitch, known = word->stop - base;
    if (!known) {
        write_block(tile, word, moments, moments, k, base);
        return;
    }
    if (!sc_tile_goes_on(tile, SIZE(k)))
        return;
    const sc_field *field = tile->field;
    const sc_row_kernels *kernels = tile->kernels;
    size_t rows = SIZE(--k), half = pitch * rows;
    uint64_t *low = moments, *high = moments + half, twiddle = sc_subspace(field, k, base) ^ 1;
    if (known >= rows) {
        size_t given = (2 * rows - known) * pitch;
        sc_transform(tile, word, high, k, base);
        if (rest)
            kernels->butterflies(field, SC_ACROSS, low, high, twiddle, given);
        else
            kernels->add(high, low, given);
        if (given)
            complete(tile, word, low, k, base + rows, rest);
        else
            sc_transform(tile, word, low, k, base + rows);
        if (rest)
            kernels->butterflies(field, SC_FORWARD, low + given, high + given, twiddle,
                                 half - given);
    } else {
        size_t given = (rows - known) * pitch;
        kernels->butterflies(field, SC_INVERSE, low, high, twiddle, given);
        complete(tile, word, high, k, base, true);
        if (rest)
            kernels->butterflies(field, SC_ACROSS, low + given, high + given, twiddle,
                                 half - given);
        else
            kernels->add(high + given, low + given, half - given);
        write_block(tile, word, low, low, k, base + rows);
    }
}

sc_status sc_extend_rows(const sc_extender *extender, const sc_table *table) {
    size_t rows = extender->rows, known = rows - extender->checks;
    unsigned k = sc_levels_for(known);
    size_t size = SIZE(k), copies = rows > 2 * size ? 2 : 1;
    sc_tile tile = sc_tile_open(extender->field, table->columns, copies * size, 0);
    tile.may_repeat = true;
    while (sc_tile_advance(&tile)) {
        size_t row_bytes = tile.strip.pitch * sizeof *tile.room;
        uint64_t *moments = tile.room, *room = moments + size * tile.strip.pitch;
        sc_word word = {table, .stop = known, .factors = extender->factors};
        memset(moments, 0, (size - known) * row_bytes);
        complete(&tile, &word, moments, k, 0, size < rows);
        memset(moments, 0, (size - known) * row_bytes);
        for (size_t base = size; base < rows && !tile.status; base += size)
            write_block(&tile, &word, moments, base + size < rows ? room : moments, k, base);
    }
    return sc_tile_close(&tile);
}
