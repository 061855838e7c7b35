/* Every field kernel against its definition, on every path that this machine runs. */
#include <string.h>

#include "check.h"
#include "field/affine_roots.h"
#include "field/fft.h"
#include "field/graeffe.h"
#include "field/locator.h"
#include "field/polynomial.h"
#include "field/power_sums.h"
#include "field/product_tree.h"
#include "field/reed_solomon.h"
#include "field/roots.h"

enum { MAX = 8192 };
static sc_field field;

static uint64_t slow_product(uint64_t a, uint64_t b) {
    uint64_t result = 0;
    for (; b; b >>= 1) {
        result ^= b & 1 ? a : 0;
        a = (a << 1 & sc_low_mask(field.m)) ^ (a >> (field.m - 1) ? field.tail : 0);
    }
    return result;
}

static uint64_t element(void) {
    return (random_below(8) ? random_word() : -random_below(2)) & sc_low_mask(field.m);
}

/* n ascending points below 2^domain, with zero among them half the time. */
static void choose_points(uint64_t *points, size_t n, unsigned domain) {
    uint64_t stride = domain == 64 ? UINT64_MAX / (n + 1) : (UINT64_C(1) << domain) / sc_max(n, 1);
    for (size_t i = 0; i < n; i++)
        points[i] = i * stride + (i || random_below(2) ? random_below(stride) : 0);
}

static void test_arithmetic(size_t n) {
    uint64_t a[MAX], b[MAX], out[MAX], sums[11], c = element(), dot = 0;
    for (size_t i = 0; i < n; i++)
        a[i] = element(), b[i] = element(), dot ^= slow_product(a[i], b[i]);
    CHECK(field.kernels->dot(&field, a, b, n) == dot);
    field.kernels->multiply(&field, a, b, c, out, n);
    for (size_t i = 0; i < n; i++)
        CHECK(out[i] == (slow_product(a[i], b[i]) ^ c));
    memcpy(out, b, n * 8);
    field.kernels->add_scaled(&field, c, a, out, n);
    field.kernels->scale(&field, c, out, n);
    for (size_t i = 0; i < n; i++)
        CHECK(out[i] == slow_product(b[i] ^ slow_product(a[i], c), c));
    memcpy(out, a, n * 8);
    CHECK(sc_invert_all(&field, out, n) == SC_OK);
    for (size_t i = 0; i < n; i++)
        CHECK(a[i] ? slow_product(a[i], out[i]) == 1 : !out[i]);
    field.kernels->cross(&field, a, b, b, b, out, n);
    for (size_t i = 0; i < n; i++)
        CHECK(out[i] == slow_product(a[i] ^ b[i], b[i]));
    CHECK(sc_power_sums_direct(&field, a, 0, b, n, sums, 11) == SC_OK);
    for (size_t j = 0; j < 11; j++) {
        for (size_t i = 0; i < n; i++)
            sums[j] ^= b[i], b[i] = slow_product(b[i], a[i]);
        CHECK(!sums[j]);
    }
}

static uint64_t horner(const uint64_t *f, size_t size, uint64_t x) {
    uint64_t value = 0;
    while (size--)
        value = sc_product(&field, value, x) ^ f[size];
    return value;
}

static void fill(uint64_t *x, size_t n) {
    for (size_t i = 0; i < n; i++)
        x[i] = element();
}

static void test_fft(unsigned k) {
    uint64_t monomial[MAX], data[MAX], base = element() >> k << k;
    size_t size = SC_SIZE(k);
    fill(monomial, size);
    memcpy(data, monomial, size * 8);
    CHECK(!sc_change_basis(&field, false, data, k) && !sc_fft(&field, false, data, k, k, base));
    for (size_t trial = 0; trial < 4; trial++) {
        uint64_t at = random_below(size);
        CHECK(data[at] == horner(monomial, size, base + at));
    }
    CHECK(!sc_fft(&field, true, data, k, k, base) && !sc_change_basis(&field, true, data, k));
    CHECK(!memcmp(data, monomial, size * 8));
}

static void test_evaluate(unsigned k, size_t n, unsigned domain) {
    uint64_t monomial[MAX], novel[MAX], points[MAX], values[MAX];
    fill(monomial, SC_SIZE(k));
    memcpy(novel, monomial, SC_SIZE(k) * 8);
    choose_points(points, n, domain);
    points[n - 1] = sc_low_mask(domain);
    CHECK(!sc_change_basis(&field, false, novel, k));
    CHECK(!sc_novel_evaluate(&field, novel, k, points, n, values));
    for (size_t i = 0; i < n; i += 1 + n / 64)
        CHECK(values[n - 1 - i] == horner(monomial, SC_SIZE(k), points[n - 1 - i]));
}

