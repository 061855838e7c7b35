/* Find one root, divide it out, and repeat. Low degrees take a few table look-ups; higher ones a
 * Chien search. Each finder may return anything for a polynomial that does not split into distinct
 * factors, because the division checks its answer. */
#include "roots.h"

#include <string.h>

#include "locator.h"

/* A square root; p = 2, or a is a square. */
static uint32_t square_root(const sc_log_field *field, uint32_t a) {
    const uint32_t exponent = field->log[a];
    return a ? field->power[(exponent + (exponent & 1) * field->order) / 2] : 0;
}

/* A root of x^2 + a x = c. */
static uint32_t quadratic_root(const sc_log_field *field, uint32_t a, uint32_t c) {
    if (a == 0) {
        return square_root(field, c);
    }
    const uint32_t y = field->quadratic[sc_lf_divide(field, c, sc_lf_multiply(field, a, a))];
    return sc_lf_multiply(field, a, y);
}

/* A root of x^3 + b x = c, for p = 2. */
static uint32_t depressed_cubic_root(const sc_log_field *field, uint32_t b, uint32_t c) {
    if (b == 0) {
        return field->power[field->log[c] / 3];
    }
    const uint32_t scale = square_root(field, b);
    const uint32_t y = field->cubic[sc_lf_divide(field, c, sc_lf_multiply(field, b, scale))];
    return sc_lf_multiply(field, scale, y);
}

/* A root of x^3 + f1 x^2 + f2 x + f3, for p = 2: x = y + f1 removes the square. */
static uint32_t cubic_root(const sc_log_field *field, const uint32_t *f) {
    const uint32_t b = sc_lf_multiply(field, f[1], f[1]) ^ f[2];
    return depressed_cubic_root(field, b, sc_lf_multiply(field, f[1], f[2]) ^ f[3]) ^ f[1];
}

/* A root of x^4 + b x^2 + c x = d, for p = 2. If u^3 + b u = c, the left side is w^2 + (c / u) w
 * with w = x^2 + u x. */
static uint32_t affine_quartic_root(const sc_log_field *field, uint32_t b, uint32_t c, uint32_t d) {
    const uint32_t u = depressed_cubic_root(field, b, c);
    return u ? quadratic_root(field, u, quadratic_root(field, sc_lf_divide(field, c, u), d)) : 0;
}

/* A root of x^4 + f1 x^3 + ... + f4, for p = 2. With e^2 = f3 / f1, x = e + 1 / y removes the
 * cube. */
static uint32_t quartic_root(const sc_log_field *field, const uint32_t *f) {
    if (f[1] == 0) {
        return affine_quartic_root(field, f[2], f[3], f[4]);
    }
    const uint32_t square = sc_lf_divide(field, f[3], f[1]);
    const uint32_t e = square_root(field, square);
    const uint32_t at_e = sc_lf_multiply(field, square ^ f[2], square) ^ f[4];
    if (at_e == 0) {
        return 0;
    }
    const uint32_t b = sc_lf_divide(field, sc_lf_multiply(field, f[1], e) ^ f[2], at_e);
    const uint32_t y = affine_quartic_root(field, b, sc_lf_divide(field, f[1], at_e),
                                           sc_lf_divide(field, 1, at_e));
    return y ? sc_lf_divide(field, 1, y) ^ e : 0;
}

/* The first root among α^start ... α^(n - 1), or 0. */
static uint32_t chien_search(const sc_log_field *field, const uint32_t *f, size_t degree,
                             size_t start, size_t n) {
    enum { BATCH = 32 }; /* points evaluated together, so that their look-ups overlap */
    for (; start < n; start += BATCH) {
        uint32_t values[BATCH] = {0};
        uint32_t offset = 0; /* the logarithm of α^(start · k) */
        for (uint32_t k = 0; k <= degree; k++) {
            if (f[degree - k]) {
                uint32_t exponent = sc_lf_add_exponents(field, field->log[f[degree - k]], offset);
                for (size_t i = 0; i < BATCH; i++) {
                    values[i] = sc_lf_add(field, values[i], field->power[exponent]);
                    exponent = sc_lf_add_exponents(field, exponent, k);
                }
            }
            offset = sc_lf_add_exponents(field, offset, (uint32_t)start);
        }
        for (size_t i = 0; i < BATCH && start + i < n; i++) {
            if (values[i] == 0) {
                return field->power[start + i];
            }
        }
    }
    return 0;
}

/* Divides f by x - root in place, and returns whether that is exact. */
static bool divide_out(const sc_log_field *field, uint32_t *f, size_t degree, uint32_t root) {
    for (size_t i = 1; i <= degree; i++) {
        f[i] = sc_lf_add(field, f[i], sc_lf_multiply(field, f[i - 1], root));
    }
    return f[degree] == 0;
}

bool sc_lf_roots(const sc_log_field *field, const uint32_t *polynomial, size_t degree, size_t n,
                 uint32_t *roots) {
    uint32_t f[SC_MAX_ERRORS + 1];
    memcpy(f, polynomial, (degree + 1) * sizeof *f);
    size_t searched = 0;
    for (size_t found = 0; found < degree; found++) {
        const size_t left = degree - found;
        uint32_t root;
        if (left == 1) {
            root = sc_lf_negate(field, f[1]);
        } else if (left == 2) {
            root = quadratic_root(field, f[1], sc_lf_negate(field, f[2]));
        } else if (left == 3 && field->p == 2) {
            root = cubic_root(field, f);
        } else if (left == 4 && field->p == 2) {
            root = quartic_root(field, f);
        } else {
            root = chien_search(field, f, left, searched, n);
            searched = field->log[root] + 1;
        }
        /* The logarithm of zero is beyond every n. */
        if (field->log[root] >= n || !divide_out(field, f, left, root)) {
            return false;
        }
        for (size_t i = 0; i < found; i++) {
            if (roots[i] == root) {
                return false;
            }
        }
        roots[found] = root;
    }
    return true;
}
