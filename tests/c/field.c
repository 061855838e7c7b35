/* Every field kernel against its definition, on every path that this machine runs. */
#include <string.h>

#include "check.h"
#include "field/cpu.h"
#include "field/fft.h"
#include "field/locator.h"
#include "field/reed_solomon.h"
#include "field/roots.h"

enum { MAX = 4096 };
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
    CHECK(sc_power_sums(&field, a, 0, b, n, sums, 11) == SC_OK);
    for (size_t j = 0; j < 11; j++) {
        for (size_t i = 0; i < n; i++)
            sums[j] ^= b[i], b[i] = slow_product(b[i], a[i]);
        CHECK(!sums[j]);
    }
}

static void test_fft(unsigned k) {
    uint64_t monomial[MAX], data[MAX];
    size_t size = (size_t)1 << k;
    uint64_t base = (element() & 0xffffffff) >> k << k;
    for (size_t i = 0; i < size; i++)
        data[i] = monomial[i] = element();
    CHECK(!sc_change_basis(&field, false, data, k) && !sc_fft(&field, false, data, k, k, base));
    for (size_t trial = 0; trial < 8; trial++) {
        uint64_t at = random_below(size), value = 0;
        for (size_t i = size; i--;)
            value = sc_product(&field, value, base + at) ^ monomial[i];
        CHECK(data[at] == value);
    }
    CHECK(!sc_fft(&field, true, data, k, k, base) && !sc_change_basis(&field, true, data, k));
    CHECK(!memcmp(data, monomial, size * 8));
}

static void test_locate(size_t degree, size_t count, unsigned domain) {
    uint64_t points[MAX], values[MAX], sums[MAX], locator[MAX], other[MAX], roots[MAX];
    size_t found;
    choose_points(points, degree, domain);
    for (size_t i = 0; i < degree; i++)
        values[i] = element() | 1;
    CHECK(!sc_power_sums(&field, points, 0, values, degree, sums, count));
    CHECK(!sc_locator(&field, sums, count, count, locator, &found) && found == degree);
    CHECK(!sc_locator(&field, sums, count, 0, other, &found) && found == degree);
    CHECK(!memcmp(locator, other, (degree + 1) * 8));
    if (degree < 100)
        CHECK(!sc_roots_by_traces(&field, locator, degree, roots) &&
              !memcmp(roots, points, degree * 8));
    if (domain <= 12)
        CHECK(!sc_roots_by_scan(&field, locator, degree, domain, roots) &&
              !memcmp(roots, points, degree * 8));
}

static void test_repeated_root(void) {
    uint64_t a = element(), square[3] = {slow_product(a, a), 0, 1}, roots[2];
    CHECK(sc_roots_by_traces(&field, square, 2, roots) == SC_FAILED);
}

/* Half the wrong points are declared; the residual must give the rest, and then the values. */
static void test_reed_solomon(size_t checks, unsigned domain, bool fft) {
    static uint64_t points[MAX], values[MAX], known[MAX], syndrome[MAX], locator[2 * MAX];
    static uint64_t weights[MAX], solved[MAX], residual[MAX], located[MAX];
    sc_rs code = {&field, checks, domain, fft};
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

int main(void) {
    for (sc_path path = 0; path < SC_PATH_COUNT; path++) {
        if (!sc_path_usable(path))
            continue;
        for (unsigned m = 2; m <= 64; m++) {
            sc_field_init(&field, m, path);
            unsigned small = (unsigned)sc_min(m, 11);
            size_t few = sc_min((size_t)1 << (small - 1), 40);
            test_arithmetic(m % 20);
            test_arithmetic(m % 16 ? 37 : 1100);
            test_fft((unsigned)sc_min(m, m % 13));
            test_locate(few / 2, few, small);
            test_locate(few / 4, few, m);
            test_repeated_root();
            test_reed_solomon(1 + random_below(few), m, false);
            test_reed_solomon(1 + random_below(few), small, true);
            test_reed_solomon(few, small, true);
        }
        for (unsigned m = 9; m <= 12; m += 3) {
            sc_field_init(&field, m, path);
            test_locate(330, 700, m);
            test_reed_solomon((size_t)1 << (m - 1), m, true);
        }
        printf("field, %s: ok\n", sc_path_name(path));
    }
}
