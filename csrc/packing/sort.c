#include "sort.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

/* A bucket of 2^BUCKET_BITS words and its spare fit the first cache. Insertion sorts up to FEW. */
enum { BUCKET_BITS = 11, FEW = 24, MOST_DIGIT_BITS = 11, STRETCH = 1 << 16 };

SC_INLINE uint64_t differing_bits(const uint64_t *words, size_t n) {
    uint64_t differ = 0;
    for (size_t i = 0; i < n; i++)
        differ |= words[i] ^ words[0];
    return differ;
}

static void insert_all(uint64_t *words, size_t n) {
    for (size_t i = 1; i < n; i++) {
        uint64_t word = words[i];
        size_t at = i;
        for (; at && words[at - 1] > word; at--)
            words[at] = words[at - 1];
        words[at] = word;
    }
}

SC_INLINE bool scatter(const uint64_t *words, size_t n, unsigned shift, uint64_t mask,
                       uint32_t *next, uint64_t *target) {
    for (size_t first = 0; first < n; first += STRETCH) {
        if (first && sc_should_stop())
            return false;
#pragma GCC unroll 4
        for (size_t i = first; i < sc_min(first + STRETCH, n); i++)
            target[next[words[i] >> shift & mask]++] = words[i];
    }
    return true;
}

/* Two stable passes, on enough of the top differing bits that few words agree in all of them.
 * *shift is where those bits end, and never below `floor`. */
SC_BIT_TWIDDLING
static sc_status sort_top_bits(uint64_t *words, size_t n, unsigned floor, uint64_t *spare,
                               unsigned *shift) {
    unsigned length = sc_bit_length(differing_bits(words, n) >> floor);
    unsigned bits = (unsigned)sc_min(sc_min(sc_bit_length(n) + 5, length + 1) / 2, MOST_DIGIT_BITS);
    unsigned low = *shift = floor + length - (unsigned)sc_min(length, 2 * bits), high = low + bits;
    if (!length)
        return SC_OK;
    uint32_t lows[1 << MOST_DIGIT_BITS], highs[1 << MOST_DIGIT_BITS];
    uint64_t mask = sc_low_mask(bits);
    high = (unsigned)sc_min(high, 63);
    memset(lows, 0, sizeof *lows << bits), memset(highs, 0, sizeof *highs << bits);
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++)
        lows[words[i] >> low & mask]++, highs[words[i] >> high & mask]++;
    uint32_t low_total = 0, high_total = 0;
    for (size_t digit = 0; digit <= mask; digit++) {
        uint32_t low_count = lows[digit], high_count = highs[digit];
        lows[digit] = low_total, highs[digit] = high_total;
        low_total += low_count, high_total += high_count;
    }
    return scatter(words, n, low, mask, lows, spare) && scatter(spare, n, high, mask, highs, words)
               ? SC_OK
               : SC_INTERRUPTED;
}

