/* A bijection, in linear time, between two ways to write n distinct values below N in some order:
 *
 *   draws     draws[k] <= N - n + k
 *   a subset  its elements in ascending order, and swaps[k] <= k for the order that was forgotten
 *
 * Slot k takes the value draws[k]; a slot that held that value already moves to N - n + k, which
 * no slot can hold yet. This is Floyd's sampling with the order kept. Sorting the draws first finds
 * the repeats, so no hash table is needed, and an all-zero message costs no more than any other.
 *
 * `order`, the slots by ascending value, is what the identity becomes when for k = 0, 1, ... entry
 * k is exchanged with entry swaps[k]. Needs n < 2^32 - 1. */
#ifndef SC_SUBSET_H
#define SC_SUBSET_H

#include "runtime.h"

/* `elements` and `order` come in as sc_sort leaves them for the draws. `draws` becomes the swaps,
 * and `order` is overwritten. */
sc_status sc_subset_from_draws(uint64_t universe, size_t n, uint64_t *draws, uint64_t *elements,
                               uint32_t *order);

/* `swaps` becomes the draws. */
sc_status sc_subset_to_draws(uint64_t universe, size_t n, const uint64_t *elements,
                             uint64_t *swaps);

#endif
