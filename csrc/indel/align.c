#include "indel/align.h"

#include "indel/search.h"

enum { SHIFTS = 2 * SC_SEARCH_MAX_EPS + 1, TOO_MANY = 99 };

/* Myers's algorithm: reach[shift] is how much of `word` so many edits can cover with that shift. */
bool sc_align_within(const uint8_t *word, size_t n, const int16_t *received, size_t length,
                     unsigned eps) {
    ptrdiff_t room[SHIFTS + 2], *reach = room + SC_SEARCH_MAX_EPS + 1;
    for (int i = 0; i < SHIFTS + 2; i++)
        room[i] = -1;
    for (int edits = 0; edits <= (int)eps; edits++)
        for (int shift = -edits; shift <= edits; shift += 2) {
            ptrdiff_t inserting = reach[shift - 1], deleting = reach[shift + 1] + 1;
            ptrdiff_t i = shift > -edits && inserting > deleting ? inserting : deleting;
            while (i < (ptrdiff_t)n && i + shift < (ptrdiff_t)length &&
                   word[i] == received[i + shift])
                i++;
            if (i >= (ptrdiff_t)n && i + shift >= (ptrdiff_t)length)
                return true;
            reach[shift] = i;
        }
    return false;
}

/* A shortest path: after each run, the fewest edits for each shift of its end in `received`. */
bool sc_align_repeated(const uint8_t *received, size_t length, unsigned eps, size_t n, unsigned q,
                       size_t count, size_t copies, uint8_t *symbols) {
    struct cell {
        uint8_t edits, from, symbol;
    } best[SC_MAX_REPEATED_SYMBOLS + 1][SHIFTS];
    if (count > SC_MAX_REPEATED_SYMBOLS || length > n + eps || length + eps < n)
        return false;
    for (size_t run = 0; run <= count; run++)
        for (unsigned shift = 0; shift <= 2 * eps; shift++)
            best[run][shift].edits = run == 0 && shift == eps ? 0 : TOO_MANY;

    for (size_t run = 0; run < count; run++) {
        const size_t size = run + 1 < count ? copies : n - run * copies;
        for (unsigned from = 0; from <= 2 * eps; from++) {
            if (best[run][from].edits > eps)
                continue;
            const size_t start = run * copies + from - eps;
            size_t seen[4] = {0};
            for (size_t taken = 1; start + taken <= length && from + taken <= size + 2 * eps;
                 taken++) {
                seen[received[start + taken - 1]]++;
                for (unsigned symbol = 0; symbol < q && from + taken >= size; symbol++) {
                    size_t edits =
                        best[run][from].edits + taken + size - 2 * sc_min(seen[symbol], size);
                    struct cell *next = &best[run + 1][from + taken - size];
                    if (edits < next->edits)
                        *next = (struct cell){(uint8_t)edits, (uint8_t)from, (uint8_t)symbol};
                }
            }
        }
    }
    size_t shift = length + eps - n;
    if (best[count][shift].edits > eps)
        return false;
    for (size_t run = count; run > 0; run--) {
        symbols[run - 1] = best[run][shift].symbol;
        shift = best[run][shift].from;
    }
    return true;
}
