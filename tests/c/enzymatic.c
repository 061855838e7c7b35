#include <string.h>

#include "check.h"
#include "enzymatic/erasures.h"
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

int main(void) {
    test_fill(1, 4, 3, 70, 2); /* x + 1 */
    for (size_t rows = 2; rows <= 27; rows++)
        for (size_t s = 1; s < rows; s++)
            test_fill(3, 34, rows, 2, s); /* x^3 + 2x + 1 */
    test_fill(4, 86, 81, 17, 30);         /* x^4 + x + 2, which fills whole words */
    test_fill(13, 1594330, 2500, 5, 9);   /* x^13 + 2x + 1 */
    return 0;
}
