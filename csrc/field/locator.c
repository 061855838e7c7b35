/* The state is two polynomials, C and B, in the usual reversed form. Step n looks at d, the
 * coefficient of x^n in C · S. B is kept shifted and scaled so that the same coefficient of B · S
 * is 1, and so C - d · B clears it. At first C = 1 and B = x, with B · S taken as 1 + x · S.
 *
 * Steps are linear in (C, B), and step n needs no coefficient past n. So a run of steps is a 2×2
 * matrix of polynomials, which is what lets the long case divide and conquer. */
#include "locator.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"

/* Leaves C in `locator`, reversed, and its length in *degree; SC_FAILED once that passes `limit`.
 * `backward` is the sums in reverse, which makes d a dot product. */
static sc_status step_by_step(const sc_field *field, const uint64_t *backward, size_t count,
                              size_t limit, uint64_t *c, size_t *degree) {
    uint64_t *memory = sc_alloc(2 * (limit + 1), sizeof *memory);
    if (!memory)
        return SC_NO_MEMORY;
    /* B = x^gap · scale · b. */
    uint64_t *b = memory, *spare = memory + limit + 1, scale = 1;
    size_t length = 0, b_size = 1, gap = 1;
    memset(c, 0, (limit + 1) * sizeof *c);
    c[0] = b[0] = 1;
    sc_status status = SC_OK;
    for (size_t n = 0; n < count && !status; n++, gap++) {
        uint64_t d = field->kernels->dot(field, c, backward + count - 1 - n, length + 1);
        bool grows = d && 2 * length <= n;
        if (grows && n + 1 - length > limit) {
            status = SC_FAILED;
            break;
        }
        if (grows)
            memcpy(spare, c, (length + 1) * sizeof *c);
        if (d)
            field->kernels->add_scaled(field, sc_product(field, d, scale), b, c + gap, b_size);
        if (grows) {
            uint64_t *old = b;
            b = spare, spare = old;
            b_size = length + 1, gap = 0, scale = sc_inverse(field, d);
            length = n + 1 - length;
        }
        if (n % 256 == 255 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    *degree = length;
    free(memory);
    return status;
}

/* out += a · b, in the monomial basis. */
static sc_status add_product(const sc_field *field, const uint64_t *a, size_t a_size,
                             const uint64_t *b, size_t b_size, uint64_t *out) {
    a_size = sc_trim(a, a_size), b_size = sc_trim(b, b_size);
    if (a_size < b_size)
        return add_product(field, b, b_size, a, a_size, out);
    if (b_size <= 128) {
        for (size_t i = 0; i < b_size; i++)
            field->kernels->add_scaled(field, b[i], a, out + i, a_size);
        return sc_should_stop() ? SC_INTERRUPTED : SC_OK;
    }
    unsigned k = sc_ceil_log2(a_size + b_size - 1);
    size_t size = (size_t)1 << k;
    /* Split if the field has too few points, or if one transform would be mostly padding. */
    if (k > sc_min(field->m, SC_FFT_BITS) || 8 * (a_size + b_size) < 5 * size) {
        size_t cut = b_size < size / 4 ? size / 2 + 1 - b_size : a_size / 2;
        cut = sc_min(cut, a_size - 1);
        sc_status status = add_product(field, a, cut, b, b_size, out);
        return status ? status : add_product(field, a + cut, a_size - cut, b, b_size, out + cut);
    }
    uint64_t *x = sc_alloc_zeroed(2 * size, sizeof *x);
    if (!x)
        return SC_NO_MEMORY;
    uint64_t *y = x + size;
    memcpy(x, a, a_size * sizeof *a);
    memcpy(y, b, b_size * sizeof *b);
    sc_status status;
    if (!(status = sc_change_basis(field, false, x, sc_ceil_log2(a_size))) &&
        !(status = sc_change_basis(field, false, y, sc_ceil_log2(b_size))) &&
        !(status = sc_fft(field, false, x, k, k, 0)) &&
        !(status = sc_fft(field, false, y, k, k, 0)) &&
        !(status = sc_multiply_all(field, x, y, x, size)) &&
        !(status = sc_fft(field, true, x, k, k, 0)) &&
        !(status = sc_change_basis(field, true, x, k)))
        sc_add(x, out, a_size + b_size - 1);
    free(x);
    return status;
}

/* The matrix for `steps` steps has four entries of steps + 1 coefficients: (C, B) becomes
 * (M0 · C + M1 · B, M2 · C + M3 · B). */
enum { LEAF_STEPS = 256 };

static void leaf_matrix(const sc_field *field, const uint64_t *const series[2], size_t steps,
                        size_t first, size_t *length, uint64_t *matrix) {
    /* A row is its two matrix entries, then what it makes of the series. */
    uint64_t rows[2][3][LEAF_STEPS + 1] = {0}, old[LEAF_STEPS + 1];
    rows[0][0][0] = rows[1][1][0] = 1;
    for (size_t row = 0; row < 2; row++)
        memcpy(rows[row][2], series[row], steps * sizeof *old);
    for (size_t i = 0; i < steps; i++) {
        uint64_t d = rows[0][2][i];
        bool grows = d && 2 * *length <= first + i;
        uint64_t scale = grows ? sc_inverse(field, d) : 1;
        for (size_t part = 0; part < 3; part++) {
            size_t from = part == 2 ? i : 0, size = part == 2 ? steps - i : i + 1;
            uint64_t *c = rows[0][part] + from, *b = rows[1][part] + from;
            memcpy(old, grows ? c : b, size * sizeof *old);
            if (d)
                field->kernels->add_scaled(field, d, b, c, size);
            if (grows)
                field->kernels->scale(field, scale, old, size);
            b[0] = 0;
            memcpy(b + 1, old, size * sizeof *old);
        }
        if (grows)
            *length = first + i + 1 - *length;
    }
    for (size_t entry = 0; entry < 4; entry++)
        memcpy(matrix + entry * (steps + 1), rows[entry / 2][entry % 2], (steps + 1) * sizeof *old);
}

/* `series` is C · S and B · S from coefficient `first` on. `matrix` comes zeroed. */
static sc_status run_matrix(const sc_field *field, const uint64_t *const series[2], size_t steps,
                            size_t first, size_t *length, uint64_t *matrix) {
    if (steps <= LEAF_STEPS) {
        leaf_matrix(field, series, steps, first, length, matrix);
        return SC_OK;
    }
    size_t early = steps / 2, late = steps - early, span = steps + early;
    uint64_t *before = sc_alloc_zeroed(4 * (steps + 2) + 2 * span, sizeof *before);
    if (!before)
        return SC_NO_MEMORY;
    uint64_t *after = before + 4 * (early + 1), *moved = after + 4 * (late + 1);
    sc_status status = run_matrix(field, series, early, first, length, before);
    for (size_t entry = 0; entry < 4 && !status; entry++)
        status = add_product(field, before + entry * (early + 1), early + 1, series[entry % 2],
                             steps, moved + entry / 2 * span);
    const uint64_t *const rest[2] = {moved + early, moved + span + early};
    if (!status)
        status = run_matrix(field, rest, late, first + early, length, after);
    for (size_t term = 0; term < 8 && !status; term++) {
        size_t row = term / 4, column = term / 2 % 2, via = term % 2;
        status = add_product(field, after + (2 * row + via) * (late + 1), late + 1,
                             before + (2 * via + column) * (early + 1), early + 1,
                             matrix + (2 * row + column) * (steps + 1));
    }
    free(before);
    return status;
}

static sc_status divide_and_conquer(const sc_field *field, const uint64_t *sums, size_t count,
                                    uint64_t *c, size_t *degree) {
    uint64_t *matrix = sc_alloc_zeroed(5 * (count + 1), sizeof *matrix);
    if (!matrix)
        return SC_NO_MEMORY;
    uint64_t *shifted = matrix + 4 * (count + 1);
    shifted[0] = 1;
    memcpy(shifted + 1, sums, count * sizeof *sums);
    *degree = 0;
    sc_status status =
        run_matrix(field, (const uint64_t *const[2]){sums, shifted}, count, 0, degree, matrix);
    if (!status && *degree > count / 2)
        status = SC_FAILED;
    if (!status) {
        memcpy(c, matrix, (*degree + 1) * sizeof *c);
        sc_add(matrix + count + 1, c + 1, *degree);
    }
    free(matrix);
    return status;
}

static void reverse(uint64_t *x, size_t n) {
    for (size_t i = 0; i < n / 2; i++) {
        uint64_t kept = x[i];
        x[i] = x[n - 1 - i], x[n - 1 - i] = kept;
    }
}

sc_status sc_locator(const sc_field *field, const uint64_t *sums, size_t count,
                     size_t quadratic_limit, uint64_t *locator, size_t *degree) {
    uint64_t *backward = sc_alloc(count, sizeof *backward);
    if (!backward)
        return SC_NO_MEMORY;
    memcpy(backward, sums, count * sizeof *sums);
    reverse(backward, count);
    size_t limit = sc_min(count / 2, quadratic_limit);
    sc_status status = step_by_step(field, backward, count, limit, locator, degree);
    free(backward);
    if (status == SC_FAILED && limit < count / 2)
        status = divide_and_conquer(field, sums, count, locator, degree);
    if (!status)
        reverse(locator, *degree + 1);
    return status;
}