/* Sorts words that are in order already wherever they agree from bit `floor` up. */
static sc_status sort_words(uint64_t *words, size_t n, unsigned floor, uint64_t *spare) {
    if (n <= FEW) {
        insert_all(words, n);
        return SC_OK;
    }
    unsigned shift;
    sc_status status = sort_top_bits(words, n, floor, spare, &shift);
    if (status || shift == floor)
        return status;
    for (size_t i = 1; i < n; i++) {
        if (__builtin_expect(words[i] >= words[i - 1], 1))
            continue;
        size_t first = i - 1;
        uint64_t top = words[i] >> shift;
        while (first && words[first - 1] >> shift == top)
            first--;
        while (i + 1 < n && words[i + 1] >> shift == top)
            i++;
        if ((status = sort_words(words + first, i + 1 - first, floor, spare)))
            return status;
        if ((first ^ i) >= STRETCH && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_sorter sc_plan_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order) {
    unsigned length = sc_bit_length(differing_bits(keys, n)), index_bits = sc_bit_length(n);
    unsigned wanted = index_bits > BUCKET_BITS + 3 ? index_bits - BUCKET_BITS : length / 64;
    unsigned bits = (unsigned)sc_min(sc_min(length, wanted), sc_ceil_log2(SC_MOST_BUCKETS));
    unsigned shift = length - bits, dropped = (unsigned)sc_max(shift + index_bits, 64) - 64;
    uint64_t common = n ? keys[0] & ~sc_low_mask(length) : 0;
    return (sc_sorter){keys, sorted, order, (size_t)1 << bits, common, shift, index_bits, dropped};
}

SC_BIT_TWIDDLING
void sc_count_keys(const sc_sorter *sorter, size_t first, size_t end, uint32_t *counts) {
    const sc_sorter s = *sorter;
    memset(counts, 0, s.buckets * sizeof *counts);
    if (s.buckets == 1) {
        counts[0] = (uint32_t)(end - first);
        return;
    }
#pragma GCC unroll 4
    for (size_t i = first; i < end; i++)
        counts[s.keys[i] >> s.shift & (s.buckets - 1)]++;
}

SC_BIT_TWIDDLING
sc_status sc_deal_keys(const sc_sorter *sorter, size_t first, size_t end, uint32_t *next) {
    const sc_sorter s = *sorter;
    if (s.buckets == 1) {
        for (size_t i = first; i < end; i++)
            s.sorted[i] = s.keys[i] >> s.dropped << s.index_bits | i;
        next[0] += (uint32_t)(end - first);
        return SC_OK;
    }
    for (size_t i = first; i < end;) {
        if (i > first && sc_should_stop())
            return SC_INTERRUPTED;
        for (size_t stop = sc_min(i + STRETCH, end); i < stop; i++) {
            uint64_t key = s.keys[i], *to = s.sorted + next[key >> s.shift & (s.buckets - 1)]++;
            *to = key >> s.dropped << s.index_bits | i;
            __builtin_prefetch((void *)((uintptr_t)to + 64), 1);
        }
    }
    return SC_OK;
}

/* Orders each run of words that agree but for their indices by the bits that were dropped. */
static sc_status break_ties(const sc_sorter *s, uint64_t *words, size_t n, uint64_t *spare) {
    uint64_t index = sc_low_mask(s->index_bits), dropped = sc_low_mask(s->dropped);
    for (size_t first = 0, end; first < n; first = end) {
        for (end = first + 1; end < n && (words[end] ^ words[first]) <= index;)
            end++;
        if (end - first == 1)
            continue;
        for (size_t i = first; i < end; i++)
            words[i] = (s->keys[words[i] & index] & dropped) << s->index_bits | (words[i] & index);
        sc_status status = sort_words(words + first, end - first, s->index_bits, spare);
        if (status)
            return status;
    }
    return SC_OK;
}

SC_BIT_TWIDDLING
static sc_status sort_bucket(const sc_sorter *sorter, size_t bucket, size_t start, size_t n,
                             uint64_t *spare) {
    const sc_sorter s = *sorter;
    uint64_t *words = s.sorted + start, index = sc_low_mask(s.index_bits);
    uint32_t *order = s.order + start;
    sc_status status = sort_words(words, n, s.index_bits, spare);
    if (!status && s.dropped)
        status = break_ties(sorter, words, n, spare);
    if (status)
        return status;
    if (s.dropped) {
        for (size_t i = 0; i < n; i++)
            order[i] = (uint32_t)(words[i] & index), words[i] = s.keys[order[i]];
        return SC_OK;
    }
    uint64_t top = s.common | (uint64_t)bucket << s.shift;
    for (size_t i = 0; i < n; i++)
        order[i] = (uint32_t)(words[i] & index), words[i] = top | words[i] >> s.index_bits;
    return SC_OK;
}

size_t sc_largest_bucket(size_t first, size_t end, const uint32_t *ends) {
    size_t largest = 0;
    for (size_t bucket = first; bucket < end; bucket++)
        largest = sc_max(largest, ends[bucket] - (bucket ? ends[bucket - 1] : 0));
    return largest;
}

sc_status sc_sort_buckets(const sc_sorter *sorter, size_t first, size_t end, const uint32_t *ends) {
    uint64_t *spare = sc_alloc(sc_largest_bucket(first, end, ends), sizeof *spare);
    sc_status status = spare ? SC_OK : SC_NO_MEMORY;
    for (size_t bucket = first; bucket < end && !status; bucket++) {
        size_t start = bucket ? ends[bucket - 1] : 0;
        status = sort_bucket(sorter, bucket, start, ends[bucket] - start, spare);
        if (!status && (start ^ ends[bucket]) >= STRETCH && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(spare);
    return status;
}

sc_status sc_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order) {
    sc_sorter sorter = sc_plan_sort(keys, n, sorted, order);
    uint32_t next[SC_MOST_BUCKETS], total = 0;
    sc_count_keys(&sorter, 0, n, next);
    for (size_t bucket = 0; bucket < sorter.buckets; bucket++)
        total += next[bucket], next[bucket] = total - next[bucket];
    sc_status status = sc_deal_keys(&sorter, 0, n, next);
    return status ? status : sc_sort_buckets(&sorter, 0, sorter.buckets, next);
}
