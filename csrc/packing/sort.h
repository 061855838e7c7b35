/* A stable sort of n < 2^32 keys, in linear time on any input: sorted[i] = keys[order[i]].
 *
 * One pass deals the keys by their top bits into buckets that fit the cache, and each bucket is
 * then sorted by radix. The rest of a key travels in one word with its index. */
#ifndef SC_SORT_H
#define SC_SORT_H

#include "runtime.h"

sc_status sc_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order);

/* The same in steps, each of which threads can share. */
enum { SC_MOST_BUCKETS = 1024 };

typedef struct {
    const uint64_t *keys;
    uint64_t *sorted;
    uint32_t *order;
    size_t buckets;
    uint64_t common;     /* the bits above those in which the keys differ */
    unsigned shift;      /* a key's bucket is the bits from here up to those */
    unsigned index_bits; /* the low part of a word */
    unsigned dropped;    /* how many of a key's last bits find no room in the word */
} sc_sorter;

sc_sorter sc_plan_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order);

/* How many of the keys from `first` to `end` go in each bucket. */
void sc_count_keys(const sc_sorter *sorter, size_t first, size_t end, uint32_t *counts);

/* Deals those keys. next[b] is where the first of them goes in bucket b, and advances. */
sc_status sc_deal_keys(const sc_sorter *sorter, size_t first, size_t end, uint32_t *next);

/* Sorts the buckets from `first` to `end`. Bucket b ends at ends[b]. */
sc_status sc_sort_buckets(const sc_sorter *sorter, size_t first, size_t end, const uint32_t *ends);

size_t sc_largest_bucket(size_t first, size_t end, const uint32_t *ends);

#endif
