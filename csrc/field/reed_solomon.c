#include "reed_solomon.h"

#include <stdlib.h>
#include <string.h>

#include "fft.h"
#include "locator.h"
#include "power_sums.h"
#include "product_tree.h"
#include "roots.h"

/* Horner's rule at all the points at once. */
static sc_status evaluate(const sc_field *field, const uint64_t *polynomial, size_t size,
                          const uint64_t *points, size_t n, uint64_t *values) {
    memset(values, 0, n * sizeof *values);
    while (size--) {
        field->kernels->multiply(field, values, points, polynomial[size], values, n);
        if (size % 256 == 255 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

/* `locator` gets Λ's coefficients, and `weights` Λ' at the points. */
static sc_status prepare_direct(const sc_rs *code, const sc_erasures *erased, uint64_t *scratch) {
    size_t count = erased->count;
    uint64_t *locator = erased->locator + count;
    locator[0] = 1;
    for (size_t i = 0; i < count; i++) {
        memcpy(scratch, locator, (i + 1) * sizeof *scratch);
        *--locator = 0;
        code->field->kernels->add_scaled(code->field, erased->points[i], scratch, locator, i + 1);
        if (i % 256 == 255 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    for (size_t i = 0; i < count; i++)
        scratch[i] = i % 2 ? 0 : locator[i + 1];
    return evaluate(code->field, scratch, count, erased->points, count, erased->weights);
}

static sc_status solve_direct(const sc_rs *code, const sc_erasures *erased, const uint64_t *sums,
                              uint64_t *values, uint64_t *residual, uint64_t *omega) {
    const sc_field *field = code->field;
    size_t count = erased->count, spare = code->checks - count;
    for (size_t j = 0; j < code->checks; j++) {
        if (j < spare)
            residual[j] = field->kernels->dot(field, erased->locator, sums + j, count + 1);
        if (j < count)
            omega[j] = field->kernels->dot(field, erased->locator + j + 1, sums, count - j);
        if (j % 256 == 255 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    if (sc_trim(residual, spare))
        return SC_FAILED;
    return evaluate(field, omega, count, erased->points, count, values);
}

/* `locator` gets Λ at the first 2K points, and `weights` Λ' / s_k' at the erased ones. */
static sc_status prepare_fft(const sc_rs *code, const sc_erasures *erased, uint64_t *scratch) {
    const sc_field *field = code->field;
    size_t count = erased->count;
    unsigned k = sc_ceil_log2(code->checks), own = sc_bit_length(count);
    sc_status status = sc_product_of_roots(field, erased->points, count, erased->locator, k + 1);
    if (status)
        return status;
    memcpy(scratch, erased->locator, sizeof *scratch << own);
    if (!(status = sc_fft(field, true, scratch, own, own, 0)) &&
        !(status = sc_novel_derivative(field, scratch, own))) {
        uint64_t slope = field->subspace_terms[k][0];
        field->kernels->scale(field, sc_inverse(field, slope), scratch, count);
        status = sc_novel_evaluate(field, scratch, sc_ceil_log2(count), erased->points, count,
                                   erased->weights);
    }
    return status;
}

static sc_status solve_fft(const sc_rs *code, const sc_erasures *erased, const uint64_t *syndrome,
                           uint64_t *values, uint64_t *residual, uint64_t *product) {
    const sc_field *field = code->field;
    unsigned k = sc_ceil_log2(code->checks);
    size_t size = (size_t)1 << k, spare = code->checks - erased->count;
    memcpy(product, syndrome, size * sizeof *product);
    memcpy(product + size, syndrome, size * sizeof *product);
    sc_status status;
    if ((status = sc_fft(field, false, product, k, k + 1, 0)) ||
        (status = sc_multiply_all(field, product, erased->locator, product, 2 * size)) ||
        (status = sc_fft(field, true, product, k + 1, k + 1, 0)))
        return status;
    if (sc_trim(product + size - spare, spare)) {
        /* The top of the remainder is the syndrome, up to a factor, of that many sums. */
        unsigned bits = sc_ceil_log2(spare);
        status = sc_convert_syndrome(field, true, product + size - SC_SIZE(bits), bits);
        for (size_t j = 0; j < spare; j++)
            residual[j] = product[size - 1 - j];
        return status ? status : SC_FAILED;
    }
    return sc_novel_evaluate(field, product + size, sc_ceil_log2(erased->count), erased->points,
                             erased->count, values);
}

bool sc_rs_prefers_fft(unsigned m, size_t checks, double points, size_t occupied) {
    unsigned k = sc_ceil_log2(checks);
    double direct = sc_direct_cost(occupied, checks) + 7 * (double)checks * (double)checks;
    double sparse = sc_sparse_cost(occupied, k), dense = sc_dense_cost(points, k);
    /* Solving at scattered points takes three trees, and at close ones, one. */
    double tree = (double)SC_SIZE(k) * 5 * (k * k + 40) + 2000;
    return k < m && (sparse < dense ? sparse + 3 * tree : dense + tree) < direct;
}

sc_status sc_rs_syndrome(const sc_rs *code, const uint64_t *points, uint64_t first,
                         const uint64_t *values, size_t n, uint64_t *syndrome) {
    if (code->fft)
        return sc_syndrome(code->field, points, first, values, n, sc_ceil_log2(code->checks),
                           syndrome);
    return sc_power_sums_direct(code->field, points, first, values, n, syndrome, code->checks);
}

/* If the erased points are one whole block, the syndrome is that block's inverse transform. */
static bool is_one_block(const sc_rs *code, const sc_erasures *erased) {
    size_t size = sc_rs_syndrome_size(code);
    return code->fft && erased->count == size && erased->points[0] % size == 0 &&
           erased->points[size - 1] == erased->points[0] + size - 1;
}

sc_status sc_rs_prepare(const sc_rs *code, const sc_erasures *erased) {
    if (is_one_block(code, erased))
        return SC_OK;
    uint64_t *scratch = sc_alloc(2 * sc_rs_syndrome_size(code), sizeof *scratch);
    if (!scratch)
        return SC_NO_MEMORY;
    sc_status status = (code->fft ? prepare_fft : prepare_direct)(code, erased, scratch);
    free(scratch);
    return status ? status : sc_invert_all(code->field, erased->weights, erased->count);
}

sc_status sc_rs_solve(const sc_rs *code, const sc_erasures *erased, const uint64_t *syndrome,
                      uint64_t *values, uint64_t *residual) {
    if (is_one_block(code, erased)) {
        unsigned k = sc_ceil_log2(code->checks);
        memcpy(values, syndrome, erased->count * sizeof *values);
        return sc_fft(code->field, false, values, k, k, erased->points[0]);
    }
    uint64_t *scratch = sc_alloc(2 * sc_rs_syndrome_size(code), sizeof *scratch);
    if (!scratch)
        return SC_NO_MEMORY;
    sc_status status =
        (code->fft ? solve_fft : solve_direct)(code, erased, syndrome, values, residual, scratch);
    free(scratch);
    if (status)
        return status;
    return sc_multiply_all(code->field, values, erased->weights, values, erased->count);
}

sc_status sc_locate(const sc_field *field, const uint64_t *sums, size_t count, unsigned domain,
                    uint64_t *points, size_t *found) {
    uint64_t *locator = sc_alloc(count / 2 + 1, sizeof *locator);
    if (!locator)
        return SC_NO_MEMORY;
    size_t degree = 0;
    sc_status status = sc_locator(field, sums, count, locator, &degree);
    if (!status)
        status = sc_roots(field, locator, degree, domain, points, found);
    free(locator);
    return !status && *found < degree ? SC_FAILED : status;
}
