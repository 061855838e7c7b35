/* The packing kernels against their definitions, with every buffer at its exact size. */
#include <string.h>

#include "check.h"
#include "packing/colex.h"
#include "packing/columns.h"
#include "packing/digits.h"
#include "packing/neighbours.h"
#include "packing/sort.h"
#include "packing/subset.h"

static uint64_t *random_words(size_t n, uint64_t mask) {
    uint64_t *words = sc_alloc(n, 8);
    for (size_t i = 0; i < n; i++)
        words[i] = random_word() & mask;
    return words;
}

static uint64_t *copy_of(const uint64_t *words, size_t n) {
    return memcpy(sc_alloc(n, 8), words, n * 8);
}

static void test_columns(size_t rows) {
    uint8_t widths[3] = {1 + random_below(64), 64, 1 + random_below(64)};
    sc_layout layout = {random_below(130), widths[0] + 64u + widths[2], 3, widths};
    size_t size = (layout.start + rows * layout.stride + 63) / 64;
    uint64_t *words = random_words(size, UINT64_MAX), *again = copy_of(words, size), *columns[3];
    for (size_t c = 0; c < 3; c++)
        columns[c] = sc_alloc(rows, 8);
    CHECK(!sc_cut(words, &layout, NULL, rows, columns));
    for (size_t i = 0, at = layout.start; i < 3 * rows; i++)
        for (unsigned bit = widths[i % 3]; bit--; at++) {
            CHECK((columns[i % 3][i / 3] >> bit & 1) == (words[at / 64] >> (63 - at % 64) & 1));
            sc_xor_bits(again, at, 1, 1);
        }
    CHECK(!sc_paste(again, &layout, rows, (const uint64_t *const *)columns));
    CHECK(!memcmp(words, again, size * 8));
    free(words), free(again), free(columns[0]), free(columns[1]), free(columns[2]);
}

static void test_digits(uint64_t first, uint64_t step, size_t limit, uint64_t fill) {
    enum { COUNT = 200 };
    sc_radices radices = {first, step, COUNT};
    uint8_t widths[COUNT];
    uint64_t digits[COUNT];
    size_t total;
    CHECK(!sc_digit_widths(&radices, limit, widths, &total) && total <= limit);
    size_t size = (7 + total + 63) / 64;
    uint64_t *words = random_words(size, fill), *original = copy_of(words, size);
    uint64_t initial = random_word() & fill & sc_low_mask(SC_STATE_BITS + random_below(9));
    sc_stack stack = {words, initial, 7};
    CHECK(!sc_split_digits(&stack, &radices, widths, digits) && stack.cursor == 7 + total);
    sc_u128 state = initial;
    for (size_t i = 0, at = 7; i < COUNT; at += widths[i++]) {
        if (widths[i]) {
            state = state << widths[i] | sc_get_bits(words, at, widths[i]);
            sc_xor_bits(words, at, widths[i], 1);
        }
        CHECK(digits[i] == state % (first + i * step));
        state /= first + i * step;
    }
    CHECK(!sc_join_digits(&stack, &radices, widths, digits));
    CHECK(stack.state == initial && stack.cursor == 7 && !memcmp(words, original, size * 8));
    free(words), free(original);
}

static void test_sort(size_t n, uint64_t mask, bool skewed) {
    uint64_t *keys = random_words(n, mask), *sorted = sc_alloc(n, 8);
    uint32_t *order = sc_alloc(n, 4);
    for (size_t i = 0; skewed && i < n; i++)
        keys[i] >>= random_below(64);
    CHECK(!sc_sort(keys, n, sorted, order));
    for (size_t i = 0; i < n; i++) {
        CHECK(sorted[i] == keys[order[i]]);
        CHECK(!i || sorted[i - 1] < sorted[i] ||
              (sorted[i - 1] == sorted[i] && order[i - 1] < order[i]));
    }
    free(keys), free(sorted), free(order);
}

static void test_subset(uint64_t universe, size_t n, uint64_t mask) {
    uint64_t *draws = random_words(n, mask), *elements = sc_alloc(n, 8);
    for (size_t k = 0; k < n; k++)
        draws[k] %= universe - n + k + 1;
    uint64_t *work = copy_of(draws, n);
    uint32_t *order = sc_alloc(n, 4);
    CHECK(!sc_sort(work, n, elements, order));
    CHECK(!sc_subset_from_draws(universe, n, work, elements, order));
    free(order);
    for (size_t k = 0; k < n; k++)
        CHECK(work[k] <= k && elements[k] < universe && (!k || elements[k - 1] < elements[k]));
    CHECK(!sc_subset_to_draws(universe, n, elements, work) && !memcmp(work, draws, n * 8));

    if (n <= 100) {
        uint64_t *rank = sc_alloc(n + 2, 8);
        CHECK(!sc_colex_rank(elements, n, rank, n + 2) && !sc_colex_unrank(rank, n, work));
        CHECK(!memcmp(work, elements, n * 8));
        free(rank);
    }
    free(draws), free(elements), free(work);
}

static void test_neighbours(unsigned half, unsigned symbol_bits, unsigned radius) {
    enum { COUNT = 150 };
    uint64_t mask = sc_low_mask(half), *high = random_words(COUNT, mask);
    uint64_t *low = random_words(COUNT, mask);
    high[9] = high[5] ^ sc_low_mask(symbol_bits), low[9] = low[5] ^ (radius > 1);
    sc_prefixes words = {high, low, COUNT, half, half, symbol_bits};
    uint32_t partner[COUNT];
    memset(partner, 0xff, sizeof partner);
    for (unsigned block = 0; block <= radius; block++)
        CHECK(!sc_find_neighbours(&words, radius, block, partner));
    for (size_t i = 0; i < COUNT; i++) {
        bool any = false;
        for (size_t j = 0; j < COUNT; j++) {
            unsigned differ = 0;
            for (unsigned at = 0; at < half; at += symbol_bits)
                differ += !!((high[i] ^ high[j]) >> at & sc_low_mask(symbol_bits)) +
                          !!((low[i] ^ low[j]) >> at & sc_low_mask(symbol_bits));
            any |= i != j && differ <= radius;
            CHECK(partner[i] != j || differ <= radius);
        }
        CHECK(any == (partner[i] != UINT32_MAX));
    }
    free(high), free(low);
}

int main(void) {
    for (size_t rows = 1; rows < 200; rows += 7)
        test_columns(rows);
    for (unsigned bits = 1; bits <= 64; bits++) {
        test_digits(sc_low_mask(bits), 0, SIZE_MAX, UINT64_MAX);
        test_digits(sc_low_mask(bits), 0, 50 * bits + 3, UINT64_MAX);
        test_digits(UINT64_C(1) << (bits - 1), 1, SIZE_MAX, 0);
        test_digits((random_word() >> 1 >> (64 - bits)) + 1, 1, SIZE_MAX, UINT64_MAX);
        test_sort(random_below(3000), sc_low_mask(bits), bits % 2);
    }
    for (size_t n = 0; n < 100000; n = 3 * n + 1) {
        test_sort(n, UINT64_MAX, false), test_sort(n, UINT64_MAX, true), test_sort(n, 0, false);
        for (uint64_t spare = 0; spare < UINT64_MAX / 32; spare = 32 * spare + 1)
            test_subset(n + spare, n, spare % 3 ? UINT64_MAX : n / 2);
        test_subset(UINT64_MAX, n, UINT64_MAX);
    }
    test_neighbours(8, 1, 2), test_neighbours(12, 2, 4), test_neighbours(63, 3, 1);
    puts("packing: ok");
}
