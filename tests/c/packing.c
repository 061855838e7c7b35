/* The packing kernels against their definitions, with every buffer at its exact size. */
#include <string.h>

#include "check.h"
#include "packing/colex.h"
#include "packing/columns.h"
#include "packing/digits.h"
#include "packing/neighbours.h"
#include "packing/sort.h"
#include "packing/splice.h"
#include "packing/subset.h"
#include "packing/table_sort.h"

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

/* Rows of whole words, picked at random and pasted back. */
static void test_padded_rows(size_t rows, size_t count) {
    uint8_t widths[5];
    uint64_t *columns[5];
    size_t bits = 0;
    for (size_t c = 0; c < count; c++)
        bits += widths[c] = 1 + random_below(64), columns[c] = sc_alloc(rows, 8);
    size_t size = (bits + 63) / 64;
    sc_layout layout = {0, 64 * size, count, widths};
    uint64_t *words = random_words(rows * size, UINT64_MAX), *picked = sc_alloc(rows * size, 8);
    uint32_t *pick = sc_alloc(rows, 4);
    for (size_t i = 0; i < rows; i++)
        pick[i] = random_below(9) ? random_below(rows) : SC_NO_ROW;
    CHECK(!sc_cut(words, &layout, pick, rows, columns));
    CHECK(!sc_paste(picked, &layout, rows, (const uint64_t *const *)columns));
    for (size_t i = 0; i < rows; i++)
        for (size_t at = 0; at < 64 * size; at++)
            CHECK(
                sc_get_bits(picked + i * size, at, 1) ==
                (pick[i] != SC_NO_ROW && at < bits && sc_get_bits(words + pick[i] * size, at, 1)));
    for (size_t c = 0; c < count; c++)
        free(columns[c]);
    free(words), free(picked), free(pick);
}

static sc_digit_run run_of(uint64_t first, uint64_t step, size_t count, size_t limit) {
    sc_digit_run run = {first, step, 0, count, 0, sc_alloc(count, 1)};
    CHECK(!sc_digit_widths(&run, limit) && run.bits <= limit);
    return run;
}

static void test_digits(uint64_t first, uint64_t step, size_t limit, uint64_t fill) {
    enum { COUNT = 2100 };
    sc_digit_run run = run_of(first, step, COUNT, limit);
    run.least = random_below(2);
    uint64_t digits[COUNT];
    size_t start = 1 + random_below(64), size = (start + run.bits + 63) / 64;
    uint64_t *words = random_words(size, fill), *original = copy_of(words, size);
    uint64_t initial = random_word() & fill & sc_low_mask(SC_STATE_BITS + random_below(9));
    sc_stack stack = {words, initial, start};
    CHECK(!sc_split_digits(&stack, &run, digits) && stack.cursor == start + run.bits);
    sc_u128 state = initial;
    for (size_t i = 0, at = start; i < COUNT; at += run.widths[i++]) {
        if (run.widths[i]) {
            state = state << run.widths[i] | sc_get_bits(words, at, run.widths[i]);
            sc_xor_bits(words, at, run.widths[i], 1);
        }
        CHECK(digits[i] == state % (first + i * step) + run.least);
        state /= first + i * step;
    }
    CHECK(!sc_join_digits(&stack, &run, digits));
    CHECK(stack.state == initial && stack.cursor == start && !memcmp(words, original, size * 8));
    free(words), free(original), free(run.widths);
}