/* Points repeat, and some lie among the first 2^k. */
static void test_sparse_syndrome(unsigned k, size_t n) {
    uint64_t points[MAX], values[MAX], sums[MAX], syndrome[MAX], kept[MAX];
    size_t size = SC_SIZE(k);
    fill(points, n), fill(values, n);
    for (size_t i = 0; i < n && n % 2; i += 5)
        points[i] = random_below(size);
    for (size_t i = 0; i < n && n % 2 == 0 && k < field.m; i++)
        points[i] |= size;
    CHECK(!sc_power_sums_direct(&field, points, 0, values, n, sums, size));
    CHECK(!sc_syndrome_sparse(&field, points, values, n, k, syndrome));
    memcpy(kept, syndrome, size * 8);
    CHECK(!sc_convert_syndrome(&field, true, syndrome, k));
    for (size_t j = 0; j < size; j++)
        CHECK(syndrome[size - 1 - j] == sums[j]);
    CHECK(!sc_convert_syndrome(&field, false, syndrome, k) && !memcmp(kept, syndrome, size * 8));
}

/* Runs of zeros, and a stretch that follows a short recurrence, make the length jump. */
static void test_recurrence(size_t count) {
    uint64_t sequence[MAX], by_steps[MAX], by_halves[MAX];
    size_t length, other, from = random_below(count + 1), to = random_below(count + 1);
    fill(sequence, count);
    bool zeros = random_below(2);
    for (size_t i = from * random_below(2); i < to; i++)
        sequence[i] = zeros || i < 3 ? 0 : sequence[i - 1] ^ sequence[i - 3];
    CHECK(!sc_recurrence_by_steps(&field, sequence, count, count, by_steps, &length));
    CHECK(!sc_recurrence_by_halves(&field, sequence, count, length, by_halves, &other));
    CHECK(length == other && !memcmp(by_steps, by_halves, (length + 1) * 8));
    CHECK(!length || sc_recurrence_by_halves(&field, sequence, count, length - 1, by_halves,
                                             &other) == SC_FAILED);
}

static void test_quotient(size_t size, size_t degree) {
    uint64_t quotient[MAX], divisor[MAX], product[MAX], x = element();
    fill(quotient, size), fill(divisor, degree);
    divisor[degree] = 1;
    CHECK(!sc_polynomial_product(&field, quotient, size, divisor, degree + 1, product));
    CHECK(horner(product, size + degree, x) ==
          slow_product(horner(quotient, size, x), horner(divisor, degree + 1, x)));
    CHECK(!sc_polynomial_quotient(&field, product + degree, size, divisor, degree));
    CHECK(!memcmp(product + degree, quotient, size * 8));
}

/* A c for which x² + x + c has no root: one of trace 1. */
static uint64_t irreducible_constant(void) {
    for (;;) {
        uint64_t c = element(), trace = 0;
        for (unsigned i = 0; i < field.m; i++)
            trace = sc_product(&field, trace, trace) ^ c;
        if (trace)
            return c;
    }
}

/* n roots, each up to `repeats` times, and `quadratics` factors without one. */
static void test_roots(size_t n, unsigned domain, size_t repeats, size_t quadratics) {
    uint64_t points[MAX], f[MAX], next[MAX], roots[MAX];
    size_t degree = 0, found;
    f[0] = 1;
    choose_points(points, n, domain);
    for (size_t i = 0; i < n + quadratics; i++) {
        uint64_t factor[3] = {i < n ? points[i] : irreducible_constant(), 1, 1};
        for (size_t times = 1 + random_below(repeats), more = i < n ? 1 : 2; times--;) {
            CHECK(!sc_polynomial_product(&field, f, degree + 1, factor, more + 1, next));
            memcpy(f, next, ((degree += more) + 1) * 8);
        }
    }
    CHECK(!sc_roots(&field, f, degree, field.m, roots, &found));
    CHECK(found == n && !memcmp(roots, points, n * 8));
    while (n && points[n - 1] > sc_low_mask(domain - 1))
        n--;
    if (sc_ceil_log2(degree) + SC_SPARE_BITS <= field.m) {
        CHECK(!sc_roots_by_rounds(&field, f, degree, domain - 1, roots, &found));
        CHECK(found == n && !memcmp(roots, points, n * 8));
    }
    if (domain <= 11) {
        CHECK(!sc_roots_by_scan(&field, f, degree, domain - 1, roots, &found));
        CHECK(found == n && !memcmp(roots, points, n * 8));
    }
}

