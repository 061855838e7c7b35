#include "field.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

/* For each m, the least irreducible trinomial, or failing that the least pentanomial, less x^m.
 * Stored strands depend on these. */
static const uint32_t TAILS[65] = {
    0x0,  0x0,  0x3,   0x3,  0x3,  0x5,  0x3,     0x3,   0x1b, 0x3,  0x9,        0x5,  0x9,
    0x1b, 0x21, 0x3,   0x2b, 0x9,  0x9,  0x27,    0x9,   0x5,  0x3,  0x21,       0x1b, 0x9,
    0x1b, 0x27, 0x3,   0x5,  0x3,  0x9,  0x8d,    0x401, 0x81, 0x5,  0x201,      0x53, 0x63,
    0x11, 0x39, 0x9,   0x81, 0x59, 0x21, 0x1b,    0x3,   0x21, 0x2d, 0x201,      0x1d, 0x4b,
    0x9,  0x47, 0x201, 0x81, 0x95, 0x11, 0x80001, 0x95,  0x3,  0x27, 0x20000001, 0x3,  0x1b};

static void tabulate_subspaces(sc_field *field) {
    unsigned bits = (unsigned)sc_min(field->m, SC_FFT_BITS);
    for (unsigned i = 0; i < bits; i++)
        field->subspace_at[0][i] = UINT64_C(1) << i;
    field->subspace_terms[0][0] = field->subspace_scale[0] = 1;
    for (unsigned j = 1; j < bits; j++) {
        /* s_j is s_(j-1)² + s_(j-1), rescaled. */
        const uint64_t *at = field->subspace_at[j - 1], *terms = field->subspace_terms[j - 1];
        uint64_t scale = sc_inverse(field, sc_product(field, at[j], at[j] ^ 1));
        for (unsigned i = j; i < bits; i++)
            field->subspace_at[j][i] =
                sc_product(field, scale, sc_product(field, at[i], at[i] ^ 1));
        for (unsigned i = 0; i <= j; i++) {
            uint64_t squared = i ? sc_product(field, terms[i - 1], terms[i - 1]) : 0;
            field->subspace_terms[j][i] = sc_product(field, scale, squared ^ terms[i]);
        }
        field->subspace_scale[j] = sc_inverse(field, field->subspace_terms[j][j]);
    }
    for (unsigned j = 0; j < SC_FFT_LEAF_BITS; j++)
        for (size_t g = 0, groups = SC_FFT_LEAF >> (j + 1); g < groups; g++)
            field->twiddles[groups + g] = sc_subspace(field, j, g << (j + 1));
}

uint64_t sc_subspace(const sc_field *field, unsigned j, uint64_t point) {
    uint64_t value = 0;
    for (; point; point &= point - 1)
        value ^= field->subspace_at[j][__builtin_ctzll(point)];
    return value;
}

void sc_field_init(sc_field *field, unsigned m, sc_path path) {
    SC_TABLES_BY_PATH(sc_kernels, sc_kernels_for);
    *field = (sc_field){.m = m, .tail = TAILS[m], .path = path, .kernels = sc_kernels_for[path]};
    for (uint64_t terms = field->tail ^ 1, i = 0; terms; terms &= terms - 1)
        field->tail_powers[i++] = (uint8_t)__builtin_ctzll(terms);
    tabulate_subspaces(field);
}

uint64_t sc_inverse(const sc_field *field, uint64_t a) {
    if (a <= 1)
        return a;
    /* Euclid's algorithm, with u = g · a and v = h · a throughout. The first step is done apart,
     * since the modulus may not fit a word. */
    unsigned shift = field->m + 1 - sc_bit_length(a);
    uint64_t u = (field->tail ^ a << shift) & sc_low_mask(field->m), g = UINT64_C(1) << shift;
    uint64_t v = a, h = 1;
    while (u != 1) {
        if (sc_bit_length(u) < sc_bit_length(v)) {
            uint64_t old_u = u, old_g = g;
            u = v, g = h, v = old_u, h = old_g;
        }
        shift = sc_bit_length(u) - sc_bit_length(v);
        u ^= v << shift;
        g ^= h << shift;
    }
    return g;
}

