#include "fft.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

#define SIZE(k) ((size_t)1 << (k))

/* Level j over 2^span entries, which are one group or lie within a leaf. */
static void run_level(const sc_field *field, bool inverse, uint64_t *data, unsigned j,
                      unsigned span, uint64_t base) {
    const uint64_t *twiddles = field->twiddles + ((size_t)SC_FFT_LEAF >> (j + 1));
    field->kernels->butterflies(field, inverse, data, SIZE(j), SIZE(span - j - 1), twiddles,
                                sc_subspace(field, j, base));
}

sc_status sc_fft(const sc_field *field, bool inverse, uint64_t *data, unsigned k, unsigned span,
                 uint64_t base) {
    if (span <= SC_FFT_LEAF_BITS) {
        for (unsigned step = 0; step < k; step++)
            run_level(field, inverse, data, inverse ? step : k - 1 - step, span, base);
        return span == SC_FFT_LEAF_BITS && sc_should_stop() ? SC_INTERRUPTED : SC_OK;
    }
    /* Depth first, so that each half is finished while it is in cache. */
    size_t half = SIZE(span - 1);
    unsigned inner = (unsigned)sc_min(k, span - 1);
    if (k == span && !inverse)
        run_level(field, false, data, k - 1, span, base);
    sc_status status = sc_fft(field, inverse, data, inner, span - 1, base);
    if (!status)
        status = sc_fft(field, inverse, data + half, inner, span - 1, base + half);
    if (k == span && inverse && !status)
        run_level(field, true, data, k - 1, span, base);
    return status;
}

/* One step of long division by s_j, or its undoing, on the 2^(j-1) coefficients at `part`. s_j's
 * second term has half its degree, so they do not affect one another. */
static void divide_part(const sc_field *field, bool undo, uint64_t *part, unsigned j) {
    const uint64_t *terms = field->subspace_terms[j];
    if (!undo)
        field->kernels->scale(field, field->subspace_scale[j], part, SIZE(j - 1));
    for (unsigned i = 0; i < j; i++)
        field->kernels->add_scaled(field, terms[i], part, part - SIZE(j) + SIZE(i), SIZE(j - 1));
    if (undo)
        field->kernels->scale(field, terms[j], part, SIZE(j - 1));
}

sc_status sc_change_basis(const sc_field *field, bool to_monomial, uint64_t *data, unsigned k) {
    if (k <= 1)
        return SC_OK;
    if (k >= SC_FFT_LEAF_BITS && sc_should_stop())
        return SC_INTERRUPTED;
    uint64_t *high = data + SIZE(k - 1), *top = high + SIZE(k - 2);
    if (!to_monomial) {
        divide_part(field, false, top, k - 1);
        divide_part(field, false, high, k - 1);
    }
    sc_status status = sc_change_basis(field, to_monomial, data, k - 1);
    if (!status)
        status = sc_change_basis(field, to_monomial, high, k - 1);
    if (to_monomial && !status) {
        divide_part(field, true, high, k - 1);
        divide_part(field, true, top, k - 1);
    }
    return status;
}

/* (low + s_j · high)' = low' + s_j' · high + s_j · high', and s_j' is a constant. */
sc_status sc_novel_derivative(const sc_field *field, uint64_t *data, unsigned k) {
    if (k <= 1) {
        data[0] = k ? data[1] : 0;
        data[k] = 0;
        return SC_OK;
    }
    if (k == SC_FFT_LEAF_BITS && sc_should_stop())
        return SC_INTERRUPTED;
    size_t half = SIZE(k - 1);
    sc_status status = sc_novel_derivative(field, data, k - 1);
    if (status)
        return status;
    field->kernels->add_scaled(field, field->subspace_terms[k - 1][0], data + half, data, half);
    return sc_novel_derivative(field, data + half, k - 1);
}

