#include "windows.h"

#include "kmers.h"

enum { TILE_OVERLAP = 32, K = 11, RING = 1024 };

typedef struct {
    const sc_strand_format *format;
    sc_abundance *abundance;
    const uint8_t *bases;
    sc_records *windows;
} cutter;

static bool add(const cutter *self, size_t start, size_t end) {
    if (!sc_abundance_admits(self->abundance, self->bases + start, end - start,
                             self->format->length))
        return false;
    sc_records_add(self->windows, self->bases + start, end - start, sc_window_size(self->format));
    return true;
}

static void tile(const cutter *self, size_t n) {
    size_t width = 2 * sc_window_size(self->format);
    for (size_t start = 0; start + TILE_OVERLAP < n; start += width - TILE_OVERLAP)
        if (add(self, start, sc_min(n, start + width)))
            sc_records_route(self->windows, 0);
}

static void scatter(const cutter *self, size_t n, uint64_t bins) {
    size_t half = sc_window_size(self->format), span = sc_min(3 * self->format->length / 4, n);
    bool is_one_window = n <= 2 * half;
    if (is_one_window && !add(self, 0, n))
        return;
    uint64_t hashes[RING];
    sc_kmer kmer = {.k = K};
    for (size_t i = 0, least = 0, sent = SIZE_MAX; i < n; i++) {
        hashes[i % RING] = sc_kmer_push(&kmer, self->bases[i]) ? sc_kmer_hash(&kmer) : UINT64_MAX;
        if (least + span == i)
            for (size_t j = ++least; j < i; j++)
                least = hashes[j % RING] < hashes[least % RING] ? j : least;
        least = hashes[i % RING] < hashes[least % RING] ? i : least;
        if (i + 1 < span || least == sent || hashes[least % RING] == UINT64_MAX)
            continue;
        sent = least;
        if (is_one_window || add(self, least - sc_min(least, half), sc_min(n, least + half)))
            sc_records_route(self->windows, (uint32_t)(hashes[least % RING] >> 20) % bins);
    }
}

size_t sc_add_windows(const sc_strand_format *format, uint64_t bins, sc_abundance *abundance,
                      const uint8_t *bases, size_t n, sc_records *windows) {
    cutter self = {format, abundance, bases, windows};
    size_t before = windows->count;
    if (bins > 1)
        scatter(&self, n, bins);
    else
        tile(&self, n);
    return windows->count - before;
}
