/* Berlekamp's trace algorithm splits a polynomial until formulas take over: from degree 4 down for
 * p = 2, and from 2 otherwise. A formula may return anything for a polynomial that does not split
 * into distinct factors, because dividing its root out checks the answer.
 *
 * Polynomials are written highest coefficient first. */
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

/* Finds one root by a formula, divides it out of f, and repeats. */
static bool solve(const sc_log_field *field, const uint32_t *polynomial, size_t degree,
                  uint32_t *roots) {
    uint32_t f[5];
    for (size_t i = 0; i <= degree; i++)
        f[i] = polynomial[i];
    for (size_t left = degree; left; left--) {
        const uint32_t root = left == 1   ? sc_lf_negate(field, f[1])
                              : left == 2 ? quadratic_root(field, f[1], sc_lf_negate(field, f[2]))
                              : left == 3 ? cubic_root(field, f)
                                          : quartic_root(field, f);
        for (size_t i = 1; i <= left; i++)
            f[i] = sc_lf_add(field, f[i], sc_lf_multiply(field, f[i - 1], root));
        if (f[left])
            return false;
        for (size_t i = left; i < degree; i++)
            if (roots[i] == root)
                return false;
        roots[left - 1] = root;
    }
    return true;
}

/* Reduces a, of `size` >= degree coefficients, modulo a monic f. Returns where the remainder's
 * `degree` coefficients now lie. */
static uint32_t *reduce(const sc_log_field *shared, uint32_t *a, size_t size, const uint32_t *f,
                        size_t degree) {
    const sc_log_field copy = *shared, *field = &copy; /* no store can alias a local */
    for (; size > degree; size--, a++) {
        const uint32_t factor = sc_lf_negate(field, a[0]);
        for (size_t i = 1; i <= degree; i++)
            a[i] = sc_lf_add(field, a[i], sc_lf_multiply(field, factor, f[i]));
    }
    return a;
}

/* The trace of α^k · x modulo f, as `degree` coefficients. Returns whether x^(p^m) = x modulo f,
 * which holds just when f has distinct roots, all in the field. */
static bool trace_modulo(const sc_log_field *field, const uint32_t *f, size_t degree, uint32_t k,
                         uint32_t *trace) {
    uint32_t conjugate[SC_MAX_ERRORS], raised[4 * SC_MAX_ERRORS];
    const size_t bytes = degree * sizeof *trace, size = field->p * (degree - 1) + 1;
    memset(trace, 0, bytes);
    memset(conjugate, 0, bytes);
    conjugate[degree - 2] = field->power[k];
    for (uint32_t step = 0; step < field->m; step++) {
        memset(raised, 0, size * sizeof *raised);
        for (size_t i = 0; i < degree; i++) {
            trace[i] = sc_lf_add(field, trace[i], conjugate[i]);
            if (conjugate[i])
                raised[i * field->p] =
                    field->power[field->log[conjugate[i]] * field->p % field->order];
        }
        memcpy(conjugate, reduce(field, raised, size, f, degree), bytes);
    }
    for (size_t i = 0; i < degree; i++)
        if (conjugate[i] != (i == degree - 2 ? field->power[k] : 0))
            return false;
    return true;
}

/* The monic gcd of f and `other`, which has `degree` coefficients. Returns its degree. */
static size_t common_factor(const sc_log_field *field, const uint32_t *f, const uint32_t *other,
                            size_t degree, uint32_t *factor) {
    uint32_t room[SC_MAX_ERRORS];
    uint32_t *a = memcpy(factor, f, (degree + 1) * sizeof *f);
    uint32_t *b = memcpy(room, other, degree * sizeof *other);
    for (;;) { /* a is monic of this degree, and b has one coefficient fewer */
        size_t size = degree;
        for (; size && b[0] == 0; b++)
            size--;
        if (size == 0)
            break;
        for (size_t i = size; i--;)
            b[i] = sc_lf_divide(field, b[i], b[0]);
        uint32_t *remainder = reduce(field, a, degree + 1, b, size - 1);
        a = b, b = remainder, degree = size - 1;
    }
    memmove(factor, a, (degree + 1) * sizeof *a);
    return degree;
}

/* Sorts the roots by the trace of α^k times each, which lies in GF(p). Two roots differ in it for
 * some k < m, so the recursion ends. */
static bool split(const sc_log_field *field, const uint32_t *f, size_t degree, uint32_t k,
                  uint32_t *roots) {
    if (degree <= (field->p == 2 ? 4 : 2))
        return solve(field, f, degree, roots);
    uint32_t trace[SC_MAX_ERRORS], factor[SC_MAX_ERRORS + 1];
    if (!trace_modulo(field, f, degree, k, trace))
        return false;
    for (size_t found = 0, c = 0; found < degree && c < field->p; c++) {
        const size_t count = common_factor(field, f, trace, degree, factor);
        if (!split(field, factor, count, k + 1, roots + found))
            return false;
        found += count;
        trace[degree - 1] = sc_lf_add(field, trace[degree - 1], 1);
    }
    return true;
}

bool sc_lf_roots(const sc_log_field *field, const uint32_t *polynomial, size_t degree, size_t n,
                 uint32_t *roots) {
    if (!split(field, polynomial, degree, 0, roots))
        return false;
    for (size_t i = 0; i < degree; i++)
        if (field->log[roots[i]] >= n) /* as is the logarithm of zero */
            return false;
    return true;
}