static void test_splice(size_t n, size_t spread) {
    uint64_t *column = sc_alloc(n, 8), *expected = sc_alloc(2 * n + 1, 8),
             *fresh = sc_alloc(n + 1, 8);
    int64_t *dropped = sc_alloc(n, 8), *added = sc_alloc(n + 1, 8);
    size_t drops = 0, adds = 0, size = 0;
    for (size_t i = 0; i <= n; i++) {
        if (!random_below(spread))
            expected[size++] = fresh[adds++] = 2 * i;
        if (i < n && (column[i] = 2 * i + 1, random_below(spread)))
            expected[size++] = column[i];
        else if (i < n)
            dropped[drops++] = (int64_t)i;
    }
    sc_find_places(column, n, fresh, adds, added);
    uint64_t *spliced = sc_alloc(size, 8);
    CHECK(!sc_splice(column, n, 8, &(sc_edits){dropped, added, drops, adds}, fresh, spliced));
    CHECK(!memcmp(spliced, expected, 8 * size));
    for (size_t from = 0; from < 6; from++) {
        uint64_t *room = sc_alloc(sc_max(from + n, 3 + size), 8);
        memcpy(room + from, column, 8 * n);
        CHECK(!sc_splice(room + from, n, 8, &(sc_edits){dropped, added, drops, adds}, fresh,
                         room + 3));
        CHECK(!memcmp(room + 3, expected, 8 * size));
        free(room);
    }
    added[0] = (int64_t)n + 1;
    CHECK(sc_splice(column, n, 8, &(sc_edits){dropped, added, 0, 1}, fresh, spliced) == SC_FAILED);
    free(column), free(expected), free(fresh), free(dropped), free(added), free(spliced);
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

/* Rows of two words, a key and the row's number, in two runs with a word between them. */
static void test_table_sort(size_t n, unsigned width, uint64_t mask) {
    uint8_t widths[3] = {(uint8_t)width, 40, 24};
    uint64_t *keys = random_words(n, sc_low_mask(width)), *words = sc_alloc_zeroed(2 * n + 1, 8);
    int64_t firsts[3] = {0, (int64_t)n / 3, (int64_t)n}, starts[2] = {0, 2 * firsts[1] + 1};
    for (size_t i = 0; i < n; i++) {
        uint64_t *row = words + 2 * i + (i >= n / 3);
        keys[i] |= i % 99 ? ~mask & sc_low_mask(width) : 0;
        sc_xor_bits(row, 0, width, keys[i]), sc_xor_bits(row, width, 40, i);
    }
    uint64_t *columns[3] = {sc_alloc(n, 8), sc_alloc(n, 8), sc_alloc(n, 8)};
    sc_table_sorter sorter = sc_plan_table_sort((sc_row_runs){words, starts, firsts, 2},
                                                (sc_layout){0, 128, 3, widths}, columns);
    uint32_t *next = sc_alloc(sorter.buckets, 4), *order = sc_alloc(n, 4);
    CHECK(!sc_count_rows(&sorter, 0, n, next));
    for (uint32_t bucket = 0, total = 0; bucket < sorter.buckets; bucket++)
        total += next[bucket], next[bucket] = total - next[bucket];
    CHECK(!sc_deal_rows(&sorter, 0, n, next));
    CHECK(!sc_sort_row_buckets(&sorter, 0, sorter.buckets, next) &&
          !sc_sort(keys, n, words, order));
    for (size_t i = 0; i < n; i++)
        CHECK(columns[0][i] == words[i] && columns[1][i] == order[i] && !columns[2][i]);
    free(keys), free(words), free(next), free(order);
    free(columns[0]), free(columns[1]), free(columns[2]);
}

/* The draws go onto one stack, and onto another by way of the subset and its swaps. */
static void test_subset(uint64_t universe, size_t n, uint64_t mask) {
    uint64_t *draws = random_words(n, mask), *elements = sc_alloc(n, 8);
    for (size_t k = 0; k < n; k++)
        draws[k] %= universe - n + k + 1;
    sc_digit_run swaps = run_of(1, 1, n, SIZE_MAX), all = run_of(universe - n + 1, 1, n, SIZE_MAX);
    uint64_t *words = sc_alloc_zeroed(n + 1, 8), *direct = sc_alloc_zeroed(n + 1, 8);
    sc_stack stack = {words, 12345, 1 + all.bits}, expected = {direct, 12345, 1 + all.bits};
    CHECK(!sc_join_digits(&expected, &all, draws));

    uint64_t *work = copy_of(draws, n);
    uint32_t *order = sc_alloc(n, 4);
    CHECK(!sc_sort(work, n, elements, order));
    CHECK(!sc_join_swaps(&stack, &swaps, universe, work, elements, order));
    CHECK(!sc_split_digits(&stack, &swaps, work));
    for (size_t k = 0; k < n; k++)
        CHECK(elements[k] < universe && (!k || elements[k - 1] < elements[k]));
    CHECK(!sc_join_draws(&stack, &all, memcpy(draws, elements, n * 8), work));
    CHECK(stack.state == expected.state && !memcmp(words, direct, 8 * (n + 1)));
    free(order), free(words), free(direct), free(swaps.widths), free(all.widths);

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
    sc_prefixes words = {high, low, COUNT, half, half, symbol_bits, 255};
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
    for (size_t rows = 1; rows < 200; rows += 7) {
        test_columns(rows), test_padded_rows(rows, 1 + rows % 5);
        test_splice(rows - 1, 1 + rows % 4), test_splice(10 * rows, rows);
    }
    test_padded_rows(5000, 1), test_padded_rows(5000, 2);
    for (unsigned bits = 1; bits <= 64; bits++) {
        test_digits(sc_low_mask(bits), 0, SIZE_MAX, UINT64_MAX);
        test_digits(sc_low_mask(bits), 0, 1100 * bits + 3, UINT64_MAX);
        test_digits(UINT64_C(1) << (bits - 1), 1, SIZE_MAX, 0);
        test_digits((random_word() >> 1 >> (64 - bits)) + 1, 1, SIZE_MAX, UINT64_MAX);
        test_digits(sc_low_mask(bits), 0, SIZE_MAX, 0);
        test_digits(sc_low_mask(bits - 1) / 2 * 2 + 1, 1, SIZE_MAX, UINT64_MAX);
        test_sort(random_below(3000), sc_low_mask(bits), bits % 2);
    }
    for (size_t n = 0; n < 100000; n = 3 * n + 1) {
        test_sort(n, UINT64_MAX, false), test_sort(n, UINT64_MAX, true), test_sort(n, 0, false);
        test_sort(n, UINT64_C(0xf00000000000ffff), false);
        for (uint64_t spare = 0; spare < UINT64_MAX / 32; spare = 32 * spare + 1)
            test_subset(n + spare, n, spare % 3 ? UINT64_MAX : n / 2);
        test_subset(UINT64_MAX, n, UINT64_MAX);
        test_table_sort(n, 64, UINT64_MAX), test_table_sort(n, 42, 0xffff);
        test_table_sort(n, 2, 3), test_table_sort(n, 64, 0);
    }
    test_neighbours(8, 1, 2), test_neighbours(12, 2, 4), test_neighbours(63, 3, 1);
    test_neighbours(12, 4, 3), test_neighbours(64, 8, 2);
    puts("packing: ok");
}
