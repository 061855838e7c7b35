/* A Bloom filter of keys, which are met in runs: many stored keys, each XORed with the same one.
 *
 * A key's low 32 bits, its digest, choose a cell and three bits of it. A run is first turned into
 * probes, by a loop that vectorises, and then costs four or five instructions a key. With a cell
 * for each key, one in 400 others passes. Callers should be SC_BIT_TWIDDLING. */
#ifndef SC_INDEL_FILTER_H
#define SC_INDEL_FILTER_H

#include <string.h>

#include "bits.h"
#include "indel/buffer.h"
#include "indel/inline.h"

enum {
    BLOCK = 8,   /* digests are read this many at a time, and so past the end of a run */
    CHUNK = 256, /* the most probes at a time */
};

/* Linear and one to one. The last bits of a word weigh powers of two, so without it the keys of the
 * edits there would crowd into a few parts and cells. */
static inline uint64_t sc_spread(uint64_t residue) {
    for (int round = 0; round < 2; round++) {
        residue ^= residue << 13;
        residue ^= residue >> 7;
        residue ^= residue << 17;
        residue ^= residue >> 29;
    }
    return residue;
}

/* Lists too long for the cache are split into a power of two of parts. */
static inline size_t part_of(uint64_t key, size_t parts) {
    return (size_t)(key >> 32) & (parts - 1);
}

typedef struct {
    uint32_t *cells; /* and one after `last`, for the probes that only pad a block */
    uint32_t last;   /* a power of two, less one */
} filter;

/* The cells are not cleared. NULL cells if there is no room. */
static inline filter filter_for(buffer *memory, double least_cells) {
    uint32_t count = 8;
    while (count < least_cells)
        count *= 2;
    return (filter){reserve(memory, count + 1, sizeof(uint32_t)) ? memory->data : NULL, count - 1};
}

static inline void clear_filter(filter keys) {
    memset(keys.cells, 0, ((size_t)keys.last + 1) * sizeof *keys.cells);
}

/* For one digest, or for a vector of them. */
#define THREE_BITS(one, digest)                                                                    \
    ((one) << ((digest) >> 27) | (one) << ((digest) >> 22 & 31) | (one) << ((digest) >> 17 & 31))

/* Empties the filter, and keeps no more of it than a few keys need, so that it stays in cache. */
static inline filter shrink_filter(filter keys, size_t count) {
    while (keys.last > 8 * count + 1024)
        keys.last /= 2;
    clear_filter(keys);
    return keys;
}

static inline void add_key(filter keys, uint64_t key) {
    keys.cells[key & keys.last] |= THREE_BITS(UINT32_C(1), (uint32_t)key);
}

typedef enum { ADD = 1, TEST = 2 } filter_use;

/* Tests and adds, in turn, the count <= CHUNK keys whose digests are digests[i] ^ change. Writes
 * each i that passes, and returns how many do. */
SC_INLINE size_t meet_run(filter keys, filter_use use, const uint32_t *digests, size_t count,
                          uint32_t change, uint16_t *passed) {
    enum { UNROLLED = 4 };
    typedef uint32_t lanes __attribute__((vector_size(4 * BLOCK)));
    uint32_t cells[CHUNK + BLOCK], bits[CHUNK + BLOCK];
    for (size_t i = 0; i < count; i += BLOCK) {
        lanes digest, one = (lanes){0} + 1;
        memcpy(&digest, digests + i, sizeof digest);
        digest ^= change;
        const lanes cell = digest & keys.last, three = THREE_BITS(one, digest);
        memcpy(cells + i, &cell, sizeof cell);
        memcpy(bits + i, &three, sizeof three);
    }
    keys.cells[keys.last + 1] = 0;
    for (size_t j = 0; j < UNROLLED; j++) {
        cells[count + j] = keys.last + 1;
        bits[count + j] = UINT32_C(1) << j;
    }
    size_t found = 0;
    for (size_t i = 0; i < count; i += UNROLLED) {
        /* Some machines let no load pass a store whose address is not yet known. */
        const uint32_t at[UNROLLED] = {cells[i], cells[i + 1], cells[i + 2], cells[i + 3]};
        for (size_t j = 0; j < UNROLLED; j++) {
            const uint32_t held = keys.cells[at[j]], wanted = bits[i + j];
            if (use & ADD)
                keys.cells[at[j]] = held | wanted;
            if (use & TEST && __builtin_expect(!(~held & wanted), 0))
                passed[found++] = (uint16_t)(i + j);
        }
    }
    return found;
}

/* A hash index of the few keys that pass. Chains hold places plus one, and end at 0. */
typedef struct {
    const uint32_t *heads, *links;
    size_t last;
} key_index;

/* Each item starts with its key. */
static inline bool index_keys(buffer *memory, const void *items, size_t count, size_t size,
                              key_index *index) {
    const size_t last = ((size_t)4 << sc_ceil_log2(count)) - 1;
    if (!reserve(memory, last + 1 + count, sizeof(uint32_t)))
        return false;
    uint32_t *heads = memset(memory->data, 0, (last + 1) * sizeof *heads),
             *links = heads + last + 1;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *head = &heads[*(const uint64_t *)((const char *)items + i * size) & last];
        links[i] = *head;
        *head = i + 1;
    }
    *index = (key_index){heads, links, last};
    return true;
}

static inline uint32_t first_like(key_index index, uint64_t key) {
    return index.heads[key & index.last];
}

#endif
