#include "power_sums.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"

enum { MAX_STRIDE = 64, LINE = 8 };

static size_t baby_steps(size_t count) {
    size_t stride = 1;
    while (stride * stride < count && stride < MAX_STRIDE)
        stride++;
    return stride;
}

/* The constants are fitted to timings. */
double sc_direct_cost(size_t n, size_t count) {
    size_t stride = baby_steps(count);
    return (double)n * (double)(count + 2 * (stride + count / stride - 2));
}

double sc_sparse_cost(size_t n, unsigned k) {
    return ((double)n + 2 * (double)SC_SIZE(k)) * (1.5 * k * k + 40) + 5000;
}

double sc_dense_cost(double places, unsigned k) {
    return (places + (double)SC_SIZE(k)) * (0.9 * k + 4);
}

/* The first place in `memory` that starts a cache line, and so suits any vector. */
static uint64_t *start_of_line(uint64_t *memory) {
    return memory + -(uintptr_t)memory / sizeof *memory % LINE;
}

SC_BIT_TWIDDLING static uint64_t sum_of(const uint64_t *x, size_t n) {
    uint64_t sum = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++)
        sum ^= x[i];
    return sum;
}

/* Baby steps and giant steps: sum j = stride · g + b is the dot product of the values times
 * point^(stride · g) with point^b. */
sc_status sc_power_sums_direct(const sc_field *field, const uint64_t *points, uint64_t first,
                               const uint64_t *values, size_t n, uint64_t *sums, size_t count) {
    const sc_kernels *kernels = field->kernels;
    size_t stride = baby_steps(count), block = stride <= 4 ? 512 : 256;
    uint64_t *memory = sc_alloc((stride + 1) * block + LINE, sizeof *memory);
    if (!memory)
        return SC_NO_MEMORY;
    uint64_t *room = start_of_line(memory);
    memset(sums, 0, count * sizeof *sums);
    sc_status status = SC_OK;
    for (size_t start = 0, steps = 0; start < n && !status; start += block) {
        size_t size = sc_min(block, n - start);
        const uint64_t *powers[MAX_STRIDE + 1], *giant = values + start;
        powers[1] = points ? points + start : room + block;
        for (size_t i = 0; !points && i < size; i++)
            room[block + i] = first + start + i;
        for (size_t b = 2; b <= stride && b < count; b++) {
            kernels->multiply(field, powers[b - 1], powers[1], 0, room + b * block, size);
            powers[b] = room + b * block;
        }
        for (size_t j = 0; j < count && !status; j += stride) {
            if (j) {
                kernels->multiply(field, giant, powers[stride], 0, room, size);
                giant = room;
            }
            sums[j] ^= sum_of(giant, size);
            for (size_t b = 1; b < stride && j + b < count; b++)
                sums[j + b] ^= kernels->dot(field, giant, powers[b], size);
            if (++steps % 256 == 0 && sc_should_stop())
                status = SC_INTERRUPTED;
        }
    }
    free(memory);
    return status;
}

/* s_k(a) / s_k', from a table for each byte of a. */
typedef struct {
    unsigned bytes;
    uint64_t of_byte[8][256];
} vanishing_table;

static void tabulate_vanishing(const sc_field *field, unsigned k, vanishing_table *table) {
    uint64_t images[64];
    memcpy(images, field->subspace_at[k], sizeof images);
    field->kernels->scale(field, sc_inverse(field, field->subspace_terms[k][0]), images, 64);
    table->bytes = (field->m + 7) / 8;
    for (unsigned byte = 0; byte < table->bytes; byte++)
        sc_tabulate_linear(images + 8 * byte, 8, table->of_byte[byte]);
}

static void look_up_vanishing(const vanishing_table *table, const uint64_t *points, size_t n,
                              uint64_t *restrict values) {
    for (size_t i = 0; i < n; i++) {
        uint64_t point = points[i], value = 0;
#pragma GCC unroll 8
        for (unsigned byte = 0; byte < table->bytes; byte++)
            value ^= table->of_byte[byte][point >> 8 * byte & 255];
        values[i] = value;
    }
}

/* word[w] += the sum of the lanes' fractions at w. `scratch` holds two vectors for each point. */
static sc_status add_quotients(const sc_field *field, const sc_fold *fold, uint64_t *scratch,
                               uint64_t *word) {
    size_t lanes = field->kernels->lanes, size = SC_SIZE(fold->k);
    uint64_t *numerators = scratch, *inverses = scratch + size * lanes;
    for (size_t w = 0; w < size; w++)
        for (size_t lane = 0; lane < lanes; lane++) {
            numerators[lane * size + w] = fold->fractions[4 * w * lanes + lane];
            inverses[lane * size + w] = fold->fractions[(4 * w + 1) * lanes + lane];
        }
    sc_status status = sc_invert_all(field, inverses, size * lanes);
    if (!status)
        status = sc_multiply_all(field, numerators, inverses, numerators, size * lanes);
    for (size_t lane = 0; lane < lanes; lane++)
        sc_add(numerators + lane * size, word, size);
    return status;
}

/* By Lagrange, the folded word is v(w) = Σ_i values[i] · s_k(points[i]) / s_k' / (w - points[i]),
 * but for the points among the first 2^k, which stay as they are. */
