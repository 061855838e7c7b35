#include <string.h>

#include "block/bch.h"
#include "block/magnitude.h"
#include "block/radix.h"
#include "block/spelling.h"
#include "check.h"

/* Buffers have their exact sizes, so that the sanitizer sees any overrun. */
enum { ROWS = 12 };

static uint64_t *random_rows(size_t bits) {
    const size_t words = (bits + 63) / 64;
    uint64_t *rows = sc_alloc(ROWS * words, sizeof *rows);
    for (size_t i = 0; i < ROWS * words; i++)
        rows[i] = random_word() << (i % words == words - 1 ? 64 * words - bits : 0);
    return rows;
}

static void test_radix(unsigned q, size_t length) {
    size_t bits = 0;
    for (double size = 1, left = (double)length; left; left--)
        for (size *= q; size >= 2; size /= 2)
            bits++;
    const size_t words = (bits + 63) / 64;
    sc_radix *plan = sc_radix_new(&(sc_radix_run){q, length}, 1, bits);
    uint64_t *rows = random_rows(bits), *back = random_rows(bits);
    uint8_t *digits = sc_alloc(ROWS, length), ok[ROWS];
    CHECK(plan && sc_radix_split(plan, rows, ROWS, digits) == SC_OK);
    for (size_t row = 0; row < ROWS; row++) { /* the same number modulo 2^64, at least */
        const unsigned width = (unsigned)sc_min(bits, 64);
        uint64_t value = 0;
        for (size_t i = 0; i < length; i++)
            value = value * q + digits[row * length + i];
        CHECK(value == sc_get_bits(rows + row * words, bits - width, width));
    }
    CHECK(sc_radix_join(plan, digits, ROWS, back, ok) == SC_OK);
    CHECK(!memchr(ok, 0, ROWS) && !memcmp(rows, back, ROWS * words * 8));
    memset(digits, 255, ROWS * length);
    CHECK(sc_radix_join(plan, digits, ROWS, back, ok) == SC_OK && ok[0] == (q == 256));
    sc_radix_free(plan), free(rows), free(back), free(digits);
}

static void test_spelling(unsigned q, size_t n) {
    sc_spelling plan;
    CHECK(sc_spelling_init(&plan, n, q) == SC_OK);
    const size_t bits = plan.tail_bits, stride = (bits + 63) / 64 * 64;
    const sc_bit_rows tails = {random_rows(bits), 0, stride};
    const sc_bit_rows back = {sc_alloc_zeroed(ROWS, stride / 8), 0, stride};
    const size_t row_words = (5 + plan.word_bits + 63) / 64;
    const sc_bit_rows words = {sc_alloc_zeroed(ROWS * row_words, 8), 5, 64 * row_words};
    uint64_t heads[ROWS], found[ROWS];
    for (size_t row = 0; row < ROWS; row++)
        heads[row] = row ? random_word() % plan.head_radix : plan.head_radix - 1;
    CHECK(sc_spell(&plan, heads, tails, ROWS, words) == SC_OK);
    for (size_t i = 0; i < ROWS * n; i++)
        CHECK(sc_get_bits(words.words, 5 + i / n * words.stride + i % n * plan.symbol_bits,
                          plan.symbol_bits) < q);
    CHECK(sc_read_spelling(&plan, words, ROWS, found, back) == SC_OK);
    CHECK(!memcmp(heads, found, sizeof heads) &&
          !memcmp(tails.words, back.words, ROWS * stride / 8));
    sc_spelling_free(&plan), free(tails.words), free(back.words), free(words.words);
}

static void test_bch(sc_bch_shape shape, unsigned m, uint32_t modulus) {
    const size_t n = shape.n, eps = shape.eps, planes = shape.symbol_bits;
    sc_bch code;
    CHECK(sc_bch_init(&code, shape, m, modulus) == SC_OK);
    const size_t bits = (n - code.checks) * planes, words = code.row_words;
    uint64_t *messages = random_rows(bits), *decoded = random_rows(bits);
    uint64_t *rows = random_rows(n * planes), *errors = random_rows(n * planes);
    uint64_t *syndromes = random_rows(code.checks * planes);
    uint8_t ok[ROWS];

    /* Most syndromes belong to no light row, which takes the decoder down its other branches. */
    CHECK(sc_bch_errors(&code, syndromes, ROWS, errors, ok) == SC_OK);

    CHECK(sc_bch_encode(&code, messages, ROWS, rows) == SC_OK);
    for (size_t i = 0; i < ROWS * eps; i++)
        sc_xor_bits(rows + i / eps * words, random_below(n) * planes, (unsigned)planes,
                    1 + random_below((1u << planes) - 1));
    CHECK(sc_bch_decode(&code, rows, ROWS, decoded, ok) == SC_OK);
    CHECK(!memchr(ok, 0, ROWS) && !memcmp(messages, decoded, ROWS * code.message_words * 8));

    CHECK(sc_bch_syndromes(&code, rows, ROWS, syndromes) == SC_OK);
    CHECK(sc_bch_errors(&code, syndromes, ROWS, errors, ok) == SC_OK && !memchr(ok, 0, ROWS));
    for (size_t i = 0; i < ROWS * words; i++)
        errors[i] ^= rows[i];
    CHECK(sc_bch_encode(&code, messages, ROWS, rows) == SC_OK);
    CHECK(!memcmp(rows, errors, ROWS * words * 8));
    sc_bch_free(&code), free(messages), free(decoded), free(rows), free(errors), free(syndromes);
}

