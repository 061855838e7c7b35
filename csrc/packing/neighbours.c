#include "neighbours.h"

#include <stdlib.h>

#include "bits.h"
#include "sort.h"

enum { AHEAD = 16, LEAST_WIDE_BITS = 4 };

static sc_u128 word_at(const sc_prefixes *words, size_t i) {
    return (sc_u128)words->high[i] << words->low_bits | (words->low ? words->low[i] : 0);
}

/* `tops` marks each symbol's top bit. Adding ones to its other bits carries there if any is set. */
static inline unsigned nonzero_symbols(uint64_t word, uint64_t tops) {
    return (unsigned)__builtin_popcountll((((word & ~tops) + ~tops) | word) & tops);
}

static bool within_reach(const sc_prefixes *words, uint64_t x, uint64_t y) {
    const uint64_t mask = sc_low_mask(words->symbol_bits);
    for (; x != y; x >>= words->symbol_bits, y >>= words->symbol_bits)
        if ((unsigned)abs((int)(x & mask) - (int)(y & mask)) > words->reach)
            return false;
    return true;
}

/* The words that agree on a block. Narrow symbols come folded into one digest a word, since folding
 * never makes a difference heavier. A wide symbol has too many bits to differ in for that to tell.
 */
typedef struct {
    const uint32_t *members;
    const uint64_t *digests, *lows; /* for wide symbols, the two columns themselves */
} bucket;

/* Whether any word before the i-th may be close to it. Nearly every pair is far, so this test is
 * all that most of them cost. */
static inline bool any_near(bucket in, size_t i, unsigned radius, unsigned bits, uint64_t tops) {
    unsigned least = 128;
    for (size_t j = 0; j < i && !in.lows; j++) {
        unsigned differ = (unsigned)__builtin_popcountll(in.digests[i] ^ in.digests[j]);
        least = differ < least ? differ : least;
    }
    for (size_t j = 0; j < i && in.lows; j++) {
        unsigned differ = nonzero_symbols(in.digests[i] ^ in.digests[j], tops) +
                          nonzero_symbols(in.lows[i] ^ in.lows[j], tops);
        least = differ < least ? differ : least;
    }
    return least <= (in.lows ? radius : radius * bits);
}

static inline bool are_close(const sc_prefixes *words, size_t i, size_t j, unsigned radius,
                             uint64_t tops) {
    const uint64_t x = words->low ? words->low[i] : 0, y = words->low ? words->low[j] : 0;
    return nonzero_symbols(words->high[i] ^ words->high[j], tops) + nonzero_symbols(x ^ y, tops) <=
               radius &&
           within_reach(words, words->high[i], words->high[j]) && within_reach(words, x, y);
}

SC_BIT_TWIDDLING
static sc_status search_bucket(const sc_prefixes *words, unsigned radius, uint64_t tops, bucket in,
                               size_t n, uint32_t *partner) {
    for (size_t i = 1; i < n; i++) {
        if (i % 256 == 0 && sc_should_stop())
            return SC_INTERRUPTED;
        if (!any_near(in, i, radius, words->symbol_bits, tops))
            continue;
        for (size_t j = 0; j < i; j++) {
            if (!are_close(words, in.members[i], in.members[j], radius, tops))
                continue;
            if (!partner)
                return SC_FAILED;
            partner[in.members[i]] = in.members[j], partner[in.members[j]] = in.members[i];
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
    const bool wide = words->symbol_bits >= LEAST_WIDE_BITS && words->low;
    uint64_t *keys = sc_alloc((2 + wide) * n, sizeof *keys);
    uint32_t *order = sc_alloc(n, sizeof *order);
    sc_status status = keys && order ? SC_OK : SC_NO_MEMORY;
    for (size_t i = 0; i < n && !status; i++)
        keys[i] = (uint64_t)(word_at(words, i) >> from) & mask;
    if (!status)
        status = sc_sort(keys, n, keys + n, order);
    uint64_t *digests = keys;
    for (size_t i = 0; i < n && !status; i++) {
        if (i + AHEAD < n) {
            __builtin_prefetch(words->high + order[i + AHEAD]);
            __builtin_prefetch((words->low ? words->low : words->high) + order[i + AHEAD]);
        }
        sc_u128 word = word_at(words, order[i]);
        digests[i] = wide ? words->high[order[i]] : (uint64_t)word ^ (uint64_t)(word >> 64);
        if (wide)
            keys[2 * n + i] = words->low[order[i]];
        if (sc_should_stop_at(i))
            status = SC_INTERRUPTED;
    }
    uint64_t tops = 0;
    for (unsigned bit = words->symbol_bits - 1; bit < 64; bit += words->symbol_bits)
        tops |= UINT64_C(1) << bit;
    for (size_t start = 0, end = 0; start < n && !status; start = end) {
        while (end < n && keys[n + end] == keys[n + start])
            end++;
        bucket in = {order + start, digests + start, wide ? keys + 2 * n + start : NULL};
        status = search_bucket(words, radius, tops, in, end - start, partner);
        if (!status && (start ^ end) >> 14 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(keys), free(order);
    return status;
}
