/* Where each sampled k-mer lies in some windows. Built in O(bases), in at most about 200 MB. */
#ifndef SC_DEMULTIPLEX_INDEX_H
#define SC_DEMULTIPLEX_INDEX_H

#include "pool/strand.h"
#include "runtime.h"

enum {
    SC_WINDOW_MAX_LENGTH = 2 * (SC_READ_MAX_LENGTH + 1),
    SC_INDEX_MAX_BYTES = 1 << 29, /* of windows */
    SC_INDEX_MAX_PLACES = 24,     /* that one look-up gives */
};

typedef struct {
    uint64_t hash;
    int at;
    bool flipped; /* it is the larger of itself and its reverse complement */
} sc_seed;

typedef struct {
    uint32_t window;
    int at;
    bool flipped; /* it reads the other way from the seed */
} sc_place;

typedef struct {
    const uint8_t *windows;
    size_t count, size; /* the latter is each window's bytes */
    unsigned k, sample_bits, bucket_bits;
    size_t repeat; /* a k-mer with more places is a primer or the like, and is ignored */
    uint32_t *starts, *places;
    uint8_t *fingerprints;
} sc_index;

/* `windows`, `count` and `size` are set. They hold about `strands` strands of that length. Release
 * the index whatever the status. */
sc_status sc_index_build(sc_index *index, size_t length, size_t strands);

void sc_index_release(sc_index *index);

/* Returns the number of bases. Needs room for 2 · size. */
int sc_index_window(const sc_index *index, size_t window, uint8_t *bases);

/* The sampled k-mers of any bases, in order. Needs room for n. */
size_t sc_index_seeds(const sc_index *index, const uint8_t *bases, int n, sc_seed *seeds);

/* Lets the cache misses of many look-ups overlap. */
void sc_index_prefetch(const sc_index *index, const sc_seed *seeds, size_t count);

/* The seed's places, from the window `near` on and round again. One in 256 may be false. */
size_t sc_index_find(const sc_index *index, sc_seed seed, uint32_t near,
                     sc_place places[SC_INDEX_MAX_PLACES]);

#endif
