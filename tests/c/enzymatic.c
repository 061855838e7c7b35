#include <string.h>

#include "check.h"
#include "enzymatic/digits.h"
#include "enzymatic/erasures.h"
#include "enzymatic/runs.h"
#include "enzymatic/trits.h"

static sc_trits element(const sc_ternary_table *table, size_t row, size_t column) {
    uint64_t number = 0;
    for (unsigned j = table->m; j--;)
        number = 3 * number + table->trits[row * table->stride + column * table->m + j];
    return sc_trits_of(number);
}

/* The definition of the code, term by term. */
static void check_is_codeword(const sc_ternary_table *table, size_t s) {
    const sc_trit_field field = sc_trit_field_of(table->m, table->modulus);
    for (size_t column = 0; column < table->columns; column++) {
        sc_trits *sums = sc_alloc_zeroed(s, sizeof *sums);
        for (size_t row = 0; row < table->rows; row++) {
            sc_trits term = element(table, row, column);
            for (size_t j = 0; j < s; j++) {
                sums[j] = sc_trits_add(sums[j], term);
                term = sc_trits_multiply(&field, term, sc_trits_of(row));
            }
        }
        for (size_t j = 0; j < s; j++)
            CHECK(!sums[j].plus && !sums[j].minus);
        free(sums);
    }
}

static void test_fill(unsigned m, uint64_t modulus, size_t rows, size_t columns, size_t s) {
    const size_t stride = columns * m;
    sc_ternary_table table = {sc_alloc(rows, stride), rows, stride, columns, m, modulus};
    uint8_t *before = sc_alloc(rows, stride);
    uint64_t *erased = sc_alloc(s, sizeof *erased);
    for (size_t i = 0; i < rows * stride; i++)
        before[i] = table.trits[i] = (uint8_t)random_below(3);
    for (size_t row = 0, k = 0; k < s; row++)
        if (random_below(rows - row) < s - k)
            erased[k++] = row;
    CHECK(sc_ternary_fill(&table, erased, s) == SC_OK);
    check_is_codeword(&table, s);
    for (size_t k = 0; k < s; k++)
        memcpy(before + erased[k] * stride, table.trits + erased[k] * stride, stride);
    CHECK(!memcmp(before, table.trits, rows * stride));
    free(table.trits), free(before), free(erased);
}

static void test_digits(uint64_t digit) {
    uint8_t trits[SC_DIGIT_TRITS];
    uint64_t joined;
    CHECK(!sc_split_digits(&digit, 1, trits) && !sc_join_trits(trits, 1, &joined));
    CHECK(joined == digit);
    for (size_t j = SC_DIGIT_TRITS; j--; digit /= 3)
        CHECK(trits[j] == digit % 3);
}

static void test_runs(sc_run_shape shape, unsigned q) {
    enum { MOST = 50 };
    uint8_t symbols[MOST], turns[MOST], turns_read[MOST], possible;
    int16_t symbols_read[MOST];
    int64_t start = 0, length = 0;
    for (size_t i = 0; i < shape.runs; i++) {
        symbols[i] = (uint8_t)random_below(q), length += symbols[i] + shape.shortest;
        turns[i] = (uint8_t)(shape.bits == 2 ? random_below(3) : 0);
    }
    const size_t words = ((size_t)length * shape.bits + 63) / 64;
    uint64_t *packed = sc_alloc(words, 8), *expected = sc_alloc_zeroed(words, 8);
    for (size_t i = 0, at = 0, letter = 0; i < shape.runs; i++) {
        letter = (letter + turns[i] + 1) % (1u << shape.bits);
        for (unsigned n = symbols[i] + shape.shortest; n--; at += shape.bits)
            sc_xor_bits(expected, at, shape.bits, letter);
    }
    CHECK(!sc_spell_runs(shape, symbols, turns, 1, packed) && !memcmp(packed, expected, 8 * words));
    for (size_t runs = sc_max(shape.runs - 1, 1); runs <= shape.runs + 1; runs++) {
        const sc_run_shape asked = {runs, shape.shortest, shape.bits};
        CHECK(
            !sc_read_runs(asked, packed, &start, &length, 1, symbols_read, turns_read, &possible));
        CHECK(possible == (runs == shape.runs));
        for (size_t i = 0; possible && i < runs; i++)
            CHECK(symbols_read[i] == symbols[i] && (shape.bits == 1 || turns_read[i] == turns[i]));
    }
    free(packed), free(expected);
}

int main(void) {
    const uint64_t digits = UINT64_C(12157665459056928801); /* 3^40 */
    for (unsigned i = 0; i < 2000; i++) {
        test_digits(i < 2 ? i * (digits - 1) : random_below(digits));
        test_runs((sc_run_shape){1 + random_below(49), 1 + i % 3, 1 + i % 2},
                  1u << random_below(9));
    }
    test_fill(1, 4, 3, 70, 2); /* x + 1 */
    for (size_t rows = 2; rows <= 27; rows++)
        for (size_t s = 1; s < rows; s++)
            test_fill(3, 34, rows, 2, s); /* x^3 + 2x + 1 */
    test_fill(4, 86, 81, 17, 30);         /* x^4 + x + 2, which fills whole words */
    test_fill(13, 1594330, 2500, 5, 9);   /* x^13 + 2x + 1 */
    test_fill(13, 1594330, 2500, 1, 8);
    test_fill(13, 1594330, 2300, 1, 730);
    return 0;
}
