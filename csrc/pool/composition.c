#include "composition.h"

#include <stdbool.h>
#include <string.h>

enum { LONGEST_SCREENED = 24 };

static const uint64_t EACH_BYTE = 0x0101010101010101;

static size_t longest_run(const uint8_t *letters, size_t length) {
    size_t longest = 0;
    for (size_t i = 0, run = 0; i < length; i++) {
        run = i && letters[i] == letters[i - 1] ? run + 1 : 1;
        longest = run > longest ? run : longest;
    }
    return longest;
}

/* Of the capital letters, C and G alone have bit 1 set, and bits 1 and 2 tell all four apart. */
static uint64_t gc_bytes(uint64_t eight) {
    return eight >> 1 & EACH_BYTE;
}

static uint64_t equal_bytes(uint64_t eight, uint64_t others) {
    uint64_t change = eight ^ others;
    return ~(change >> 1 | change >> 2) & EACH_BYTE;
}

static bool has_ones_in_a_row(uint64_t bits, size_t count) {
    for (size_t step; count > 1; count -= step) {
        step = count / 2;
        bits &= bits >> step;
    }
    return bits;
}

/* Counts G and C, eight letters at a time, and says whether a run may be longer than `known`. */
static bool screen(const uint8_t *letters, size_t length, size_t known, size_t *gc) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "the first letter must be the low byte");
    known = known < LONGEST_SCREENED ? known : LONGEST_SCREENED;
    bool is_longer = known == 0;
    uint64_t repeats = 0; /* which of the last 64 letters equal the next, the latest on top */
    size_t i = 0, count = 0;
    for (; i + 8 < length; i += 8) {
        uint64_t eight, next;
        memcpy(&eight, letters + i, 8);
        memcpy(&next, letters + i + 1, 8);
        count += gc_bytes(eight) * EACH_BYTE >> 56;
        repeats =
            repeats >> 8 | (equal_bytes(eight, next) * 0x0102040810204080 & ~(UINT64_MAX >> 8));
        if (i % 32 == 24)
            is_longer |= has_ones_in_a_row(repeats, known);
    }
    for (; i < length; i++) {
        count += gc_bytes(letters[i]);
        repeats = repeats >> 1 | (uint64_t)(i + 1 < length && letters[i] == letters[i + 1]) << 63;
    }
    *gc = count;
    return is_longer || has_ones_in_a_row(repeats, known);
}

sc_composition sc_composition_of(const uint8_t *letters, size_t count, size_t length,
                                 size_t stride) {
    sc_composition all = {.least_gc = length};
    for (size_t strand = 0, gc; strand < count; strand++, letters += stride) {
        if (screen(letters, length, all.longest_run, &gc)) {
            size_t run = longest_run(letters, length);
            all.longest_run = run > all.longest_run ? run : all.longest_run;
        }
        if (gc < all.least_gc)
            all.least_gc = gc;
        if (gc > all.most_gc)
            all.most_gc = gc;
    }
    return all;
}
