#include "graeffe.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"

/* Makes `bins` a field whose point i, for i < 2^bits, is the bin of i << j, and whose s_l is
 * s_(j+l). It has the tables for transforms and derivatives; the latter stay with respect to x. */
static void number_bins(const sc_field *field, unsigned j, unsigned bits, sc_field *bins) {
    for (unsigned l = 0; l < bits; l++) {
        for (unsigned i = 0; i < bits; i++)
            bins->subspace_at[l][i] = field->subspace_at[j + l][j + i];
        bins->subspace_terms[l][0] = field->subspace_terms[j + l][0];
        bins->subspace_scale[l] = field->subspace_scale[j + l];
    }
    sc_fill_twiddles(bins, (unsigned)sc_min(bits, SC_FFT_LEAF_BITS), bins->twiddles, SC_FFT_LEAF);
}

/* A fraction by its values on the first 2^k points. Each array has room for twice as many. */
typedef struct {
    uint64_t *numerator, *denominator, *scratch;
    unsigned k;
    bool full; /* the denominator's degree is 2^k */
} fraction;

/* Σ b / (x - b) over the b = multiplier · a. With g = Π (x - b), its numerator is
 * x · g' - degree · g, which is every other term of g. */
static sc_status start_fraction(const sc_field *field, const uint64_t *f, size_t degree,
                                uint64_t multiplier, const fraction *sum) {
    uint64_t *g = sum->denominator, *powers = sum->scratch;
    size_t size = SC_SIZE(sum->k);
    powers[size - 1] = multiplier;
    for (size_t known = 1; known < size; known *= 2) {
        uint64_t *next = powers + size - 2 * known;
        memcpy(next, next + known, known * sizeof *next);
        field->kernels->scale(field, next[known], next, known);
    }
    memset(g, 0, size * sizeof *g);
    field->kernels->multiply(field, f, powers + size - degree, 0, g, degree);
    for (size_t i = 0; i < size; i++)
        sum->numerator[i] = (degree - i) % 2 ? g[i] : 0;
    g[degree] = 1;
    /* On these points s_k is zero, so x^(2^k) equals its lower terms. */
    for (unsigned i = 0; sum->full && i < sum->k; i++)
        g[SC_SIZE(i)] ^=
            sc_product(field, field->subspace_terms[sum->k][i], field->subspace_scale[sum->k]);
    sc_status status = sc_monomial_fft(field, false, g, sum->k);
    return status ? status : sc_monomial_fft(field, false, sum->numerator, sum->k);
}

/* Keeps the even entries, and moves the odd ones out. */
static void unzip(uint64_t *pairs, size_t n, uint64_t *restrict odd) {
    for (size_t i = 0; i < n; i++)
        odd[i] = pairs[2 * i + 1], pairs[i] = pairs[2 * i];
}

static sc_status merge_bins(const sc_field *bins, const fraction *sum) {
    size_t size = SC_SIZE(sum->k);
    uint64_t *above = sum->numerator, *below = sum->denominator;
    uint64_t *odd_above = sum->scratch, *odd_below = odd_above + size;
    sc_status status;
    if ((status = sc_extend(bins, above, false, sum->k, sum->k + 1)) ||
        (status = sc_extend(bins, below, sum->full, sum->k, sum->k + 1)))
        return status;
    unzip(above, size, odd_above), unzip(below, size, odd_below);
    bins->kernels->cross(bins, above, odd_below, odd_above, below, above, size);
    bins->kernels->multiply(bins, below, odd_below, 0, below, size);
    return SC_OK;
}

/* At each simple zero of the denominator, the numerator and the denominator's slope. */
static sc_status read_bins(const sc_field *bins, const fraction *sum, uint64_t *numerators,
                           uint64_t *slopes, size_t *found, size_t *collisions) {
    enum { ABOVE, BELOW, SLOPE, PARTS };
    unsigned k = sum->k;
    size_t size = SC_SIZE(k);
    /* Each part is its coefficients, then its values on a block. */
    uint64_t *const parts[PARTS] = {sum->numerator, sum->denominator, sum->scratch};
    uint64_t top = sum->full ? bins->subspace_scale[k] : 0;
    sc_status status;
    if ((status = sc_fft(bins, true, parts[ABOVE], k, k, 0)) ||
        (status = sc_fft(bins, true, parts[BELOW], k, k, 0)))
        return status;
    memcpy(parts[SLOPE], parts[BELOW], size * sizeof *slopes);
    status = sc_novel_derivative(bins, parts[SLOPE], k);
    parts[SLOPE][0] ^= sc_product(bins, top, bins->subspace_terms[k][0]);
    for (uint64_t base = 0; base < size << SC_SPARE_BITS && !status; base += size) {
        for (size_t part = 0; part < PARTS && !status; part++) {
            memcpy(parts[part] + size, parts[part], size * sizeof *slopes);
            status = sc_fft(bins, false, parts[part] + size, k, k, base);
        }
        uint64_t top_term = sc_product(bins, top, sc_subspace(bins, k, base));
        for (size_t i = size; i < 2 * size && !status; i++) {
            if (parts[BELOW][i] != top_term)
                continue;
            if (parts[SLOPE][i])
                numerators[*found] = parts[ABOVE][i], slopes[(*found)++] = parts[SLOPE][i];
            else
                ++*collisions;
        }
    }
    return status;
}

sc_status sc_lone_roots(const sc_field *field, const uint64_t *f, size_t degree,
                        uint64_t multiplier, uint64_t *roots, size_t *found, size_t *collisions) {
    unsigned k = sc_ceil_log2(degree), steps = field->m - k - SC_SPARE_BITS;
    size_t size = SC_SIZE(k);
    sc_field *bins = sc_alloc(1, sizeof *bins);
    uint64_t *slopes = sc_alloc(7 * size, sizeof *slopes);
    if (!bins || !slopes) {
        free(bins), free(slopes);
        return SC_NO_MEMORY;
    }
    memcpy(bins, field, offsetof(sc_field, subspace_at));
    bins->twiddles[0] = 0;
    fraction sum = {slopes + size, slopes + 3 * size, slopes + 5 * size, k, degree == size};
    *found = *collisions = 0;
    sc_status status = start_fraction(field, f, degree, multiplier, &sum);
    for (unsigned j = 0; j < steps && !status; j++) {
        number_bins(field, j, k + 1, bins);
        status = merge_bins(bins, &sum);
    }
    number_bins(field, steps, k + SC_SPARE_BITS, bins);
    if (!status)
        status = read_bins(bins, &sum, roots, slopes, found, collisions);
    field->kernels->scale(field, multiplier, slopes, *found);
    if (!status && !(status = sc_invert_all(field, slopes, *found)))
        status = sc_multiply_all(field, roots, slopes, roots, *found);
    free(bins), free(slopes);
    return status;
}
