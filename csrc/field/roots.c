#include "roots.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"

/* Divides a, of `size` coefficients, by the monic f, of which it reads the `degree` lower ones.
 * The remainder is left in a[0 .. degree), and the quotient above it. */
static sc_status divide(const sc_field *field, uint64_t *a, size_t size, const uint64_t *f,
                        size_t degree) {
    for (size_t i = size; i-- > degree;) {
        if (a[i])
            field->kernels->add_scaled(field, a[i], f, a + i - degree, degree);
        if (i % 256 == 255 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

/* Row i of `frobenius` becomes x^(2^i) mod f, for i <= m. Needs degree >= 2. */
static sc_status square_repeatedly(const sc_field *field, const uint64_t *f, size_t degree,
                                   uint64_t *frobenius, uint64_t *scratch) {
    frobenius[1] = 1;
    for (unsigned i = 0; i < field->m; i++, frobenius += degree) {
        uint64_t *next = frobenius + degree;
        field->kernels->multiply(field, frobenius, frobenius, 0, next, degree);
        for (size_t j = 0; j < degree; j++)
            scratch[2 * j] = next[j], scratch[2 * j + 1] = 0;
        sc_status status = divide(field, scratch, 2 * degree, f, degree);
        if (status)
            return status;
        memcpy(next, scratch, degree * sizeof *next);
    }
    return SC_OK;
}

/* Splits a monic factor into its gcd with `trace`, then the cofactor. A factor is stored without
 * its leading 1, so both fit where it was. *split is the gcd's degree. */
static sc_status split_factor(const sc_field *field, uint64_t *factor, size_t degree,
                              const uint64_t *trace, size_t trace_size, uint64_t *scratch,
                              size_t *split) {
    uint64_t *a = scratch, *b = scratch + trace_size + 1;
    memcpy(a, trace, trace_size * sizeof *a);
    memcpy(b, factor, degree * sizeof *b);
    size_t a_size = trace_size, b_degree = degree;
    for (;;) {
        sc_status status = divide(field, a, a_size, b, b_degree);
        if (status)
            return status;
        size_t left = sc_trim(a, b_degree);
        if (!left)
            break;
        if (left % 256 == 0 && sc_should_stop())
            return SC_INTERRUPTED;
        field->kernels->scale(field, sc_inverse(field, a[left - 1]), a, left);
        b[b_degree] = 1;
        uint64_t *remainder = a;
        a = b, a_size = b_degree + 1, b = remainder, b_degree = left - 1;
    }
    *split = b_degree;
    memcpy(a, factor, degree * sizeof *a);
    a[degree] = 1;
    sc_status status = divide(field, a, degree + 1, b, b_degree);
    memcpy(factor, b, b_degree * sizeof *b);
    memcpy(factor + b_degree, a + b_degree, (degree - b_degree) * sizeof *a);
    return status;
}

static int ascending(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Tr(β · x) is 0 or 1 at each root, so its gcd with a factor splits it; and as β runs through a
 * basis, any two roots are told apart. The factors lie end to end in `roots`, and once all are
 * linear, they are the roots. */
sc_status sc_roots_by_traces(const sc_field *field, const uint64_t *polynomial, size_t degree,
                             uint64_t *roots) {
    memcpy(roots, polynomial, degree * sizeof *roots);
    if (degree <= 1)
        return SC_OK;
    uint64_t *frobenius = sc_alloc_zeroed((field->m + 5) * degree + 2, sizeof *frobenius);
    if (!frobenius)
        return SC_NO_MEMORY;
    uint64_t *last = frobenius + field->m * degree, *trace = last + degree;
    uint64_t *degrees = trace + degree, *scratch = degrees + degree;
    sc_status status = square_repeatedly(field, polynomial, degree, frobenius, scratch);
    /* x^(2^m) - x is the product of all the linear polynomials, once each. */
    if (!status && memcmp(frobenius, last, degree * sizeof *last))
        status = SC_FAILED;
    degrees[0] = degree;
    for (size_t bit = 0, factors = 1; bit < field->m && factors < degree && !status; bit++) {
        memset(trace, 0, degree * sizeof *trace);
        uint64_t beta = UINT64_C(1) << bit;
        for (unsigned i = 0; i < field->m; i++, beta = sc_product(field, beta, beta))
            field->kernels->add_scaled(field, beta, frobenius + i * degree, trace, degree);
        for (size_t at = 0, size, split = 0; at < degree && !status; at += size) {
            if ((size = degrees[at]) == 1)
                continue;
            status = split_factor(field, roots + at, size, trace, degree, scratch, &split);
            if (split && split < size)
                degrees[at] = split, degrees[at + split] = size - split, factors++;
        }
    }
    free(frobenius);
    qsort(roots, degree, sizeof *roots, ascending);
    return status;
}

sc_status sc_roots_by_scan(const sc_field *field, const uint64_t *polynomial, size_t degree,
                           unsigned domain, uint64_t *roots) {
    unsigned k = sc_bit_length(degree);
    unsigned span = (unsigned)sc_max(k, sc_min(domain, SC_FFT_LEAF_BITS));
    size_t size = (size_t)1 << span, found = 0;
    uint64_t *tiled = sc_alloc_zeroed(2 * size, sizeof *tiled);
    if (!tiled)
        return SC_NO_MEMORY;
    uint64_t *values = tiled + size;
    memcpy(tiled, polynomial, (degree + 1) * sizeof *tiled);
    sc_status status = sc_change_basis(field, false, tiled, k);
    for (size_t i = (size_t)1 << k; i < size; i++)
        tiled[i] = tiled[i - ((size_t)1 << k)];
    for (uint64_t base = 0; !(base >> domain) && found < degree && !status; base += size) {
        memcpy(values, tiled, size * sizeof *values);
        status = sc_fft(field, false, values, k, span, base);
        for (size_t i = 0; i < size && !status; i++)
            if (!values[i])
                roots[found++] = base + i;
    }
    free(tiled);
    return !status && found < degree ? SC_FAILED : status;
}

sc_status sc_roots(const sc_field *field, const uint64_t *polynomial, size_t degree,
                   unsigned domain, uint64_t *roots) {
    if (domain <= SC_FFT_BITS && !(degree >> domain)) {
        double scan = (double)(UINT64_C(1) << domain) * (1 + sc_bit_length(degree) / 2);
        if (scan < (double)degree * (double)degree * 2 * field->m)
            return sc_roots_by_scan(field, polynomial, degree, domain, roots);
    }
    sc_status status = sc_roots_by_traces(field, polynomial, degree, roots);
    return !status && degree && roots[degree - 1] > sc_low_mask(domain) ? SC_FAILED : status;
}