/* Half the wrong points are declared; the residual must give the rest, and then the values. */
static void test_reed_solomon(size_t checks, unsigned domain, bool fft) {
    static uint64_t points[MAX], values[MAX], known[MAX], syndrome[MAX], locator[2 * MAX];
    static uint64_t weights[MAX], solved[MAX], residual[MAX], located[MAX];
    sc_rs code = {&field, checks, fft};
    size_t errors = random_below(checks / 2 + 1), n = checks - errors, count = 0, found = 0;
    choose_points(points, n, domain);
    for (size_t i = 0; i < n; i++) {
        values[i] = element() | (i < errors);
        if (i >= errors)
            known[count++] = points[i];
    }
    CHECK(!sc_rs_syndrome(&code, points, 0, values, n, syndrome));
    sc_erasures erased = {known, count, locator, weights};
    CHECK(!sc_rs_prepare(&code, &erased));
    CHECK(sc_rs_solve(&code, &erased, syndrome, solved, residual) == (errors ? SC_FAILED : SC_OK));
    CHECK(!errors || !sc_locate(&field, residual, checks - count, domain, located, &found));
    CHECK(found == errors && !memcmp(located, points, errors * 8));
    erased.points = points, erased.count = n;
    CHECK(!sc_rs_prepare(&code, &erased) &&
          !sc_rs_solve(&code, &erased, syndrome, solved, residual));
    CHECK(!memcmp(solved, values, n * 8));
}

static void test_every_width(sc_path path) {
    for (unsigned m = 2; m <= 64; m++) {
        sc_field_init(&field, m, path);
        unsigned small = (unsigned)sc_min(m, 9), k = (unsigned)sc_min(m, m % 6);
        size_t few = sc_min((size_t)1 << (small - 1), 24);
        test_arithmetic(m % 20);
        test_arithmetic(m % 32 ? 37 : 1100);
        test_fft((unsigned)sc_min(m, m % 12));
        test_evaluate(k, few, m);
        test_sparse_syndrome(k, random_below(150));
        test_recurrence(random_below(m % 8 == 2 ? 300 : 40));
        test_roots(sc_min(few, 1 + m % SC_AFFINE_DEGREE), m, 1, 0);
        test_roots(random_below(sc_min(few, 5)), small, 3, random_below(2));
        test_reed_solomon(1 + random_below(few), m, false);
        test_reed_solomon(1 + random_below(few), m % 2 ? small : m, true);
    }
}

/* Both sides of the sizes at which a kernel changes its way. */
static void test_sizes(unsigned m, sc_path path) {
    sc_field_init(&field, m, path);
    for (size_t more = 0; more < 3; more++) {
        test_sparse_syndrome(5, 32 * field.kernels->lanes - 1 + more);
        test_recurrence(127 + more);
        test_roots(SC_AFFINE_DEGREE - 1 + more, m, 1, 0);
        test_roots(31 + more, more ? m : 5, 1, 0);
    }
    test_recurrence(257);
    test_roots(12, m, 5, 3);
    test_evaluate(9, 300, m);
    test_reed_solomon(130, m, true);
}

/* What is written above the vector operations, and is long, runs on one path. */
static void test_long_words(sc_path path) {
    sc_field_init(&field, 12, path);
    test_reed_solomon(2048, 12, true);
    test_recurrence(4096), test_recurrence(4097);
    sc_field_init(&field, 29, path);
    test_sparse_syndrome(11, 700);
    test_quotient(2048, 300), test_quotient(2049, 256), test_quotient(2049, 257);
    test_quotient(4100, 3000);
    test_roots(1025, 29, 1, 2);
    test_roots(100, 29, 9, 30);
    test_evaluate(11, 1100, 29), test_evaluate(11, 1100, 14);
}

int main(void) {
    for (sc_path path = 0; path < SC_PATH_COUNT; path++) {
        if (!sc_path_usable(path))
            continue;
        test_every_width(path);
        test_sizes(20, path);
        test_sizes(64, path);
        if (path == SC_PCLMUL || path == SC_PMULL)
            test_long_words(path);
        printf("field, %s: ok\n", sc_path_name(path));
    }
}
