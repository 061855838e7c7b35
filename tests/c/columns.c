/* The codes on many columns against their definition, on every path that this machine runs. */
#include <string.h>

#include "check.h"
#include "columns/checks.h"
#include "columns/condense.h"
#include "columns/erasures.h"
#include "columns/extension.h"
#include "columns/numbered.h"
#include "field/power_sums.h"

static sc_field field;

/* Exactly sized, so that the sanitizer sees any overrun. */
static uint64_t *random_words(size_t n, unsigned width) {
    uint64_t *words = sc_alloc(n, sizeof *words);
    for (size_t i = 0; i < n; i++)
        words[i] = (random_below(8) ? random_word() : -random_below(2)) & sc_low_mask(width);
    return words;
}

static uint64_t entry(const sc_table *table, size_t r, size_t c) {
    if (table->kind == SC_BY_COLUMN)
        return table->words[c * table->step + r];
    return sc_get_bits(table->words + r * table->step, table->start + c * field.m, field.m);
}

static void change(const sc_table *table, size_t r, size_t c, uint64_t by) {
    if (table->kind == SC_BY_COLUMN)
        table->words[c * table->step + r] ^= by;
    else
        sc_xor_bits(table->words + r * table->step, table->start + c * field.m, field.m, by);
}

static bool is_codeword(uint64_t *word, size_t rows, size_t checks) {
    uint64_t *sums = sc_alloc(checks, sizeof *sums);
    CHECK(!sc_power_sums_direct(&field, NULL, 0, word, rows, sums, checks));
    bool zero = !sc_trim(sums, checks);
    free(sums);
    return zero;
}

static sc_status restore(const sc_table *table, size_t checks, const uint64_t *points, size_t count,
                         size_t wanted, const sc_table *restored) {
    sc_eraser eraser;
    CHECK(!sc_eraser_init(&eraser, &field, table->rows, checks, points, count, wanted));
    sc_status status = sc_restore(&eraser, table, restored);
    sc_eraser_release(&eraser);
    return status;
}

static void test_code(size_t rows, size_t checks, size_t columns, bool packed) {
    size_t start = random_below(2) * random_below(70);
    size_t step = packed ? (start + columns * field.m + 63) / 64 : rows;
    size_t size = step * (packed ? rows : columns);
    sc_table table = {packed ? SC_PACKED : SC_BY_COLUMN,
                      random_words(size, packed ? 64 : field.m),
                      rows,
                      columns,
                      step,
                      start,
                      field.m,
                      NULL};
    sc_table sent = table, listed = table;
    sent.words = memcpy(sc_alloc(size, 8), table.words, 8 * size);
    listed.words = sc_alloc_zeroed(size, 8);
    uint64_t *word = sc_alloc(rows, 8), *points = sc_alloc(checks, 8);

    sc_encoder encoder;
    sc_encoder_init(&encoder, &field, rows, checks);
    CHECK(!sc_fill_checks(&encoder, &sent));
    for (size_t c = 0; c < columns; c++) {
        for (size_t r = 0; r < rows; r++)
            word[r] = entry(&sent, r, c);
        CHECK(is_codeword(word, rows, checks));
    }
    sc_extender extender;
    CHECK(!sc_extender_init(&extender, &field, rows, checks) && !sc_extend_rows(&extender, &table));
    sc_extender_release(&extender);
    CHECK(!memcmp(table.words, sent.words, 8 * size));
    for (size_t i = 0; i < checks; i++)
        points[i] = rows - checks + i, change(&table, points[i], random_below(columns), 1);
    CHECK(!restore(&table, checks, points, checks, checks, NULL));
    CHECK(!memcmp(table.words, sent.words, 8 * size));

    size_t count = random_below(2) ? checks : random_below(checks),
           wanted = random_below(count + 1);
    size_t intact = 0;
    for (size_t r = 0, i = 0; r < rows; r++) {
        if (random_below(rows - r) < count - i)
            points[i++] = r, change(&table, r, random_below(columns), 1);
        else
            intact = r;
    }
    CHECK(!restore(&table, checks, points, count, wanted, &listed));
    for (size_t i = 0; i < wanted * columns; i++)
        CHECK(entry(&listed, i / columns, i % columns) ==
              entry(&sent, points[i / columns], i % columns));
    CHECK(!restore(&table, checks, points, count, count, NULL));
    CHECK(!memcmp(table.words, sent.words, 8 * size));

    CHECK(!sc_mix_columns(&field, &table, 3, word) && is_codeword(word, rows, checks));
    change(&table, intact, columns - 1, 1);
    CHECK(!sc_mix_columns(&field, &table, 3, word) && !is_codeword(word, rows, checks));
    CHECK(count == checks || restore(&table, checks, points, count, count, NULL) == SC_FAILED);
    free(table.words), free(sent.words), free(listed.words), free(word), free(points);
}

