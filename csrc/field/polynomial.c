#include "polynomial.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"
#include "locator.h"
#include "product_tree.h"

/* The sizes up to which the schoolbook's ways are faster. */
enum { SHORT_FACTOR = 256, SHORT_QUOTIENT = 2048 };

sc_status sc_polynomial_product(const sc_field *field, const uint64_t *a, size_t a_size,
                                const uint64_t *b, size_t b_size, uint64_t *product) {
    if (a_size < b_size)
        return sc_polynomial_product(field, b, b_size, a, a_size, product);
    size_t terms = a_size + b_size - 1;
    if (b_size <= SHORT_FACTOR) {
        memset(product, 0, terms * sizeof *product);
        for (size_t i = 0; i < b_size; i++) {
            field->kernels->add_scaled(field, b[i], a, product + i, a_size);
            if (sc_should_stop())
                return SC_INTERRUPTED;
        }
        return SC_OK;
    }
    unsigned k = sc_ceil_log2(terms);
    size_t size = SC_SIZE(k);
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
        !(status = sc_monomial_fft(field, true, x, k)))
        memcpy(product, x, terms * sizeof *x);
    free(x);
    return status;
}

sc_status sc_polynomial_quotient(const sc_field *field, uint64_t *top, size_t size,
                                 const uint64_t *divisor, size_t degree) {
    if (size <= SHORT_QUOTIENT || degree <= SHORT_FACTOR) {
        for (size_t i = size; i--;) {
            size_t reach = sc_min(i, degree);
            field->kernels->add_scaled(field, top[i], divisor + degree - reach, top + i - reach,
                                       reach);
            if (i % 1024 == 1023 && sc_should_stop())
                return SC_INTERRUPTED;
        }
        return SC_OK;
    }
    /* The upper half of the quotient, then what it takes from the lower half of the dividend. */
    size_t low = size / 2, reach = sc_min(size - 1, degree), high = sc_min(size - low, reach);
    sc_status status = sc_polynomial_quotient(field, top + low, size - low, divisor, degree);
    if (status)
        return status;
    uint64_t *taken = sc_alloc(high + reach, sizeof *taken);
    if (!taken)
        return SC_NO_MEMORY;
    status = sc_polynomial_product(field, top + low, high, divisor + degree - reach, reach, taken);
    size_t touched = sc_min(low, reach);
    if (!status)
        sc_add(taken + reach - touched, top + low - touched, touched);
    free(taken);
    return status ? status : sc_polynomial_quotient(field, top, low, divisor, degree);
}

/* f /= factor, where both are monic. */
static sc_status divide_exactly(const sc_field *field, uint64_t *f, size_t *degree,
                                const uint64_t *factor, size_t factor_degree) {
    *degree -= factor_degree;
    memmove(f, f + factor_degree, (*degree + 1) * sizeof *f);
    return sc_polynomial_quotient(field, f, *degree + 1, factor, factor_degree);
}

sc_status sc_remove_roots(const sc_field *field, uint64_t *f, size_t *degree, const uint64_t *roots,
                          size_t n) {
    unsigned k = sc_bit_length(n);
    uint64_t *factor = sc_alloc(SC_SIZE(k), sizeof *factor);
    if (!factor)
        return SC_NO_MEMORY;
    sc_status status;
    if (!(status = sc_product_of_roots(field, roots, n, factor, k)) &&
        !(status = sc_monomial_fft(field, true, factor, k)))
        status = divide_exactly(field, f, degree, factor, n);
    free(factor);
    return status;
}

/* The series f' / f holds the power sums of f's roots, in which a root of even multiplicity
 * cancels. So their locator is `odd`, the product of the factors of odd multiplicity, and f / odd
 * is a square. The result is odd · √(f / odd). */
sc_status sc_halve_multiplicities(const sc_field *field, uint64_t *f, size_t *degree) {
    size_t count = 2 * *degree, odd_degree = 0;
    uint64_t *sums = sc_alloc_zeroed(count + *degree + 1, sizeof *sums);
    if (!sums)
        return SC_NO_MEMORY;
    uint64_t *odd = sums + count, *root = sums;
    for (size_t i = 1; i <= *degree; i += 2)
        sums[*degree + i - 1] = f[i];
    sc_status status = sc_polynomial_quotient(field, sums, count, f, *degree);
    sc_reverse(sums, count);
    if (!status && !(status = sc_locator(field, sums, count, odd, &odd_degree)) &&
        !(status = divide_exactly(field, f, degree, odd, odd_degree))) {
        size_t size = *degree / 2 + 1;
        for (size_t i = 0; i < size; i++)
            root[i] = f[2 * i];
        for (unsigned squarings = 1; squarings < field->m && !status; squarings++)
            status = sc_multiply_all(field, root, root, root, size);
        if (!status)
            status = sc_polynomial_product(field, odd, odd_degree + 1, root, size, f);
        *degree = odd_degree + size - 1;
    }
    free(sums);
    return status;
}
