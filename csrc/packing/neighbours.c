#include "neighbours.h"

#include <stdlib.h>

#include "bits.h"
#include "sort.h"

enum { AHEAD = 16 };

static sc_u128 word_at(const sc_prefixes *words, size_t i) {
    return (sc_u128)words->high[i] << words->low_bits | (words->low ? words->low[i] : 0);
}

/* `tops` marks each symbol's top bit. Adding ones to its other bits carries there if any is set. */
static inline unsigned nonzero_symbols(uint64_t word, uint64_t tops) {
    return (unsigned)__builtin_popcountll((((word & ~tops) + ~tops) | word) & tops);
}

static inline unsigned distance(const sc_prefixes *words, size_t i, size_t j, uint64_t tops) {
    return nonzero_symbols(words->high[i] ^ words->high[j], tops) +
           (words->low ? nonzero_symbols(words->low[i] ^ words->low[j], tops) : 0);
}

/* Whether any of n words may be close to x: a close pair's 64-bit digests differ in at most
 * `bits` bits. Nearly every pair is far, so this test is all that most of them cost. */
static inline bool any_near(uint64_t x, const uint64_t *digests, size_t n, int bits) {
    int least = 64;
    for (size_t j = 0; j < n; j++) {
        int differ = __builtin_popcountll(x ^ digests[j]);
        least = differ < least ? differ : least;
    }
    return least <= bits;
}

SC_BIT_TWIDDLING
static sc_status search_bucket(const sc_prefixes *words, unsigned radius, uint64_t tops,
                               const uint32_t *members, const uint64_t *digests, size_t n,
                               uint32_t *partner) {
    for (size_t i = 1; i < n; i++) {
        if (i % 256 == 0 && sc_should_stop())
            return SC_INTERRUPTED;
        if (!any_near(digests[i], digests, i, (int)(radius * words->symbol_bits)))
            continue;
        for (size_t j = 0; j < i; j++) {
            if (distance(words, members[i], members[j], tops) > radius)
                continue;
            if (!partner)
                return SC_FAILED;
            partner[members[i]] = members[j], partner[members[j]] = members[i];
        }
    }
    return SC_OK;
}

sc_status sc_find_neighbours(const sc_prefixes *words, unsigned radius, unsigned block,
                             uint32_t *partner) {
    size_t n = words->count;
    unsigned symbols = (words->high_bits + words->low_bits) / words->symbol_bits;
    unsigned from = block * symbols / (radius + 1) * words->symbol_bits;
    unsigned to = (block + 1) * symbols / (radius + 1) * words->symbol_bits;
    /* Agreeing on part of the block is weaker, and so safe. */
    uint64_t mask = sc_low_mask((unsigned)sc_min(to - from, 64));
    uint64_t *keys = sc_alloc(2 * n, sizeof *keys);
    uint32_t *order = sc_alloc(n, sizeof *order);
    sc_status status = keys && order ? SC_OK : SC_NO_MEMORY;
    for (size_t i = 0; i < n && !status; i++)
        keys[i] = (uint64_t)(word_at(words, i) >> from) & mask;
    if (!status)
        status = sc_sort(keys, n, keys + n, order);
    /* Folding the two halves together never makes a difference heavier. */
    uint64_t *digests = keys;
    for (size_t i = 0; i < n && !status; i++) {
        if (i + AHEAD < n) {
            __builtin_prefetch(words->high + order[i + AHEAD]);
            __builtin_prefetch((words->low ? words->low : words->high) + order[i + AHEAD]);
        }
        sc_u128 word = word_at(words, order[i]);
        digests[i] = (uint64_t)word ^ (uint64_t)(word >> 64);
        if (sc_should_stop_at(i))
            status = SC_INTERRUPTED;
    }
    uint64_t tops = 0;
    for (unsigned bit = words->symbol_bits - 1; bit < 64; bit += words->symbol_bits)
        tops |= UINT64_C(1) << bit;
    for (size_t start = 0, end = 0; start < n && !status; start = end) {
        while (end < n && keys[n + end] == keys[n + start])
            end++;
        status = search_bucket(words, radius, tops, order + start, digests + start, end - start,
                               partner);
        if (!status && (start ^ end) >> 14 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(keys), free(order);
    return status;
}
