#include "fft.h"

#include <string.h>

#include "bits.h"

sc_status sc_fft(const sc_field *field, bool inverse, uint64_t *data, unsigned k, unsigned span,
                 uint64_t base) {
    if (span <= SC_FFT_LEAF_BITS) {
        field->kernels->butterflies(field, inverse, data, 0, k, span, base);
        return span == SC_FFT_LEAF_BITS && sc_should_stop() ? SC_INTERRUPTED : SC_OK;
    }
    /* Depth first, so that each half is finished while it is in cache. */
    size_t half = SC_SIZE(span - 1);
    unsigned inner = (unsigned)sc_min(k, span - 1);
    if (k == span && !inverse)
        field->kernels->butterflies(field, false, data, k - 1, k, k, base);
    sc_status status = sc_fft(field, inverse, data, inner, span - 1, base);
    if (!status)
        status = sc_fft(field, inverse, data + half, inner, span - 1, base + half);
    if (k == span && inverse && !status)
        field->kernels->butterflies(field, true, data, k - 1, k, k, base);
    return status;
}

sc_status sc_extend(const sc_field *field, uint64_t *values, bool full, unsigned from,
                    unsigned to) {
    if (from == to)
        return SC_OK;
    size_t size = SC_SIZE(from);
    memcpy(values + size, values, size * sizeof *values);
    sc_status status = sc_fft(field, true, values + size, from, from, 0);
    for (size_t at = 2 * size; at < SC_SIZE(to); at++)
        values[at] = values[at - size];
    for (unsigned span = from; span < to && !status; span++)
        status = sc_fft(field, false, values + SC_SIZE(span), from, span, SC_SIZE(span));
    /* The term in s_from vanishes on the first block, and is constant on each of the others. */
    for (size_t base = size; full && base < SC_SIZE(to); base += size) {
        uint64_t top = sc_subspace(field, from, base);
        sc_add_constant(sc_product(field, field->subspace_scale[from], top), values + base, size);
    }
    return status;
}

sc_status sc_restrict(const sc_field *field, uint64_t *word, unsigned from, unsigned to) {
    if (from == to)
        return SC_OK;
    size_t size = SC_SIZE(to);
    sc_status status = SC_OK;
    for (unsigned span = to; span < from && !status; span++)
        status = sc_fft(field, true, word + SC_SIZE(span), to, span, SC_SIZE(span));
    for (size_t base = 2 * size; base < SC_SIZE(from); base += size)
        sc_add(word + base, word + size, size);
    if (!status)
        status = sc_fft(field, false, word + size, to, to, 0);
    sc_add(word + size, word, size);
    return status;
}

/* One step of long division by s_j, or its undoing, on the 2^(j-1) coefficients at `part`. s_j's
 * second term has half its degree, so they do not affect one another. Each coefficient is a row,
 * with an entry for each of `width` polynomials. */
static void divide_part(const sc_field *field, bool undo, uint64_t *part, unsigned j,
                        size_t width) {
    const uint64_t *terms = field->subspace_terms[j];
    size_t size = width << (j - 1);
    if (!undo)
        field->kernels->scale(field, field->subspace_scale[j], part, size);
    for (unsigned i = 0; i < j; i++)
        field->kernels->add_scaled(field, terms[i], part, part - 2 * size + (width << i), size);
    if (undo)
        field->kernels->scale(field, terms[j], part, size);
}

/* Divides each run of 2^k rows, among `size` entries, by s_(k-1), or undoes that. */
static void divide_runs(const sc_field *field, bool undo, uint64_t *data, size_t size, unsigned k,
                        size_t width) {
    size_t quarter = width << (k - 2);
    for (uint64_t *run = data; run < data + size; run += 4 * quarter) {
        divide_part(field, undo, run + (undo ? 2 : 3) * quarter, k - 1, width);
        divide_part(field, undo, run + (undo ? 3 : 2) * quarter, k - 1, width);
    }
}

static void transpose(const uint64_t *from, size_t rows, size_t columns, uint64_t *to) {
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            to[column * rows + row] = from[row * columns + column];
}