static void test_shorten(size_t rows, size_t checks) {
    size_t size = (size_t)SC_WRAP << sc_levels_for(checks);
    size_t middle = rows > SC_WRAP_ALIGNMENT ? SC_WRAP_ALIGNMENT : 0;
    uint64_t *column = random_words(rows, field.m), *parts = sc_alloc(2 * size, 8);
    CHECK(!sc_shorten(&field, column, 0, middle, checks, parts));
    CHECK(!sc_shorten(&field, column + middle, middle, rows, checks, parts + size));
    sc_add(parts, column, size), sc_add(parts + size, column, size);
    CHECK(is_codeword(column, rows, checks));
    free(column), free(parts);
}

static void test_numbered(sc_numbering shape, size_t count) {
    size_t words = sc_row_words(shape), whole = count * shape.body_bits / 8;
    size_t size = random_below(2) ? whole : random_below(whole + 1), middle = count / 16 * 8;
    uint8_t mark = size < whole ? 0x80 : 0, *message = sc_alloc(size, 1), *back = sc_alloc(size, 1);
    for (size_t i = 0; i < size; i++)
        message[i] = (uint8_t)random_word();
    uint64_t *rows = random_words(count * words, 64), *restored = sc_alloc(count * words, 8);
    CHECK(!sc_number_rows(shape, message, size, mark, 0, count, rows));

    uint32_t *source = sc_alloc(count, sizeof *source);
    size_t length = 0, missing = 0, missing_before = 0;
    for (size_t r = 0; r < count; r++) {
        CHECK(sc_get_bits(rows + r * words, 0, shape.address_bits) == r);
        for (size_t i = 0; shape.address_bits + i < 64 * words; i++) {
            size_t at = r * shape.body_bits + i;
            unsigned byte = at / 8 < size ? message[at / 8] : at / 8 == size ? mark : 0;
            unsigned bit = i < shape.body_bits && byte >> (7 - at % 8) & 1;
            CHECK(sc_get_bits(rows + r * words, shape.address_bits + i, 1) == bit);
            length = bit ? at + 1 : length;
        }
        source[r] = random_below(3) ? (uint32_t)r : SC_MISSING_ROW;
        if (source[r] == SC_MISSING_ROW) {
            memcpy(restored + missing++ * words, rows + r * words, 8 * words);
            memset(rows + r * words, 0xff, 8 * words);
            missing_before += r < middle;
        }
    }
    sc_ordered_rows ordered = {rows, restored + missing * words, source};
    CHECK(sc_trimmed_bits(shape, ordered, count, 0) == length);
    CHECK(sc_trimmed_bits(shape, ordered, count, 8 * whole) == 8 * whole);
    ordered.restored = restored + missing_before * words;
    CHECK(!sc_join_bodies(shape, ordered, middle, count, back, size));
    ordered.restored = restored;
    CHECK(!sc_join_bodies(shape, ordered, 0, middle, back, size));
    CHECK(!memcmp(message, back, size));
    free(message), free(back), free(rows), free(restored), free(source);
}

int main(void) {
    for (sc_path path = 0; path < SC_PATH_COUNT; path++) {
        if (!sc_path_usable(path))
            continue;
        sc_field_init(&field, 5, path);
        for (size_t rows = 2; rows <= 32; rows++)
            for (size_t checks = 1; checks < rows; checks++)
                test_code(rows, checks, 2, checks % 2);
        for (unsigned m = 7; m <= 64; m++) {
            sc_field_init(&field, m, path);
            size_t rows = 2 + random_below(100);
            test_code(rows, 1 + random_below(rows - 1), 1 + random_below(9), m % 2);
        }
        /* Several strips, several leaves, and twiddles both short and long. */
        for (unsigned m = 63; m <= 64; m++) {
            sc_field_init(&field, m, path);
            test_code(70, 5, 135, true);
            test_code(90, 43, 70, m % 2);
            test_code(700, 9, 17, !(m % 2));
            test_code(300, 230, 67, true);
            test_code(2300, 1100, 1, true);
            test_shorten(300, 1);
            test_shorten(SC_WRAP_ALIGNMENT + 77, m % 2 ? 8 : 300);
        }
        printf("columns, %s: ok\n", sc_path_name(path));
    }
    for (size_t body_bits = 1; body_bits < 700; body_bits += 1 + body_bits / 70) {
        unsigned address_bits = 1 + (unsigned)random_below(32);
        size_t most = sc_min((size_t)1 << address_bits, 40);
        test_numbered((sc_numbering){address_bits, body_bits}, 1 + random_below(most));
    }
}