/* The n >= 1 points lie in the block of 2^k at `base`. Overwrites the coefficients. */
static sc_status evaluate_block(const sc_field *field, uint64_t *data, unsigned k, uint64_t base,
                                const uint64_t *points, size_t n, uint64_t *values) {
    if (k <= SC_FFT_LEAF_BITS && n >= SIZE(k) / 32) {
        sc_status status = sc_fft(field, false, data, k, k, base);
        for (size_t i = 0; i < n; i++)
            values[i] = data[points[i] - base];
        return status;
    }
    if (k > SC_FFT_LEAF_BITS && sc_should_stop())
        return SC_INTERRUPTED;
    size_t half = SIZE(k - 1), low = 0;
    while (low < n && points[low] < base + half)
        low++;
    run_level(field, false, data, k - 1, k, base);
    sc_status status = low ? evaluate_block(field, data, k - 1, base, points, low, values) : SC_OK;
    if (status || low == n)
        return status;
    return evaluate_block(field, data + half, k - 1, base + half, points + low, n - low,
                          values + low);
}

sc_status sc_novel_evaluate(const sc_field *field, const uint64_t *coefficients, unsigned k,
                            const uint64_t *points, size_t n, uint64_t *values) {
    uint64_t *data = sc_alloc(SIZE(k), sizeof *data);
    sc_status status = data ? SC_OK : SC_NO_MEMORY;
    for (size_t start = 0, end = 0; start < n && !status; start = end) {
        uint64_t base = points[start] >> k << k;
        while (end < n && points[end] < base + SIZE(k))
            end++;
        memcpy(data, coefficients, SIZE(k) * sizeof *data);
        status = evaluate_block(field, data, k, base, points + start, end - start, values + start);
    }
    free(data);
    return status;
}

/* From the values of a monic polynomial of degree n <= 2^from on the first 2^from points, its
 * values on the first 2^to. A term in s_from vanishes on the former, so it is added back. */
static sc_status extend(const sc_field *field, uint64_t *values, size_t n, unsigned from,
                        unsigned to) {
    if (from == to)
        return SC_OK;
    size_t size = SIZE(from);
    uint64_t *last = values + SIZE(to) - size;
    memcpy(last, values, size * sizeof *values);
    sc_status status = sc_fft(field, true, last, from, from, 0);
    for (size_t base = size; base < SIZE(to) && !status; base += size) {
        memmove(values + base, last, size * sizeof *values);
        status = sc_fft(field, false, values + base, from, from, base);
        uint64_t top =
            sc_product(field, field->subspace_scale[from], sc_subspace(field, from, base));
        for (size_t i = 0; n == size && i < size; i++)
            values[base + i] ^= top;
        if (!status && sc_should_stop_at(base >> from))
            status = SC_INTERRUPTED;
    }
    return status;
}

/* `scratch` holds 2^(k+1) entries. */
static sc_status multiply_roots(const sc_field *field, const uint64_t *roots, size_t n,
                                uint64_t *values, unsigned k, uint64_t *scratch) {
    unsigned least = sc_ceil_log2(n);
    size_t size = SIZE(least);
    sc_status status = SC_OK;
    if (n <= 16) {
        for (size_t x = 0; x < size; x++)
            values[x] = n ? x ^ roots[0] : 1;
        for (size_t i = 1; i < n; i++) {
            for (size_t x = 0; x < size; x++)
                scratch[x] = x ^ roots[i];
            field->kernels->multiply(field, values, scratch, 0, values, size);
        }
    } else {
        size_t half = size / 2;
        status = multiply_roots(field, roots, half, values, least, scratch);
        if (!status)
            status = multiply_roots(field, roots + half, n - half, scratch, least, scratch + size);
        if (!status)
            status = sc_multiply_all(field, values, scratch, values, size);
    }
    return status ? status : extend(field, values, n, least, k);
}

sc_status sc_product_of_roots(const sc_field *field, const uint64_t *roots, size_t n,
                              uint64_t *values, unsigned k) {
    uint64_t *scratch = sc_alloc(SIZE(sc_ceil_log2(n) + 1), sizeof *scratch);
    sc_status status = scratch ? multiply_roots(field, roots, n, values, k, scratch) : SC_NO_MEMORY;
    free(scratch);
    return status;
}
