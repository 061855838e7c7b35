#include "marker.h"

#include "bases.h"

/* Windows take four bits a base, so that no unknown base or line break can pass for a match. */
static const uint64_t WINDOW_MASK = ((uint64_t)1 << 4 * SC_MARKER_LENGTH) - 1;

static uint64_t window_of(const uint8_t *bases) {
    uint64_t window = 0;
    for (size_t i = 0; i < SC_MARKER_LENGTH; i++)
        window = window << 4 | bases[i];
    return window;
}

size_t sc_marker_find(const uint8_t *marker, const uint8_t *letters, size_t n) {
    uint8_t bases[256];
    sc_bases_from_letters(marker, SC_MARKER_LENGTH, bases);
    uint64_t forward = window_of(bases);
    sc_bases_flip(bases, SC_MARKER_LENGTH);
    uint64_t backward = window_of(bases), window = UINT64_MAX;
    for (size_t start = 0; start < n; start += sizeof bases) {
        size_t count = n - start < sizeof bases ? n - start : sizeof bases;
        sc_bases_from_letters(letters + start, count, bases);
        for (size_t i = 0; i < count; i++) {
            window = window << 4 | bases[i];
            if ((window & WINDOW_MASK) == forward || (window & WINDOW_MASK) == backward)
                return start + i + 1 - SC_MARKER_LENGTH;
        }
    }
    return n;
}
