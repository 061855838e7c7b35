#ifndef SC_SORT_H
#define SC_SORT_H

#include "runtime.h"

/* A stable sort of n < 2^32 keys: sorted[i] = keys[order[i]]. By radix from the top, skipping the
 * bits that a bucket's keys share, so it takes linear time on any input. */
sc_status sc_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order);

#endif
