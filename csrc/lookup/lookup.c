#include "lookup.h"

#include <stdlib.h>

#include "bits.h"

/* Rows are taken this many at a time, so that their cache misses overlap. */
enum { BATCH = 64 };
enum { BIN_ROWS = 8 };

typedef struct {
    const uint64_t *words;
    size_t size;
    int64_t kind;
} row;

/* Open addressing. A slot is the low half of a row's hash over its place + 1, or zero if empty. */
typedef struct {
    const sc_row_list *rows;
    uint64_t *slots;
    unsigned bits;
} table;

static inline row row_at(const sc_row_list *rows, size_t i) {
    size_t start = rows->starts ? (size_t)rows->starts[i] : i * rows->size;
    size_t size = rows->starts ? (size_t)rows->starts[i + 1] - start : rows->size;
    return (row){rows->words + start, size, rows->kinds ? rows->kinds[i] : rows->kind};
}

static inline uint64_t hash_of(row of, uint64_t seed) {
    uint64_t hash = seed * (2 * (uint64_t)of.kind + 1);
    for (size_t i = 0; i < of.size; i++) {
        sc_u128 product = (sc_u128)(hash ^ of.words[i]) * (seed | 1);
        hash = (uint64_t)product ^ (uint64_t)(product >> 64);
    }
    return sc_mix(hash);
}

static inline bool are_equal(row a, row b) {
    if (a.size != b.size || a.kind != b.kind)
        return false;
    uint64_t difference = 0;
    for (size_t i = 0; i < a.size; i++)
        difference |= a.words[i] ^ b.words[i];
    return !difference;
}

static inline uint64_t *home_of(const table *in, uint64_t hash) {
    return in->slots + (hash >> (64 - in->bits));
}

/* From `slot` on, the first that is empty or has this hash. */
static inline uint64_t *next_candidate(const table *in, uint64_t *slot, uint64_t hash) {
    size_t at = (size_t)(slot - in->slots), mask = ((size_t)1 << in->bits) - 1;
    while (in->slots[at &= mask] && in->slots[at] >> 32 != (uint32_t)hash)
        at++;
    return in->slots + at;
}

/* From a candidate on, the slot that holds this row, or else the empty one where it belongs. */
static inline uint64_t *slot_of(const table *in, uint64_t *slot, uint64_t hash, row wanted) {
    while (*slot && !are_equal(row_at(in->rows, (uint32_t)*slot - 1), wanted))
        slot = next_candidate(in, slot + 1, hash);
    return slot;
}

static void hash_batch(const table *in, const sc_row_list *rows, size_t first, size_t count,
                       uint64_t seed, uint64_t *hashes) {
    for (size_t i = 0; i < count; i++) {
        hashes[i] = hash_of(row_at(rows, first + i), seed);
        __builtin_prefetch(home_of(in, hashes[i]));
    }
}

static sc_status insert_all(const table *in, uint64_t seed) {
    uint64_t hashes[BATCH];
    for (size_t first = 0; first < in->rows->count; first += BATCH) {
        if (first / BATCH % 64 == 63 && sc_should_stop())
            return SC_INTERRUPTED;
        size_t count = sc_min(BATCH, in->rows->count - first);
        hash_batch(in, in->rows, first, count, seed, hashes);
        for (size_t i = 0; i < count; i++) {
            uint64_t *slot = next_candidate(in, home_of(in, hashes[i]), hashes[i]);
            slot = slot_of(in, slot, hashes[i], row_at(in->rows, first + i));
            if (!*slot)
                *slot = hashes[i] << 32 | (first + i + 1);
        }
    }
    return SC_OK;
}

static sc_status find_all(const table *in, const sc_row_list *wanted, uint64_t seed,
                          int64_t *places) {
    uint64_t hashes[BATCH], *slots[BATCH];
    for (size_t first = 0; first < wanted->count; first += BATCH) {
        if (first / BATCH % 64 == 63 && sc_should_stop())
            return SC_INTERRUPTED;
        size_t count = sc_min(BATCH, wanted->count - first);
        hash_batch(in, wanted, first, count, seed, hashes);
        for (size_t i = 0; i < count; i++) {
            slots[i] = next_candidate(in, home_of(in, hashes[i]), hashes[i]);
            if (*slots[i])
                __builtin_prefetch(row_at(in->rows, (uint32_t)*slots[i] - 1).words);
        }
        for (size_t i = 0; i < count; i++) {
            uint64_t *slot = slot_of(in, slots[i], hashes[i], row_at(wanted, first + i));
            places[first + i] = (int64_t)(uint32_t)*slot - 1;
        }
    }
    return SC_OK;
}

sc_status sc_look_up(const sc_row_list *among, const sc_row_list *wanted, uint64_t seed,
                     int64_t *places) {
    table in = {among, NULL, sc_ceil_log2(among->count + among->count / 2 + 2)};
    if (!(in.slots = sc_alloc_zeroed((size_t)1 << in.bits, sizeof *in.slots)))
        return SC_NO_MEMORY;
    sc_status status = insert_all(&in, seed);
    if (!status)
        status = find_all(&in, wanted, seed, places);
    free(in.slots);
    return status;
}

/* Adds each row's hash, times `sign`, to the sum of its bin, which it notes. */
static sc_status add_to_bins(sc_row_list rows, uint64_t seed, uint64_t sign, uint64_t *sums,
                             size_t bin_count, uint32_t *bins) {
    uint64_t hashes[BATCH];
    for (size_t first = 0; first < rows.count; first += BATCH) {
        if (first / BATCH % 64 == 63 && sc_should_stop())
            return SC_INTERRUPTED;
        size_t count = sc_min(BATCH, rows.count - first);
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(row_at(&rows, sc_min(first + i + BATCH, rows.count - 1)).words);
            hashes[i] = hash_of(row_at(&rows, first + i), seed);
        }
        for (size_t i = 0; i < count; i++) {
            bins[first + i] = (uint32_t)((sc_u128)hashes[i] * bin_count >> 64);
            __builtin_prefetch(sums + bins[first + i]);
        }
        for (size_t i = 0; i < count; i++)
            sums[bins[first + i]] += sign * hashes[i];
    }
    return SC_OK;
}

sc_status sc_mark_unmatched(const sc_row_list lists[2], uint64_t seed, uint8_t *const marks[2]) {
    size_t bin_count = lists[0].count / BIN_ROWS + 1;
    uint64_t *sums = sc_alloc_zeroed(bin_count, sizeof *sums);
    uint32_t *bins[2] = {sc_alloc(lists[0].count, 4), sc_alloc(lists[1].count, 4)};
    sc_status status = sums && bins[0] && bins[1] ? SC_OK : SC_NO_MEMORY;
    for (unsigned side = 0; side < 2 && !status; side++)
        status = add_to_bins(lists[side], seed, side ? UINT64_MAX : 1, sums, bin_count, bins[side]);
    for (unsigned side = 0; side < 2 && !status; side++)
        for (size_t i = 0; i < lists[side].count; i++)
            marks[side][i] = sums[bins[side][i]] != 0;
    free(sums), free(bins[0]), free(bins[1]);
    return status;
}
