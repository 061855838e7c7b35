#include "index.h"

#include <stdlib.h>

#include "kmers.h"

enum { MOST_PLACES = 1 << 25, LONGEST_SCAN = 4 * SC_INDEX_MAX_PLACES };

int sc_index_window(const sc_index *self, size_t window, uint8_t *bases) {
    return (int)sc_record_unpack(self->windows + window * self->size, self->size, bases);
}

SC_BIT_TWIDDLING static size_t sample(unsigned k, unsigned sample_bits, const uint8_t *bases, int n,
                                      sc_seed *seeds) {
    sc_kmer kmer = {.k = k};
    size_t count = 0;
    for (int i = 0; i < n; i++) {
        bool is_known = sc_kmer_push(&kmer, bases[i]);
        uint64_t hash = sc_kmer_hash(&kmer);
        /* Written always and kept sometimes: a branch here could not be predicted. */
        seeds[count].hash = hash << sample_bits;
        seeds[count].at = i + 1 - (int)k;
        seeds[count].flipped = sc_kmer_is_flipped(&kmer);
        count += is_known & (hash <= UINT64_MAX >> sample_bits);
    }
    return count;
}

size_t sc_index_seeds(const sc_index *self, const uint8_t *bases, int n, sc_seed *seeds) {
    return sample(self->k, self->sample_bits, bases, n, seeds);
}

static size_t bucket_of(const sc_index *self, sc_seed seed) {
    return seed.hash >> (64 - self->bucket_bits);
}

static uint8_t fingerprint_of(const sc_index *self, sc_seed seed) {
    return (uint8_t)(seed.hash >> (56 - self->bucket_bits));
}

void sc_index_prefetch(const sc_index *self, const sc_seed *seeds, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t start = self->starts[bucket_of(self, seeds[i])];
        __builtin_prefetch(self->fingerprints + start);
        __builtin_prefetch(self->places + start);
    }
}

/* Counts the places of each bucket or, once there is room for them, files them from the last. */
static sc_status visit(sc_index *self) {
    uint8_t bases[SC_WINDOW_MAX_LENGTH];
    sc_seed seeds[SC_WINDOW_MAX_LENGTH];
    for (size_t window = self->count; window-- > 0;) {
        size_t count = sc_index_seeds(self, bases, sc_index_window(self, window, bases), seeds);
        for (size_t i = 0; i < count && !self->places; i++)
            self->starts[bucket_of(self, seeds[i])]++;
        if (self->places)
            sc_index_prefetch(self, seeds, count);
        for (size_t i = count; self->places && i-- > 0;) {
            uint32_t slot = --self->starts[bucket_of(self, seeds[i])];
            size_t place = window * 2 * self->size + (size_t)seeds[i].at;
            self->places[slot] = (uint32_t)place << 1 | seeds[i].flipped;
            self->fingerprints[slot] = fingerprint_of(self, seeds[i]);
        }
        if (window % 1024 == 0 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

sc_status sc_index_build(sc_index *self, size_t length, size_t strands) {
    uint8_t scratch[SC_WINDOW_MAX_LENGTH];
    uint64_t bases = 0;
    for (size_t window = 0; window < self->count; window++)
        bases += (uint64_t)sc_index_window(self, window, scratch);
    /* The shortest k-mers that seldom recur by chance, and a few dozen of them in each strand. */
    for (self->k = 11; self->k < 16 && (uint64_t)1 << 2 * self->k < 16 * bases;)
        self->k++;
    self->sample_bits = length < 100 ? 1 : length < 400 ? 2 : 3;
    while (bases >> self->sample_bits > MOST_PLACES)
        self->sample_bits++;
    for (self->bucket_bits = 8; bases >> self->sample_bits >> self->bucket_bits > 4;)
        self->bucket_bits++;
    self->repeat = LONGEST_SCAN + 8 * bases / (strands * length);

    size_t buckets = (size_t)1 << self->bucket_bits;
    self->places = NULL;
    self->fingerprints = NULL;
    if (!(self->starts = sc_alloc_zeroed(buckets + 1, sizeof *self->starts)))
        return SC_NO_MEMORY;
    sc_status status = visit(self);
    if (status != SC_OK)
        return status;
    for (size_t bucket = 1; bucket <= buckets; bucket++)
        self->starts[bucket] += self->starts[bucket - 1];
    self->places = sc_alloc(self->starts[buckets], sizeof *self->places);
    self->fingerprints = sc_alloc(self->starts[buckets], 1);
    return self->places && self->fingerprints ? visit(self) : SC_NO_MEMORY;
}

void sc_index_release(sc_index *self) {
    free(self->starts);
    free(self->places);
    free(self->fingerprints);
}

size_t sc_index_find(const sc_index *self, sc_seed seed, uint32_t near,
                     sc_place places[SC_INDEX_MAX_PLACES]) {
    size_t bucket = bucket_of(self, seed), start = self->starts[bucket];
    size_t size = self->starts[bucket + 1] - start, first = 0, count = 0;
    uint32_t width = (uint32_t)(2 * self->size);
    if (size > self->repeat)
        return 0;
    for (size_t last = size > SC_INDEX_MAX_PLACES ? size - 1 : 0; first < last;) {
        size_t middle = (first + last) / 2;
        if (self->places[start + middle] >> 1 < near * width)
            first = middle + 1;
        else
            last = middle;
    }
    uint8_t fingerprint = fingerprint_of(self, seed);
    uint32_t found[LONGEST_SCAN];
    for (size_t i = 0; i < sc_min(size, LONGEST_SCAN); i++) {
        size_t slot = start + first + i - (first + i < size ? 0 : size);
        found[count] = self->places[slot];
        count += self->fingerprints[slot] == fingerprint;
    }
    count = sc_min(count, SC_INDEX_MAX_PLACES);
    for (size_t i = 0; i < count; i++)
        places[i] = (sc_place){found[i] / 2 / width, (int)(found[i] / 2 % width),
                               (found[i] & 1) != seed.flipped};
    return count;
}
