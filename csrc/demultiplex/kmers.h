/* The k-mers along a read, for k ≤ 16. A k-mer and its reverse complement are one. */
#ifndef SC_DEMULTIPLEX_KMERS_H
#define SC_DEMULTIPLEX_KMERS_H

#include "pool/bases.h"
#include "runtime.h"

/* Starts with `k` set, and zeros. */
typedef struct {
    unsigned k, known;
    uint64_t forward, backward;
} sc_kmer;

/* Moves on by a base, and says whether the last k are all known. */
static inline bool sc_kmer_push(sc_kmer *kmer, uint8_t base) {
    kmer->known = base == SC_BASE_UNKNOWN ? 0 : kmer->known + 1;
    kmer->forward = (kmer->forward << 2 | (base & 3u)) & (((uint64_t)1 << 2 * kmer->k) - 1);
    kmer->backward = kmer->backward >> 2 | (uint64_t)(~base & 3) << (2 * kmer->k - 2);
    return kmer->known >= kmer->k;
}

static inline bool sc_kmer_is_flipped(const sc_kmer *kmer) {
    return kmer->backward < kmer->forward;
}

/* Its high bits are the good ones. */
static inline uint64_t sc_kmer_hash(const sc_kmer *kmer) {
    uint64_t flip = -(uint64_t)sc_kmer_is_flipped(kmer); /* a branch could not be predicted */
    return ((kmer->forward ^ ((kmer->forward ^ kmer->backward) & flip)) + 1) * 0xD6E8FEB86659FD93u;
}

#endif
