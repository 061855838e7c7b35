/* Sums over the bits of a packed row, whose symbols have b = 1 or 2 bits and whose padding is zero.
 * A plane is one bit of every symbol. Callers should be SC_BIT_TWIDDLING. */
#ifndef SC_INDEL_PLANES_H
#define SC_INDEL_PLANES_H

#include "bits.h"

/* The bits of a word that have the value 2^plane in their symbols. */
static inline uint64_t sc_plane_mask(unsigned b, unsigned plane) {
    return b == 1 ? ~UINT64_C(0) : UINT64_C(0x5555555555555555) << plane;
}

static inline unsigned sc_count_ones(uint64_t word) {
    return (unsigned)__builtin_popcountll(word);
}

/* How many bits are set, and the sum of their symbols' places, which count from 1. */
typedef struct {
    uint64_t ones, places;
} sc_plane_sums;

/* Adds the set bits of word `index` of a row, a binary digit of their places at a time. */
static inline void sc_add_ones(sc_plane_sums *sums, uint64_t word, size_t index, unsigned b) {
    const uint64_t ones = sc_count_ones(word);
    const unsigned pairs = sc_count_ones(word & UINT64_C(0x3333333333333333)) +
                           2 * sc_count_ones(word & UINT64_C(0x0f0f0f0f0f0f0f0f)) +
                           4 * sc_count_ones(word & UINT64_C(0x00ff00ff00ff00ff)) +
                           8 * sc_count_ones(word & UINT64_C(0x0000ffff0000ffff)) +
                           16 * sc_count_ones(word & UINT64_C(0x00000000ffffffff));
    sums->ones += ones;
    sums->places += b == 1 ? (64 * index + 1) * ones + 2 * pairs +
                                 sc_count_ones(word & UINT64_C(0x5555555555555555))
                           : (32 * index + 1) * ones + pairs;
}

/* Some CPUs divide 32-bit numbers three times as fast. */
static inline uint64_t sc_reduce(uint64_t sum, uint64_t modulus) {
    return sum >> 32 ? sum % modulus : (uint32_t)sum % (uint32_t)modulus;
}

#endif
