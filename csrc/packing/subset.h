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
 * k is exchanged with entry swaps[k]. Needs n < 2^32 - 1.
 *
 * Either way, the digits are found last first, so they are joined to a stack as they come. The run
 * of swaps has the radices 1, ..., n, and the run of draws N - n + 1, ..., N. */
#ifndef SC_SUBSET_H
#define SC_SUBSET_H

#include "digits.h"

/* `elements` and `order` come in as sc_sort leaves them for the draws. `elements` becomes the
 * subset; `draws` and `order` are overwritten. */
sc_status sc_join_swaps(sc_stack *stack, const sc_digit_run *run, uint64_t universe,
                        uint64_t *draws, uint64_t *elements, uint32_t *order);

/* Overwrites `elements`, and if N >= 2^63, `swaps` too. */
sc_status sc_join_draws(sc_stack *stack, const sc_digit_run *run, uint64_t *elements,
                        uint64_t *swaps);

#endif
