#include "mates.h"

#include <string.h>

#include "pool/bases.h"

enum { PROBE = 32, EDIT_COST = 3, SHORTEST_SPACER = 3 };

sc_mates sc_mates_in_record(uint8_t *bases, size_t n, sc_joining joining) {
    size_t end = n / 2, start = n - end;
    for (size_t i = n / 4, run = 0; i < n - n / 4; i++) {
        run = bases[i] == SC_BASE_UNKNOWN ? run + 1 : 0;
        if (run >= SHORTEST_SPACER && run > start - end)
            end = i + 1 - run, start = i + 1;
    }
    if (joining == SC_AS_SEQUENCED)
        sc_bases_flip(bases + start, n - start);
    return (sc_mates){bases, bases + start, end, n - start};
}

sc_mates sc_mates_turned(sc_mates mates) {
    sc_bases_flip(mates.first, mates.first_n);
    sc_bases_flip(mates.second, mates.second_n);
    return sc_mates_exchanged(mates);
}

/* Myers's algorithm for the end of the first, from a first column of zeros: so the probe may hang
 * over the second's start for free. */
size_t sc_mates_overlap(sc_mates mates) {
    size_t probe = sc_min(PROBE, mates.first_n), overlap = 0;
    if (probe < SC_SURE_OVERLAP)
        return 0;
    uint32_t rows[SC_BASE_UNKNOWN + 1] = {0}, up = 0, down = 0;
    for (size_t i = 0; i < probe; i++)
        rows[mates.first[mates.first_n - probe + i]] |= (uint32_t)1 << i;
    rows[SC_BASE_UNKNOWN] = 0;
    int edits = 0, best = SC_SURE_OVERLAP - 1;
    for (size_t i = 0; i < mates.second_n && best < (int)probe; i++) {
        uint32_t equal = rows[mates.second[i]];
        uint32_t diagonal = (((equal & up) + up) ^ up) | equal | down;
        uint32_t rises = down | ~(diagonal | up), falls = up & diagonal;
        edits += (int)(rises >> (probe - 1) & 1) - (int)(falls >> (probe - 1) & 1);
        up = falls << 1 | ~(diagonal | rises << 1);
        down = rises << 1 & diagonal;
        int score = (int)sc_min(i + 1, probe) - EDIT_COST * edits;
        if (score > best)
            best = score, overlap = i + 1;
    }
    return overlap;
}

bool sc_mates_abut(sc_mates mates, size_t overlap) {
    return overlap <= sc_min(mates.first_n, mates.second_n) &&
           memcmp(mates.first + mates.first_n - overlap, mates.second, overlap) == 0;
}

size_t sc_mates_join(sc_mates mates, ptrdiff_t overlap, uint8_t *joined) {
    size_t gap = overlap < 0 ? (size_t)-overlap : 0;
    size_t skipped = overlap < 0 ? 0 : sc_min((size_t)overlap, mates.second_n);
    memcpy(joined, mates.first, mates.first_n);
    memset(joined + mates.first_n, SC_BASE_UNKNOWN, gap);
    memcpy(joined + mates.first_n + gap, mates.second + skipped, mates.second_n - skipped);
    return mates.first_n + gap + mates.second_n - skipped;
}