/* The divisions within runs of 2^low entries, with the runs side by side to fill the vectors. */
SC_OWN_FRAME static void change_short_runs(const sc_field *field, bool to_monomial, uint64_t *data,
                                           unsigned k, unsigned low) {
    uint64_t columns[SC_FFT_LEAF];
    size_t width = SC_SIZE(k - low);
    transpose(data, width, SC_SIZE(low), columns);
    for (unsigned j = 2; j <= low; j++)
        divide_runs(field, to_monomial, columns, SC_SIZE(k), to_monomial ? j : low + 2 - j, width);
    transpose(columns, SC_SIZE(low), width, data);
}

sc_status sc_change_basis(const sc_field *field, bool to_monomial, uint64_t *data, unsigned k) {
    size_t size = SC_SIZE(k);
    if (k <= SC_FFT_LEAF_BITS) {
        unsigned low = (unsigned)sc_min(k, k / 2 + 1);
        if (to_monomial)
            change_short_runs(field, true, data, k, low);
        for (unsigned j = low + 1; j <= k; j++)
            divide_runs(field, to_monomial, data, size, to_monomial ? j : k + low + 1 - j, 1);
        if (!to_monomial)
            change_short_runs(field, false, data, k, low);
        return SC_OK;
    }
    if (sc_should_stop())
        return SC_INTERRUPTED;
    if (!to_monomial)
        divide_runs(field, false, data, size, k, 1);
    sc_status status = sc_change_basis(field, to_monomial, data, k - 1);
    if (!status)
        status = sc_change_basis(field, to_monomial, data + size / 2, k - 1);
    if (to_monomial && !status)
        divide_runs(field, true, data, size, k, 1);
    return status;
}

sc_status sc_monomial_fft(const sc_field *field, bool inverse, uint64_t *data, unsigned k) {
    sc_status status = inverse ? SC_OK : sc_change_basis(field, false, data, k);
    if (!status)
        status = sc_fft(field, inverse, data, k, k, 0);
    return status || !inverse ? status : sc_change_basis(field, true, data, k);
}

/* The part of the derivative that comes from s_first .. s_(first+k-1), on 2^k rows of `width`.
 * (low + s_j · high)' = low' + s_j' · high + s_j · high', and s_j' is a constant. */
static void differentiate_rows(const sc_field *field, uint64_t *data, unsigned first, unsigned k,
                               size_t width) {
    for (size_t row = 1; row <= SC_SIZE(k); row++) {
        unsigned j = (unsigned)__builtin_ctzll(row);
        uint64_t *high = data + row * width;
        memset(high - width, 0, width * sizeof *data);
        if (j < k)
            field->kernels->add_scaled(field, field->subspace_terms[first + j][0], high,
                                       high - (width << j), width << j);
    }
}

/* The lower levels run on the transpose, so that they too fill the vectors. */
SC_OWN_FRAME static void differentiate_leaf(const sc_field *field, uint64_t *data, unsigned k) {
    uint64_t columns[SC_FFT_LEAF], short_runs[SC_FFT_LEAF];
    unsigned low = k / 2, high = k - low;
    transpose(data, SC_SIZE(high), SC_SIZE(low), columns);
    differentiate_rows(field, columns, 0, low, SC_SIZE(high));
    transpose(columns, SC_SIZE(low), SC_SIZE(high), short_runs);
    differentiate_rows(field, data, low, high, SC_SIZE(low));
    sc_add(short_runs, data, SC_SIZE(k));
}

sc_status sc_novel_derivative(const sc_field *field, uint64_t *data, unsigned k) {
    size_t size = SC_SIZE(k);
    if (k <= SC_FFT_LEAF_BITS) {
        differentiate_leaf(field, data, k);
        return SC_OK;
    }
    sc_status status = sc_should_stop() ? SC_INTERRUPTED : sc_novel_derivative(field, data, k - 1);
    if (status)
        return status;
    field->kernels->add_scaled(field, field->subspace_terms[k - 1][0], data + size / 2, data,
                               size / 2);
    return sc_novel_derivative(field, data + size / 2, k - 1);
}
