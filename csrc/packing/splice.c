#include "splice.h"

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

sc_status sc_splice(const void *column, size_t n, size_t size, const sc_edits *edits,
                    const void *fresh, void *spliced) {
    const int64_t *dropped = edits->dropped, *added = edits->added;
    for (size_t d = 0; d < edits->drops; d++)
        if ((size_t)dropped[d] >= n || (d && dropped[d] <= dropped[d - 1]))
            return SC_FAILED;
    for (size_t a = 0; a < edits->adds; a++)
        if ((size_t)added[a] > n || (a && added[a] < added[a - 1]))
            return SC_FAILED;
    char *to = spliced;
    for (size_t from = 0, d = 0, a = 0;;) {
        size_t drop = d < edits->drops ? (size_t)dropped[d] : n;
        bool adding = a < edits->adds && (size_t)added[a] <= drop;
        size_t end = adding ? (size_t)added[a] : drop;
        memcpy(to, (const char *)column + from * size, (end - from) * size);
        to += (end - from) * size, from = end;
        if (adding)
            memcpy(to, (const char *)fresh + a++ * size, size), to += size;
        else if (d++ < edits->drops)
            from++;
        else
            return SC_OK;
        if (sc_should_stop_at(d + a))
            return SC_INTERRUPTED;
    }
}
