#include "checks.h"

#include <string.h>

#include "bits.h"

#define SIZE(k) ((size_t)1 << (k))

/* How many check rows lie on this side of the middle. */
static size_t extent(const sc_encoder *encoder, unsigned side) {
    size_t right = encoder->rows - encoder->middle;
    return side == SC_RIGHT ? right : encoder->checks - right;
}

/* The check row farthest from the middle on this side, which every remainder of it holds. */
static uint64_t far_end(const sc_encoder *encoder, unsigned side) {
    return side == SC_RIGHT ? encoder->rows - 1 : encoder->rows - encoder->checks;
}

/* The factor by which removing the block weights this row. It is 1 on the block's own side. */
static uint64_t factor_at(const sc_field *field, const sc_check_block *block, uint64_t row) {
    return sc_subspace(field, block->j, block->base ^ row);
}

void sc_encoder_init(sc_encoder *encoder, const sc_field *field, size_t rows, size_t checks) {
    unsigned roundest = sc_bit_length((rows - checks - 1) ^ rows) - 1;
    *encoder = (sc_encoder){field, rows, checks, .middle = rows >> roundest << roundest};
    for (unsigned j = sc_bit_length(checks); j--;) {
        size_t larger = encoder->count;
        for (unsigned side = SC_LEFT; side <= SC_RIGHT; side++) {
            if (!(extent(encoder, side) >> j & 1))
                continue;
            sc_check_block *block = &encoder->blocks[encoder->count++];
            uint64_t base = (far_end(encoder, side) + (side == SC_RIGHT ? 1 : SIZE(j) - 1)) >> j;
            base = (base - (side == SC_RIGHT)) << j;
            *block = (sc_check_block){base, j, side, .twiddle = sc_subspace(field, j, base)};
            uint64_t next = field->subspace_at[j][j + 1], self = 1;
            block->square = sc_product(field, next, next ^ 1);
            if (extent(encoder, !side) % SIZE(j))
                block->off_rest =
                    sc_inverse(field, factor_at(field, block, far_end(encoder, !side)));
            if (side == SC_RIGHT && encoder->count == larger + 2)
                block[-1].off_twin = sc_inverse(field, factor_at(field, block - 1, base));
            for (size_t i = 0; i < larger; i++)
                self = sc_product(field, self, factor_at(field, &encoder->blocks[i], base));
            block->off_self = sc_inverse(field, self);
        }
    }
}

static void scale(const sc_tile *tile, uint64_t *data, uint64_t c, size_t rows) {
    if (c != 1)
        tile->kernels->multiply_add(tile->field, data, NULL, c, data, rows * tile->strip.pitch);
}

/* From `count` < 4 · 2^j moments, those of the word weighted to remove the block. They replace all
 * but the first 2^j, which are kept to solve for it. */
static void remove_block(const sc_tile *tile, const sc_check_block *block, uint64_t *moments,
                         size_t count) {
    size_t size = SIZE(block->j), pitch = tile->strip.pitch;
    for (size_t part = (count - 1) / size; part > 0; part--) {
        uint64_t *at = moments + part * size * pitch;
        size_t rows = sc_min(size, count - part * size);
        if (part == 2)
            scale(tile, at, block->square, rows);
        tile->kernels->multiply_add(tile->field, at, at, block->twiddle ^ (part == 2),
                                    at - size * pitch, rows * pitch);
    }
}

/* The rows solved so far on one side: `factor` times these 2^j moments are theirs, as weighted by
 * the blocks that are still removed. */
typedef struct {
    uint64_t *moments, end, factor;
    unsigned j;
    bool empty;
} solved_rows;

/* Takes in their sibling block, or zeros for NULL, which doubles their moments. */
static void join(const sc_tile *tile, solved_rows *solved, const uint64_t *sibling) {
    size_t size = tile->strip.pitch << solved->j;
    if (sibling)
        tile->kernels->add(sibling, solved->moments, size);
    uint64_t twiddle = sc_subspace(tile->field, solved->j++, solved->end);
    tile->kernels->multiply_add(tile->field, solved->moments + size, sibling, twiddle,
                                solved->moments, size);
}