sc_status sc_multiply_all(const sc_field *field, const uint64_t *a, const uint64_t *b,
                          uint64_t *out, size_t n) {
    enum { BLOCK = 1 << 16 };
    for (size_t i = 0; i < n; i += BLOCK) {
        if (i && sc_should_stop())
            return SC_INTERRUPTED;
        field->kernels->multiply(field, a + i, b + i, 0, out + i, sc_min(BLOCK, n - i));
    }
    return SC_OK;
}

sc_status sc_multiply_checked(const sc_field *field, const uint64_t *a, const uint64_t *b,
                              uint64_t *out, size_t n) {
    /* Checking a block while it is in cache spares two more passes over memory. */
    enum { BLOCK = 256 };
    uint64_t bits = 0;
    for (size_t start = 0; start < n; start += BLOCK) {
        if (sc_should_stop_at(start + BLOCK - 1))
            return SC_INTERRUPTED;
        size_t size = sc_min(BLOCK, n - start);
        field->kernels->multiply(field, a + start, b + start, 0, out + start, size);
        for (size_t i = start; i < start + size; i++)
            bits |= a[i] | b[i];
    }
    return sc_bit_length(bits) > field->m ? SC_FAILED : SC_OK;
}

/* Montgomery's trick as a tree, so that each level is one array product. No x[i] is zero. */
static void invert_nonzero(const sc_field *field, uint64_t *x, size_t n, uint64_t *scratch) {
    if (n % 2)
        x[n - 1] = sc_inverse(field, x[n - 1]);
    size_t half = n / 2;
    if (!half)
        return;
    uint64_t *pairs = scratch, *low = scratch + half;
    field->kernels->multiply(field, x, x + half, 0, pairs, half);
    invert_nonzero(field, pairs, half, low);
    field->kernels->multiply(field, pairs, x + half, 0, low, half);
    field->kernels->multiply(field, pairs, x, 0, x + half, half);
    memcpy(x, low, half * sizeof *x);
}

sc_status sc_invert_all(const sc_field *field, uint64_t *x, size_t n) {
    enum { BLOCK = 1024 };
    uint64_t block[BLOCK], scratch[BLOCK];
    for (size_t start = 0; start < n; start += BLOCK) {
        if (start && sc_should_stop())
            return SC_INTERRUPTED;
        size_t size = sc_min(BLOCK, n - start);
        for (size_t i = 0; i < size; i++)
            block[i] = x[start + i] ? x[start + i] : 1;
        invert_nonzero(field, block, size, scratch);
        for (size_t i = 0; i < size; i++)
            x[start + i] = x[start + i] ? block[i] : 0;
    }
    return SC_OK;
}

/* Baby steps and giant steps: sum j = stride · g + b is the dot product of the weights times
 * point^(stride · g) with point^b. */
sc_status sc_power_sums(const sc_field *field, const uint64_t *points, uint64_t first,
                        const uint64_t *weights, size_t n, uint64_t *sums, size_t count) {
    enum { BLOCK = 256, MAX_STRIDE = 64 };
    const sc_kernels *kernels = field->kernels;
    size_t stride = 1;
    while (stride * stride < count && stride < MAX_STRIDE)
        stride++;
    uint64_t (*powers)[BLOCK] = sc_alloc(stride + 1, sizeof *powers);
    if (!powers)
        return SC_NO_MEMORY;
    memset(sums, 0, count * sizeof *sums);
    sc_status status = SC_OK;
    for (size_t start = 0, steps = 0; start < n && !status; start += BLOCK) {
        size_t size = sc_min(BLOCK, n - start);
        for (size_t i = 0; i < size; i++)
            powers[1][i] = points ? points[start + i] : first + start + i;
        for (size_t b = 2; b <= stride && b < count; b++)
            kernels->multiply(field, powers[b - 1], powers[1], 0, powers[b], size);
        const uint64_t *giant = weights + start;
        for (size_t j = 0; j < count && !status; j += stride) {
            if (j) {
                kernels->multiply(field, giant, powers[stride], 0, powers[0], size);
                giant = powers[0];
            }
            uint64_t plain = 0;
            for (size_t i = 0; i < size; i++)
                plain ^= giant[i];
            sums[j] ^= plain;
            for (size_t b = 1; b < stride && j + b < count; b++)
                sums[j + b] ^= kernels->dot(field, giant, powers[b], size);
            if (++steps % 256 == 0 && sc_should_stop())
                status = SC_INTERRUPTED;
        }
    }
    free(powers);
    return status;
}