static void test_magnitude(sc_magnitude_shape shape, unsigned p, unsigned m, uint32_t modulus) {
    sc_magnitude code;
    CHECK(sc_magnitude_init(&code, shape, p, m, modulus) == SC_OK);
    const size_t n = shape.n;
    uint8_t *digits = sc_alloc(ROWS, n), *words = sc_alloc(ROWS, n), ok[ROWS];
    int16_t *received = sc_alloc(ROWS * n, sizeof *received);
    int64_t offsets[ROWS + 1];
    for (size_t row = 0; row <= ROWS; row++)
        offsets[row] = (int64_t)(row * n);

    for (size_t i = 0; i < ROWS * n; i++)
        received[i] = (int16_t)(i < n ? random_word() : random_below(shape.q));
    CHECK(sc_magnitude_decode(&code, received, offsets, ROWS, words, ok) == SC_OK && !ok[0]);

    for (size_t i = 0; i < ROWS * n; i++)
        words[i] = digits[i] =
            (uint8_t)random_below(i % n < n - code.checks ? shape.q : shape.q / p);
    CHECK(sc_magnitude_encode(&code, words, ROWS) == SC_OK);
    for (size_t i = 0; i < ROWS * n; i++)
        received[i] = words[i];
    for (size_t i = 0; i < ROWS * shape.eps; i++) {
        const size_t at = i / shape.eps * n + random_below(n);
        received[at] =
            (int16_t)(words[at] + random_below(shape.k_plus + shape.k_minus + 1) - shape.k_minus);
    }
    CHECK(sc_magnitude_decode(&code, received, offsets, ROWS, words, ok) == SC_OK);
    CHECK(!memchr(ok, 0, ROWS) && !memcmp(words, digits, ROWS * n));
    sc_magnitude_free(&code), free(digits), free(words), free(received);
}

int main(void) {
    for (unsigned q = 2; q <= 256; q++)
        for (size_t length = 1; length < 500; length += length / 2 + 1)
            test_radix(q, length), test_spelling(q, length);

    for (size_t planes = 1; planes <= 8; planes++) {
        test_bch((sc_bch_shape){1, 1, planes, 1, 1, 1}, 1, 0x3);
        for (size_t eps = 0; eps <= 9; eps++) {
            test_bch((sc_bch_shape){15, eps, planes, 1, 1, 1}, 4, 0x13);
            test_bch((sc_bch_shape){64, eps, planes, 1, 1, 1}, 7, 0x83);
            test_bch((sc_bch_shape){192, eps, planes, 1, 1, 1}, 8, 0x11d);
        }
    }
    test_bch((sc_bch_shape){4096, 40, 2, 1, 1, 1}, 13, 0x201b);
    test_bch((sc_bch_shape){65535, 6, 1, 1, 1, 1}, 16, 0x1002d);
    for (size_t bits = 2; bits <= 8; bits *= 2) {
        test_bch((sc_bch_shape){255 / ((1u << bits) - 1), 1, bits, bits, 1, (1u << bits) - 1}, 8,
                 0x11d);
        for (size_t eps = 0; eps <= 20; eps++)
            test_bch((sc_bch_shape){200, eps, bits, bits, eps % 2, 1}, 8, 0x11d);
    }
    test_bch((sc_bch_shape){100000, 5, 2, 2, 1, 1}, 18, 0x40027);

    for (size_t eps = 0; eps <= 6; eps++) {
        test_magnitude((sc_magnitude_shape){200, eps, 1, 5, 1, 0}, 2, 8, 0x11d);
        for (size_t first = 0; first <= 1; first++) {
            test_magnitude((sc_magnitude_shape){100, eps, first, 6, 1, 1}, 3, 5, 250);
            test_magnitude((sc_magnitude_shape){700, eps, first, 4, 0, 2}, 3, 6, 734);
            test_magnitude((sc_magnitude_shape){24, eps, first, 256, 3, 0}, 5, 2, 32);
            test_magnitude((sc_magnitude_shape){6, eps, first, 15, 3, 3}, 7, 1, 9);
        }
    }
    return 0;
}
