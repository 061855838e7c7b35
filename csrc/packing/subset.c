#include "subset.h"

#include <stdlib.h>
#include <string.h>

/* The loops here jump about large arrays, so each fetches this many steps ahead. */
enum { AHEAD = 32 };
/* Repeats are rare but for special messages, so searches for them skip this many at a time. */
enum { BLOCK = 64 };
#define EMPTY UINT32_MAX

/* The first place from i on whose element is repeated next or at least `top`, or else n. */
SC_INLINE size_t next_unsettled(uint64_t top, size_t n, const uint64_t *elements, size_t i) {
    for (; i + BLOCK < n && elements[i + BLOCK] < top && elements[i] != elements[i + 1];
         i += BLOCK) {
        uint64_t repeats = 0;
        for (size_t j = i; j < i + BLOCK; j++)
            repeats += elements[j] == elements[j + 1];
        if (repeats)
            break;
    }
    while (i < n && elements[i] < top && (i + 1 == n || elements[i] != elements[i + 1]))
        i++;
    return i;
}

/* Turns the sorted draws into the sorted elements; the first `kept` are right already. The values
 * from `top` = N - n up are the only ones that a slot moves to, and holder[u] holds top + u. */
SC_INLINE sc_status settle_repeats(uint64_t top, size_t n, size_t kept, const uint64_t *draws,
                                   uint64_t *elements, uint32_t *order, uint32_t *holder) {
    memset(holder, 0xff, n * sizeof *holder);
    bool drew_top = elements[n - 1] >= top;
    for (size_t i = kept, steps = 0; i < n && elements[i] < top; steps++) {
        if (sc_should_stop_at(steps))
            return SC_INTERRUPTED;
        size_t run = next_unsettled(top, n, elements, i) - i;
        if (!run) {
            holder[order[i + 1]] = order[i], i++;
            continue;
        }
        memmove(elements + kept, elements + i, run * sizeof *elements);
        memmove(order + kept, order + i, run * sizeof *order);
        kept += run, i += run;
    }
    for (size_t k = 0; drew_top && k < n; k++) {
        if (sc_should_stop_at(k))
            return SC_INTERRUPTED;
        if (draws[k] >= top)
            holder[k] = holder[draws[k] - top], holder[draws[k] - top] = (uint32_t)k;
    }
    for (size_t first = 0; first < n; first += BLOCK) {
        size_t end = sc_min(first + BLOCK, n);
        uint32_t all = EMPTY;
        for (size_t u = first; u < end; u++)
            all &= holder[u];
        for (size_t u = first; all != EMPTY && u < end; u++)
            if (holder[u] != EMPTY)
                elements[kept] = top + u, order[kept++] = holder[u];
    }
    return SC_OK;
}

/* Undoes the exchanges, last first: k was put where it stands. */
SC_INLINE sc_status undo_exchanges(sc_stack *stack, const sc_digit_run *run, uint32_t *order,
                                   uint32_t *place) {
    size_t n = run->count;
    for (size_t i = 0; i < n; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        if (i + AHEAD < n)
            __builtin_prefetch(place + order[i + AHEAD], 1);
        place[order[i]] = (uint32_t)i;
    }
    const uint8_t *widths = run->widths;
    sc_joiner joiner = sc_start_joining(stack, run);
    for (size_t k = n; k--;) {
        if (sc_should_stop_at(k))
            return SC_INTERRUPTED;
        if (k >= AHEAD) {
            __builtin_prefetch(order + place[k - AHEAD], 1);
            __builtin_prefetch(place + order[k - AHEAD], 1);
        }
        uint32_t at = place[k], displaced = order[k];
        order[at] = displaced, place[displaced] = at;
        sc_join_digit(&joiner, at, k + 1, widths[k]);
    }
    sc_finish_joining(&joiner, stack);
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_status sc_join_swaps(sc_stack *stack, const sc_digit_run *run, uint64_t universe,
                        uint64_t *draws, uint64_t *elements, uint32_t *order) {
    size_t n = run->count, kept = next_unsettled(universe - n, n, elements, 0);
    if (kept < n) {
        uint32_t *holder = sc_alloc(n, sizeof *holder);
        sc_status status =
            holder ? settle_repeats(universe - n, n, kept, draws, elements, order, holder)
                   : SC_NO_MEMORY;
        free(holder);
        if (status)
            return status;
    }
    return undo_exchanges(stack, run, order, (uint32_t *)draws);
}

/* Undoes the exchanges on the elements themselves, so that slot k's value comes out at step k. The
 * last slot holds what it drew, and whichever slot holds top + k had that value before.
 *
 * holder[u] is where top + u stands. It is NULL if no element is that large. Unless the radices are
 * `narrow`, the draws are left in place of the swaps. */
SC_INLINE sc_status undo_draws(sc_stack *stack, const sc_digit_run *run, bool narrow,
                               uint64_t *elements, uint64_t *swaps, uint32_t *holder) {
    const uint8_t *widths = run->widths;
    uint64_t top = run->first - 1;
    sc_joiner joiner = sc_start_joining(stack, run);
    for (size_t k = run->count; k--;) {
        if (sc_should_stop_at(k))
            return SC_INTERRUPTED;
        if (k >= AHEAD)
            __builtin_prefetch(elements + swaps[k - AHEAD], 1);
        uint64_t at = swaps[k], draw = elements[at], displaced = elements[k];
        elements[at] = displaced;
        if (holder) {
            if (displaced - top < run->count)
                holder[displaced - top] = (uint32_t)at;
            uint32_t moved = draw == top + k ? EMPTY : holder[k];
            if (moved != EMPTY)
                elements[moved] = draw;
            if (draw - top < run->count)
                holder[draw - top] = moved;
        }
        if (narrow)
            sc_join_digit(&joiner, draw, top + k + 1, widths[k]);
        else
            swaps[k] = draw;
    }
    if (!narrow)
        return sc_join_digits(stack, run, swaps);
    sc_finish_joining(&joiner, stack);
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_status sc_join_draws(sc_stack *stack, const sc_digit_run *run, uint64_t *elements,
                        uint64_t *swaps) {
    size_t n = run->count;
    uint64_t top = run->first - 1;
    bool narrow = !((top + n) >> 63);
    if (!n || (narrow && elements[n - 1] < top))
        return undo_draws(stack, run, true, elements, swaps, NULL);
    uint32_t *holder = sc_alloc(n, sizeof *holder);
    if (!holder)
        return SC_NO_MEMORY;
    memset(holder, 0xff, n * sizeof *holder);
    for (size_t i = n; i-- && elements[i] - top < n;)
        holder[elements[i] - top] = (uint32_t)i;
    sc_status status = undo_draws(stack, run, narrow, elements, swaps, holder);
    free(holder);
    return status;
}
