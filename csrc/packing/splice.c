#include "splice.h"

#include <stdlib.h>
#include <string.h>

void sc_find_places(const uint64_t *ascending, size_t n, const uint64_t *values, size_t count,
                    int64_t *places) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t value = values[i];
        if (i && value < values[i - 1])
            below = 0;
        size_t step = 16;
        for (; below + step <= n && ascending[below + step - 1] < value; step *= 2)
            below += step;
        while (step /= 2)
            below += below + step <= n && ascending[below + step - 1] < value ? step : 0;
        places[i] = (int64_t)below;
    }
}

static bool are_valid(const sc_edits *edits, size_t n) {
    const int64_t *dropped = edits->dropped, *added = edits->added;
    for (size_t d = 0; d < edits->drops; d++)
        if ((size_t)dropped[d] >= n || (d && dropped[d] <= dropped[d - 1]))
            return false;
    for (size_t a = 0; a < edits->adds; a++)
        if ((size_t)added[a] > n || (a && added[a] < added[a - 1]))
            return false;
    return true;
}

/* Between two edits, the entries that stay are a run in both arrays. In bytes. */
typedef struct {
    size_t from, to, size;
    bool then_adds;
} run;

static void find_runs(const sc_edits *edits, size_t n, size_t size, run *runs) {
    for (size_t from = 0, to = 0, d = 0, a = 0; d + a <= edits->drops + edits->adds; runs++) {
        size_t drop = d < edits->drops ? (size_t)edits->dropped[d] : n;
        bool adding = a < edits->adds && (size_t)edits->added[a] <= drop;
        size_t end = adding ? (size_t)edits->added[a] : drop;
        *runs = (run){from * size, to * size, (end - from) * size, adding};
        to += end - from + adding, from = end + !adding, a += adding, d += !adding;
    }
}

sc_status sc_splice(const void *column, size_t n, size_t size, const sc_edits *edits,
                    const void *fresh, void *spliced) {
    if (!are_valid(edits, n))
        return SC_FAILED;
    size_t count = edits->drops + edits->adds + 1;
    run *runs = sc_alloc(count, sizeof *runs);
    if (!runs)
        return SC_NO_MEMORY;
    find_runs(edits, n, size, runs);
    /* Runs keep their order. So if those that move down go first to last, and then those that move
     * up last to first, none lands on one that has yet to move. */
    const char *from = column;
    char *to = spliced;
    for (size_t i = 0; i < count; i++)
        if ((uintptr_t)(to + runs[i].to) < (uintptr_t)(from + runs[i].from))
            memmove(to + runs[i].to, from + runs[i].from, runs[i].size);
    for (size_t i = count; i--;)
        if ((uintptr_t)(to + runs[i].to) > (uintptr_t)(from + runs[i].from))
            memmove(to + runs[i].to, from + runs[i].from, runs[i].size);
    for (size_t i = 0, a = 0; i < count; i++) {
        if (runs[i].then_adds && fresh)
            memcpy(to + runs[i].to + runs[i].size, (const char *)fresh + a++ * size, size);
        else if (runs[i].then_adds)
            memset(to + runs[i].to + runs[i].size, 0, size);
    }
    free(runs);
    return SC_OK;
}