sc_status sc_syndrome_sparse(const sc_field *field, const uint64_t *points, const uint64_t *values,
                             size_t n, unsigned k, uint64_t *syndrome) {
    size_t lanes = field->kernels->lanes, size = SC_SIZE(k), batch = size * lanes;
    uint64_t *memory = sc_alloc(11 * batch + size + LINE, sizeof *memory);
    if (!memory)
        return SC_NO_MEMORY;
    uint64_t *fractions = start_of_line(memory);
    uint64_t *far = fractions + 8 * batch, *numerators = far + batch, *factors = numerators + batch;
    sc_fold fold = {k, factors + batch, fractions};
    sc_fill_twiddles(field, k, factors + batch, size);
    vanishing_table vanishing;
    tabulate_vanishing(field, k, &vanishing);
    for (size_t w = 0; w < size; w++)
        for (size_t lane = 0; lane < lanes; lane++)
            fractions[4 * w * lanes + lane] = 0, fractions[(4 * w + 1) * lanes + lane] = 1;
    memset(syndrome, 0, size * sizeof *syndrome);
    sc_status status = SC_OK;
    for (size_t i = 0; i < n && !status;) {
        size_t count = 0;
        for (; i < n && count < batch; i++) {
            if (points[i] < size)
                syndrome[points[i]] ^= values[i];
            else
                far[count] = points[i], numerators[count++] = values[i];
        }
        for (; count % lanes; count++)
            far[count] = size, numerators[count] = 0;
        look_up_vanishing(&vanishing, far, count, factors);
        field->kernels->multiply(field, numerators, factors, 0, numerators, count);
        status = field->kernels->add_fractions(field, &fold, far, numerators, count / lanes);
    }
    if (!status)
        status = add_quotients(field, &fold, far, syndrome);
    free(memory);
    return status ? status : sc_fft(field, true, syndrome, k, k, 0);
}

sc_status sc_syndrome_dense(const sc_field *field, const uint64_t *points, uint64_t first,
                            const uint64_t *values, size_t n, unsigned k, uint64_t *syndrome) {
    /* Several blocks go in a transform if they are short, and the word is long enough. */
    uint64_t spread = !n ? 0 : points ? points[n - 1] - points[0] : n - 1;
    unsigned span = (unsigned)sc_max(k, sc_min(sc_bit_length(spread), SC_FFT_LEAF_BITS));
    size_t size = SC_SIZE(span);
    uint64_t *memory = sc_alloc_zeroed(2 * size + LINE, sizeof *memory);
    if (!memory)
        return SC_NO_MEMORY;
    uint64_t *total = start_of_line(memory), *block = total + size;
    sc_status status = SC_OK;
    for (size_t i = 0; i < n && !status;) {
        uint64_t point = points ? points[i] : first + i, base = point >> span << span;
        size_t run = points ? 0 : sc_min(n - i, base + size - point);
        if (run < size)
            memset(block, 0, size * sizeof *block);
        memcpy(block + (point - base), values + i, run * sizeof *block);
        for (i += run; points && i < n && points[i] - base < size; i++)
            block[points[i] - base] ^= values[i];
        status = sc_fft(field, true, block, k, span, base);
        sc_add(block, total, size);
    }
    for (; size >> k > 1; size /= 2)
        sc_add(total + size / 2, total, size / 2);
    memcpy(syndrome, total, size * sizeof *total);
    free(memory);
    return status;
}

sc_status sc_syndrome(const sc_field *field, const uint64_t *points, uint64_t first,
                      const uint64_t *values, size_t n, unsigned k, uint64_t *syndrome) {
    if (points && n && sc_sparse_cost(n, k) < sc_dense_cost((double)(points[n - 1] - points[0]), k))
        return sc_syndrome_sparse(field, points, values, n, k, syndrome);
    return sc_syndrome_dense(field, points, first, values, n, k, syndrome);
}

/* With s the monic s_k, and u the syndrome, s' · u is the polynomial part of s · Σ S_j / x^(j+1).
 * s's lower terms read only the upper half of the data, and reach only the lower half. */
sc_status sc_convert_syndrome(const sc_field *field, bool to_sums, uint64_t *data, unsigned k) {
    sc_status status = to_sums ? sc_change_basis(field, true, data, k) : SC_OK;
    if (status)
        return status;
    const uint64_t *terms = field->subspace_terms[k], scale = field->subspace_scale[k];
    for (unsigned i = 0; i < k; i++)
        field->kernels->add_scaled(field, sc_product(field, terms[i], scale),
                                   data + SC_SIZE(k) - SC_SIZE(i), data, SC_SIZE(i));
    uint64_t slope = sc_product(field, terms[0], scale);
    field->kernels->scale(field, to_sums ? slope : sc_inverse(field, slope), data, SC_SIZE(k));
    return to_sums ? SC_OK : sc_change_basis(field, false, data, k);
}

sc_status sc_power_sums(const sc_field *field, const uint64_t *points, const uint64_t *values,
                        size_t n, uint64_t *sums, size_t count) {
    unsigned k = (unsigned)sc_min(sc_ceil_log2(count), field->m);
    if (sc_direct_cost(n, count) <= sc_sparse_cost(n, k))
        return sc_power_sums_direct(field, points, 0, values, n, sums, count);
    size_t size = SC_SIZE(k);
    uint64_t *backward = sc_alloc(size, sizeof *backward);
    if (!backward)
        return SC_NO_MEMORY;
    sc_status status = sc_syndrome_sparse(field, points, values, n, k, backward);
    if (!status)
        status = sc_convert_syndrome(field, true, backward, k);
    /* Past the size of the field, x^(2^m) = x. */
    for (size_t j = 0; j < count && !status; j++)
        sums[j] = j < size ? backward[size - 1 - j] : sums[j - size + 1];
    free(backward);
    return status;
}
