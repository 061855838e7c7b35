#include "symbols/symbols.h"

#include <string.h>

#include "check.h"

static void test_table(size_t length, unsigned bits) {
    enum { ROWS = 3 };
    size_t words = (length * bits + 63) / 64;
    uint8_t *symbols = sc_alloc(ROWS, length), *back = sc_alloc(ROWS, length);
    uint64_t *packed = sc_alloc(ROWS * words, 8);
    for (size_t i = 0; i < ROWS * length; i++)
        symbols[i] = (uint8_t)random_below(1u << bits);
    CHECK(sc_pack_table(symbols, ROWS, length, bits, packed) == SC_OK);
    for (size_t i = 0; i < ROWS * length; i++)
        CHECK(sc_get_bits(packed + i / length * words, i % length * bits, bits) == symbols[i]);
    CHECK(sc_unpack_table(packed, ROWS, length, bits, back) == SC_OK);
    CHECK(!memcmp(symbols, back, ROWS * length));
    free(symbols), free(back), free(packed);
}

static void test_words(unsigned q) {
    enum { ROWS = 4, TOTAL = 1500 };
    int64_t offsets[ROWS + 1] = {0, 700, 700, 707, TOTAL};
    int16_t symbols[TOTAL], back[TOTAL];
    uint64_t packed[TOTAL];
    uint8_t wide[ROWS];
    for (size_t i = 0; i < TOTAL; i++)
        symbols[i] = (int16_t)random_below(q);
    symbols[703] = q % 2 ? -1 : (int16_t)q;
    sc_find_wide(symbols, offsets, ROWS, q, wide);
    CHECK(!wide[0] && !wide[1] && wide[2] && !wide[3]);
    sc_pack_words(symbols, offsets, wide, ROWS, sc_ceil_log2(q), packed);
    sc_unpack_words(packed, offsets, wide, ROWS, sc_ceil_log2(q), back);
    CHECK(!memcmp(symbols, back, sizeof symbols));

    int64_t lengths[ROWS], starts[ROWS + 1] = {0};
    unsigned bits = sc_ceil_log2(q);
    for (size_t row = 0; row < ROWS; row++) {
        lengths[row] = offsets[row + 1] - offsets[row];
        starts[row + 1] = starts[row] + (lengths[row] * (wide[row] ? 16 : bits) + 63) / 64;
    }
    size_t size = (size_t)starts[ROWS], found;
    uint64_t *exact = memcpy(sc_alloc(size, 8), packed, 8 * size);
    int64_t start, firsts[2];
    CHECK(sc_find_runs(lengths, wide, ROWS, bits, lengths[3], 1, &start, firsts) == 1);
    CHECK(start == starts[3] && firsts[0] == 0 && firsts[1] == 1);
    sc_row_rules rules = {q, bits, 1000, INT16_MIN};
    CHECK(!sc_check_rows(exact, size, lengths, wide, ROWS, rules, &found));
    CHECK(sc_check_rows(exact, size - 1, lengths, wide, ROWS, rules, &found) && found == 3);
    for (size_t i = 0; q >> bits == 0 && i < 700; i += 13) {
        sc_xor_bits(exact, i * bits, bits, (uint64_t)symbols[i] ^ q);
        CHECK(sc_check_rows(exact, size, lengths, wide, ROWS, rules, &found) && found == 0);
        sc_xor_bits(exact, i * bits, bits, (uint64_t)symbols[i] ^ q);
    }
    free(exact);
}

int main(void) {
    for (unsigned bits = 1; bits <= 8; bits++)
        for (size_t length = 0; length < 140; length++)
            test_table(length, bits);
    for (unsigned q = 2; q <= 256; q++)
        test_words(q);
    puts("symbols: ok");
}
