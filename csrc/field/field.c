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

void sc_tabulate_linear(const uint64_t *images, unsigned bits, uint64_t *table) {
    table[0] = 0;
    for (size_t bit = 0, size = 1; bit < bits; bit++, size *= 2) {
        uint64_t image = images[bit];
        for (size_t i = 0; i < size; i++)
            table[size + i] = table[i] ^ image;
    }
}

void sc_fill_twiddles(const sc_field *field, unsigned k, uint64_t *table, size_t room) {
    for (unsigned j = 0; j < k; j++)
        sc_tabulate_linear(field->subspace_at[j] + j + 1, k - j - 1, table + (room >> (j + 1)));
}

static void tabulate_subspaces(sc_field *field) {
    unsigned bits = field->m;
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
    if (bits < 64)
        field->subspace_terms[bits][0] = field->subspace_terms[bits][bits] =
            field->subspace_scale[bits] = 1;
    sc_fill_twiddles(field, SC_FFT_LEAF_BITS, field->twiddles, SC_FFT_LEAF);
}

void sc_field_init(sc_field *field, unsigned m, sc_path path) {
    SC_TABLES_BY_PATH(sc_kernels, sc_kernels_for);
    *field = (sc_field){.m = m, .tail = TAILS[m], .path = path, .kernels = sc_kernels_for[path]};
    for (uint64_t terms = field->tail ^ 1, i = 0; terms; terms &= terms - 1)
        field->tail_powers[i++] = (uint8_t)__builtin_ctzll(terms);
    tabulate_subspaces(field);
}

SC_BIT_TWIDDLING uint64_t sc_inverse(const sc_field *field, uint64_t a) {
    if (a <= 1)
        return a;
    /* Euclid's algorithm, with u = g · a and v = h · a throughout. The first step is done apart,
     * since the modulus may not fit a word. */
    unsigned shift = field->m + 1 - sc_bit_length(a);
    uint64_t u = (field->tail ^ a << shift) & sc_low_mask(field->m), g = UINT64_C(1) << shift;
    uint64_t v = a, h = 1;
    while (u != 1) {
        /* Masks order the two, since a branch would be mispredicted every other time. */
        int gap = __builtin_clzll(v) - __builtin_clzll(u);
        uint64_t swap = -(uint64_t)(u < v), values = (u ^ v) & swap, factors = (g ^ h) & swap;
        v ^= values, h ^= factors;
        u ^= values ^ v << abs(gap);
        g ^= factors ^ h << abs(gap);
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

SC_BIT_TWIDDLING sc_status sc_power_all(const sc_field *field, const uint64_t *a,
                                        const uint64_t *exponents, uint64_t *out, size_t n) {
    enum { BLOCK = 512 };
    uint64_t factors[BLOCK];
    for (size_t start = 0; start < n; start += BLOCK) {
        if (start && sc_should_stop())
            return SC_INTERRUPTED;
        size_t size = sc_min(BLOCK, n - start);
        uint64_t *power = out + start, any = 0, all = ~any;
        for (size_t i = 0; i < size; i++)
            power[i] = 1, any |= exponents[start + i], all &= exponents[start + i];
        for (unsigned bit = sc_bit_length(any); bit--;) {
            field->kernels->multiply(field, power, power, 0, power, size);
            if (all >> bit & 1) {
                field->kernels->multiply(field, power, a + start, 0, power, size);
            } else if (any >> bit & 1) {
                for (size_t i = 0; i < size; i++)
                    factors[i] = 1 ^ ((a[start + i] ^ 1) & -(exponents[start + i] >> bit & 1));
                field->kernels->multiply(field, power, factors, 0, power, size);
            }
        }
    }
    return SC_OK;
}
