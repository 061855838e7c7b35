#ifndef SC_SORT_H
#define SC_SORT_H

#include "runtime.h"

/* A stable sort of n < 2^32 keys: sorted[i] = keys[order[i]]. By radix from the top, skipping the
 * bits that a bucket's keys share, so it takes linear time on any input. */
sc_status sc_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order);

/* The same in two steps, so that threads can share the second. The first puts the keys in order of
 * key >> shift. The second sorts any range of whole buckets, in place. */
typedef struct {
    unsigned shift;
    size_t largest;
} sc_buckets;

sc_status sc_sort_coarsely(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order,
                           sc_buckets *buckets);
sc_status sc_finish_sort(sc_buckets buckets, size_t n, uint64_t *sorted, uint32_t *order);

#endif
