#include "subset.h"

#include <stdlib.h>
#include <string.h>

/* The loops here jump about large arrays, so each fetches this many steps ahead. */
enum { AHEAD = 32 };
#define EMPTY UINT32_MAX

/* Turns the sorted draws into the sorted elements. The values from `top` = N - n up are the only
 * ones that a slot moves to, and holder[u] is the slot that holds top + u. */
static sc_status settle_repeats(uint64_t top, size_t n, const uint64_t *draws, uint64_t *elements,
                                uint32_t *order, uint32_t *holder) {
    size_t kept = 0;
    while (kept + 1 < n && elements[kept] != elements[kept + 1] && elements[kept] < top)
        kept++;
    if (kept + 1 == n && elements[kept] < top)
        return SC_OK;
    memset(holder, 0xff, n * sizeof *holder);
    bool drew_top = elements[n - 1] >= top;
    for (size_t i = kept; i < n && elements[i] < top; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        if (i + 1 < n && elements[i + 1] == elements[i])
            holder[order[i + 1]] = order[i];
        else
            elements[kept] = elements[i], order[kept++] = order[i];
    }
    for (size_t k = 0; drew_top && k < n; k++) {
        if (sc_should_stop_at(k))
            return SC_INTERRUPTED;
        if (draws[k] >= top)
            holder[k] = holder[draws[k] - top], holder[draws[k] - top] = (uint32_t)k;
    }
    for (size_t u = 0; u < n; u++)
        if (holder[u] != EMPTY)
            elements[kept] = top + u, order[kept++] = holder[u];
    return SC_OK;
}

/* Undoes the exchanges, last first: k was put where it now stands. Overwrites `order`. */
static sc_status read_swaps(size_t n, uint32_t *order, uint32_t *place, uint64_t *swaps) {
    for (size_t i = 0; i < n; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        if (i + AHEAD < n)
            __builtin_prefetch(place + order[i + AHEAD], 1);
        place[order[i]] = (uint32_t)i;
    }
    for (size_t k = n; k--;) {
        if (sc_should_stop_at(k))
            return SC_INTERRUPTED;
        if (k >= AHEAD) {
            __builtin_prefetch(order + place[k - AHEAD], 1);
            __builtin_prefetch(place + order[k - AHEAD], 1);
        }
        uint32_t at = place[k], displaced = order[k];
        swaps[k] = at, order[at] = displaced, place[displaced] = at;
    }
    return SC_OK;
}

sc_status sc_subset_from_draws(uint64_t universe, size_t n, uint64_t *draws, uint64_t *elements,
                               uint32_t *order) {
    uint32_t *scratch = sc_alloc(n, sizeof *scratch);
    sc_status status = scratch ? SC_OK : SC_NO_MEMORY;
    if (!status && n)
        status = settle_repeats(universe - n, n, draws, elements, order, scratch);
    if (!status)
        status = read_swaps(n, order, scratch, draws);
    free(scratch);
    return status;
}

static sc_status apply_swaps(size_t n, const uint64_t *swaps, uint32_t *order) {
    for (size_t k = 0; k < n; k++) {
        if (sc_should_stop_at(k))
            return SC_INTERRUPTED;
        if (k + AHEAD < n)
            __builtin_prefetch(order + swaps[k + AHEAD], 1);
        order[k] = (uint32_t)k;
        order[k] = order[swaps[k]];
        order[swaps[k]] = (uint32_t)k;
    }
    return SC_OK;
}

/* Runs the draws backwards: when slot k is the last, it holds what it drew, and whichever slot
 * holds top + k had that value before. */
static sc_status restore_repeats(uint64_t top, size_t n, const uint64_t *elements,
                                 const uint32_t *order, uint64_t *draws) {
    uint32_t *holder = sc_alloc(n, sizeof *holder);
    if (!holder)
        return SC_NO_MEMORY;
    memset(holder, 0xff, n * sizeof *holder);
    for (size_t i = n; i-- && elements[i] >= top;)
        holder[elements[i] - top] = order[i];
    sc_status status = SC_OK;
    for (size_t k = n; k-- && !status;) {
        uint32_t moved = holder[k];
        if (moved != EMPTY)
            draws[moved] = draws[k];
        if (draws[k] >= top)
            holder[draws[k] - top] = moved;
        if (sc_should_stop_at(k))
            status = SC_INTERRUPTED;
    }
    free(holder);
    return status;
}

sc_status sc_subset_to_draws(uint64_t universe, size_t n, const uint64_t *elements,
                             uint64_t *swaps) {
    uint32_t *order = sc_alloc(n, sizeof *order);
    sc_status status = order ? apply_swaps(n, swaps, order) : SC_NO_MEMORY;
    uint64_t *draws = swaps;
    for (size_t i = 0; i < n && !status; i++) {
        if (i + AHEAD < n)
            __builtin_prefetch(draws + order[i + AHEAD], 1);
        draws[order[i]] = elements[i];
        if (sc_should_stop_at(i))
            status = SC_INTERRUPTED;
    }
    if (!status && n && elements[n - 1] >= universe - n)
        status = restore_repeats(universe - n, n, elements, order, draws);
    free(order);
    return status;
}
