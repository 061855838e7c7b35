#include "affine_roots.h"

#include <string.h>

#include "bits.h"

enum { MOST_CANDIDATES = 1 << (SC_AFFINE_DEGREE - 1) };

/* a = a² mod f, in room for 2 · degree. */
static void square_modulo(const sc_field *field, uint64_t *a, const uint64_t *f, size_t degree) {
    field->kernels->multiply(field, a, a, 0, a, degree);
    for (size_t i = degree; i--;)
        a[2 * i] = a[i], a[2 * i + 1] = 0;
    for (size_t i = 2 * degree; i-- > degree;)
        if (a[i])
            field->kernels->add_scaled(field, a[i], f, a + i - degree, degree);
}

/* The first dependence among 1, x, x², x⁴, ... modulo f, for degree >= 2. Gives how many factors it
 * has; the last is 1. */
static size_t affine_multiple(const sc_field *field, const uint64_t *f, size_t degree,
                              uint64_t *factors) {
    /* A row is a residue, then the factors that make it. Each has a 1 where later ones have 0. */
    uint64_t rows[SC_AFFINE_DEGREE + 1][2 * SC_AFFINE_DEGREE + 1] = {{1}};
    uint64_t power[2 * SC_AFFINE_DEGREE] = {0, 1};
    size_t pivots[SC_AFFINE_DEGREE + 1] = {0}, width = 2 * degree;
    rows[0][degree] = 1;
    for (size_t count = 1;; count++) {
        uint64_t *row = rows[count];
        memcpy(row, power, degree * sizeof *row);
        row[degree + count] = 1;
        for (size_t i = 0; i < count; i++)
            if (row[pivots[i]])
                field->kernels->add_scaled(field, row[pivots[i]], rows[i], row, width);
        size_t left = sc_trim(row, degree);
        if (!left) {
            memcpy(factors, row + degree, (count + 1) * sizeof *row);
            return count + 1;
        }
        pivots[count] = left - 1;
        field->kernels->scale(field, sc_inverse(field, row[left - 1]), row, width);
        square_modulo(field, power, f, degree);
    }
}

/* The x below 2^bits whose bits' images add up to images[bits]. Gives how many there are. */
SC_BIT_TWIDDLING static size_t solve_binary(uint64_t *images, unsigned bits, uint64_t *solutions) {
    uint64_t sources[65], kernel[SC_AFFINE_DEGREE] = {0};
    unsigned dimension = 0;
    for (unsigned i = 0; i <= bits; i++)
        sources[i] = i < bits ? UINT64_C(1) << i : 0;
    for (size_t i = 0; i < bits; i++) {
        uint64_t image = images[i], source = sources[i];
        if (!image) {
            kernel[dimension++] = source;
            continue;
        }
        unsigned pivot = (unsigned)__builtin_ctzll(image);
        for (size_t later = i + 1; later <= bits; later++) {
            uint64_t has = -(images[later] >> pivot & 1);
            images[later] ^= image & has, sources[later] ^= source & has;
        }
    }
    if (images[bits])
        return 0;
    sc_tabulate_linear(kernel, dimension, solutions);
    sc_add_constant(sources[bits], solutions, (size_t)1 << dimension);
    return (size_t)1 << dimension;
}

size_t sc_affine_roots(const sc_field *field, const uint64_t *f, size_t degree, unsigned domain,
                       uint64_t *roots) {
    if (degree == 1) {
        roots[0] = f[0];
        return f[0] <= sc_low_mask(domain);
    }
    uint64_t factors[SC_AFFINE_DEGREE + 1], powers[64], images[65] = {0};
    size_t terms = affine_multiple(field, f, degree, factors);
    for (unsigned bit = 0; bit < domain; bit++)
        powers[bit] = UINT64_C(1) << bit;
    for (size_t i = 1; i < terms; i++) {
        field->kernels->add_scaled(field, factors[i], powers, images, domain);
        field->kernels->multiply(field, powers, powers, 0, powers, domain);
    }
    images[domain] = factors[0];

    uint64_t candidates[MOST_CANDIDATES], values[MOST_CANDIDATES];
    size_t count = solve_binary(images, domain, candidates), found = 0;
    for (size_t i = 0; i < count; i++)
        values[i] = candidates[i] ^ f[degree - 1];
    for (size_t i = degree - 1; i--;)
        field->kernels->multiply(field, values, candidates, f[i], values, count);
    for (size_t i = 0; i < count; i++)
        if (!values[i])
            roots[found++] = candidates[i];
    return found;
}
