#include "indel/confusable.h"

#include <stdlib.h>

#include "bits.h"

/* The bits that words are grouped by. If `moved`, all but the first symbol of one word's window
 * must equal all but the last of the other's. */
typedef struct {
    unsigned shift, bits;
    bool moved;
} window;

/* Agreeing on part of a third is weaker, and so safe: no more groups are made than words. */
static window window_of(size_t count, unsigned length, unsigned b, unsigned third) {
    const unsigned outer = (length + 1) / 3, most = (unsigned)sc_max(sc_ceil_log2(count) / b, 2);
    if (third == 1)
        return (window){(outer - 1) * b, (unsigned)sc_min(length - 2 * outer + 2, most) * b, true};
    const unsigned size = (unsigned)sc_min(outer, most);
    return (window){third ? 0 : (length - size) * b, size * b, false};
}

static inline size_t group_of(uint64_t word, window at) {
    return word >> at.shift & (((size_t)1 << at.bits) - 1);
}

/* A counting sort. `starts` comes as 2^bits + 2 zeros; group g ends where g + 1 starts. */
static sc_status group(const uint64_t *words, size_t count, window at, uint32_t *starts,
                       uint64_t *grouped) {
    for (size_t i = 0; i < count; i++)
        starts[group_of(words[i], at) + 2]++;
    for (size_t g = 0; g >> at.bits == 0; g++)
        starts[g + 2] += starts[g + 1];
    for (size_t i = 0; i < count; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        grouped[starts[group_of(words[i], at) + 1]++] = words[i];
    }
    return SC_OK;
}

/* Whether y is x with its symbols moved one place on, from their first difference to their last. */
static bool is_moved(uint64_t x, uint64_t y, unsigned b) {
    if (x == y)
        return false;
    const unsigned first = (sc_bit_length(x ^ y) - 1) / b * b;
    const unsigned last = (unsigned)__builtin_ctzll(x ^ y) / b * b;
    return ((x >> b ^ y) & sc_low_mask(first)) >> last == 0;
}

/* Necessary for `is_moved`, and all that most pairs cost: at most one symbol of y differs both from
 * its own in x and from the one before that. */
static inline bool may_be_moved(uint64_t x, uint64_t y, unsigned b) {
    return (unsigned)__builtin_popcountll((x ^ y) & (x >> b ^ y)) <= b;
}

SC_BIT_TWIDDLING
static sc_status search_groups(const uint64_t *words, size_t count, unsigned b, window at,
                               const uint32_t *starts) {
    for (size_t i = 0; i < count; i++) {
        if (i % 1024 == 1023 && sc_should_stop())
            return SC_INTERRUPTED;
        const uint64_t y = words[i];
        const size_t first = group_of(at.moved ? y << b & ~sc_low_mask(at.shift + b) : y, at);
        const size_t stop = starts[first + (at.moved ? 1u << b : 1)];
        for (size_t j = starts[first]; j < stop; j++)
            if (__builtin_expect(may_be_moved(words[j], y, b) & (j != i), 0) &&
                is_moved(words[j], y, b))
                return SC_FAILED;
    }
    return SC_OK;
}

sc_status sc_find_confusable(const uint64_t *words, size_t count, unsigned length,
                             unsigned symbol_bits, unsigned third) {
    const window at = window_of(count, length, symbol_bits, third);
    uint32_t *starts = sc_alloc_zeroed(((size_t)1 << at.bits) + 2, sizeof *starts);
    uint64_t *grouped = sc_alloc(count, sizeof *grouped);
    sc_status status = starts && grouped ? group(words, count, at, starts, grouped) : SC_NO_MEMORY;
    if (status == SC_OK)
        status = search_groups(grouped, count, symbol_bits, at, starts);
    free(starts);
    free(grouped);
    return status;
}
