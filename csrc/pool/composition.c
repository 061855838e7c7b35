#include "composition.h"

/* The longest run, or `known` if none is longer. A longer run that starts at `first` or later
 * reaches first + known, so the letters in between are skipped. */
static size_t longer_run(const uint8_t *letters, size_t length, size_t known) {
    for (size_t last = known; last < length;) {
        size_t first = last;
        while (first > 0 && letters[first - 1] == letters[last])
            first--;
        if (last - first + 1 > known)
            known = last - first + 1;
        last = first + known;
    }
    return known;
}

sc_composition sc_composition_of(const uint8_t *letters, size_t count, size_t length,
                                 size_t stride) {
    sc_composition all = {.least_gc = length};
    for (size_t strand = 0; strand < count; strand++, letters += stride) {
        uint32_t gc = 0;
        for (size_t i = 0; i < length; i++)
            gc += (letters[i] == 'C') | (letters[i] == 'G');
        if (gc < all.least_gc)
            all.least_gc = gc;
        if (gc > all.most_gc)
            all.most_gc = gc;
        all.longest_run = longer_run(letters, length, all.longest_run);
    }
    return all;
}