/* Gives them 2^j moments and no factor. Scaling comes first, while they are few. */
static void settle(const sc_tile *tile, solved_rows *solved, unsigned j) {
    scale(tile, solved->moments, solved->factor, SIZE(solved->j));
    for (solved->factor = 1; solved->j < j;)
        join(tile, solved, NULL);
}

/* Adds to a block's equations what the smaller blocks put there, which leaves its moments. */
static void isolate(const sc_tile *tile, const sc_check_block *block, uint64_t *moments,
                    solved_rows *sides) {
    solved_rows *other = &sides[!block->side];
    other->factor = other->empty ? 1 : sc_product(tile->field, other->factor, block->off_rest);
    for (solved_rows *solved = sides; solved < sides + 2; solved++) {
        if (!solved->empty) {
            settle(tile, solved, block->j);
            tile->kernels->add(solved->moments, moments, tile->strip.pitch << block->j);
        }
    }
}

/* Writes out a block, from its moments, and counts it as solved unless `solved` is NULL. */
static void finish(sc_tile *tile, const sc_table *table, const sc_check_block *block,
                   uint64_t *moments, solved_rows *solved) {
    size_t size = SIZE(block->j);
    if (solved) {
        if (solved->empty)
            memset(solved->moments, 0, size * tile->strip.pitch * sizeof *moments);
        solved->empty = false, solved->j = block->j, solved->end = block->base ^ size;
        join(tile, solved, moments);
    }
    scale(tile, moments, block->off_self, size);
    sc_untransform(tile, moments, block->j, block->base, NULL, 0);
    sc_write_rows(tile, table, NULL, block->base, size, moments);
}

static void solve(const sc_encoder *encoder, sc_tile *tile, const sc_table *table,
                  uint64_t *moments, uint64_t *room) {
    const sc_check_block *blocks = encoder->blocks;
    size_t pitch = tile->strip.pitch, left = encoder->checks;
    for (size_t i = 0; i < encoder->count && sc_tile_goes_on(tile, left); i++) {
        remove_block(tile, &blocks[i], moments, left);
        moments += pitch << blocks[i].j, left -= SIZE(blocks[i].j);
    }
    size_t half = pitch << (sc_levels_for(encoder->checks) - 1);
    solved_rows sides[2] = {{room, .factor = 1, .empty = true},
                            {room + half, .factor = 1, .empty = true}};
    for (size_t i = encoder->count; i-- && !tile->status;) {
        const sc_check_block *block = &blocks[i];
        size_t size = pitch << block->j;
        bool largest = block->j == blocks[0].j;
        uint64_t *own = moments -= size;
        isolate(tile, block, own, sides);
        if (i && block[-1].j == block->j) {
            const sc_check_block *twin = &blocks[--i];
            moments -= size;
            isolate(tile, twin, moments, sides);
            scale(tile, own, twin->off_twin, SIZE(block->j));
            tile->kernels->add(own, moments, size);
            finish(tile, table, twin, moments, largest ? NULL : &sides[twin->side]);
        }
        finish(tile, table, block, own, largest ? NULL : &sides[block->side]);
    }
}

sc_status sc_fill_checks(const sc_encoder *encoder, const sc_table *table) {
    size_t checks = encoder->checks, block = SIZE(sc_levels_for(checks));
    sc_tile tile = sc_tile_open(encoder->field, table->columns, checks + block, 0);
    tile.may_repeat = true;
    while (sc_tile_advance(&tile)) {
        uint64_t *moments = tile.room, *room = moments + checks * tile.strip.pitch;
        sc_word data = {table, .stop = encoder->rows - checks};
        sc_moments(&tile, &data, checks, moments, room);
        solve(encoder, &tile, table, moments, room);
    }
    return sc_tile_close(&tile);
}
