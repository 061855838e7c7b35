/* Finding words that are close in Hamming distance, without trying every pair. */
#ifndef SC_NEIGHBOURS_H
#define SC_NEIGHBOURS_H

#include "runtime.h"

/* Word i is high[i] then low[i], of `high_bits` and `low_bits` bits, each a whole number of
 * symbols of `symbol_bits` bits. `low` is NULL if it has no bits. */
typedef struct {
    const uint64_t *high, *low;
    size_t count;
    unsigned high_bits, low_bits, symbol_bits;
    unsigned
        reach; /* words with a symbol that differs by more are not close, whatever the radius */
} sc_prefixes;

/* Cut the words into radius + 1 blocks: two that differ in at most `radius` symbols agree on one.
 * This looks among those that agree on the given block, in about count² / 2^(its bits + 1) steps.
 *
 * With `partner`, it sets partner[i] to a close word of each word that has one. Without, it returns
 * SC_FAILED at the first close pair. Needs more than `radius` symbols, and count < 2^32. */
sc_status sc_find_neighbours(const sc_prefixes *words, unsigned radius, unsigned block,
                             uint32_t *partner);

#endif
