/* GF(2^m) for 2 <= m <= 64. An element is a uint64 whose bit i is the coefficient of x^i.
 *
 * Everything in this folder is written once, over the few array operations in sc_kernels. Those
 * are written over vector.h, and compiled for each instruction set by its path_<name>.c. */
#ifndef SC_FIELD_H
#define SC_FIELD_H

#include "cpu.h"
#include "runtime.h"

typedef struct sc_field sc_field;

/* An output may be the very same array as an input, but may not otherwise overlap one. */
typedef struct {
    uint64_t (*product)(const sc_field *, uint64_t a, uint64_t b);
    /* out[i] = a[i] · b[i] + constant */
    void (*multiply)(const sc_field *, const uint64_t *a, const uint64_t *b, uint64_t constant,
                     uint64_t *out, size_t n);
    /* x[i] *= c */
    void (*scale)(const sc_field *, uint64_t c, uint64_t *x, size_t n);
    /* y[i] += c · x[i] */
    void (*add_scaled)(const sc_field *, uint64_t c, const uint64_t *x, uint64_t *y, size_t n);
    /* Σ a[i] · b[i], reduced once, so at a third of the cost of n products */
    uint64_t (*dot)(const sc_field *, const uint64_t *a, const uint64_t *b, size_t n);
    /* One level of the additive FFT. Group g is two halves (a, b), and has t = twiddles[g] +
     * offset. Forward: a += t · b, then b += a. Inverse undoes it. */
    void (*butterflies)(const sc_field *, bool inverse, uint64_t *data, size_t half, size_t groups,
                        const uint64_t *twiddles, uint64_t offset);
} sc_kernels;

enum { SC_FFT_BITS = 32, SC_FFT_LEAF_BITS = 10, SC_FFT_LEAF = 1 << SC_FFT_LEAF_BITS };

/* Immutable once built, so threads may share it. */
struct sc_field {
    unsigned m;
    uint64_t tail;          /* the modulus less x^m; its degree is at most (m + 1) / 2 */
    uint8_t tail_powers[3]; /* of its terms other than 1; a trinomial's last two are 0 */
    sc_path path;
    const sc_kernels *kernels;

    /* s_j is the polynomial of degree 2^j that vanishes on the subspace 0 .. 2^j - 1, scaled so
     * that s_j(2^j) = 1. It is additive. */
    uint64_t subspace_at[SC_FFT_BITS][SC_FFT_BITS];    /* [j][i] = s_j(2^i) */
    uint64_t subspace_terms[SC_FFT_BITS][SC_FFT_BITS]; /* [j][i] = s_j's coefficient of x^(2^i) */
    uint64_t subspace_scale[SC_FFT_BITS];              /* 1 / s_j's leading coefficient */
    uint64_t twiddles[SC_FFT_LEAF];                    /* [(LEAF >> j + 1) + g] = s_j(g << j + 1) */
};

/* The path must be usable. */
void sc_field_init(sc_field *field, unsigned m, sc_path path);

/* s_j(point), for a point below 2^min(m, SC_FFT_BITS). */
uint64_t sc_subspace(const sc_field *field, unsigned j, uint64_t point);

static inline uint64_t sc_product(const sc_field *field, uint64_t a, uint64_t b) {
    return field->kernels->product(field, a, b);
}

/* 1 / a, for a != 0. */
uint64_t sc_inverse(const sc_field *field, uint64_t a);

/* out[i] = a[i] · b[i]. */
sc_status sc_multiply_all(const sc_field *field, const uint64_t *a, const uint64_t *b,
                          uint64_t *out, size_t n);

/* The same into another array, or SC_FAILED if a factor is not below 2^m. */
sc_status sc_multiply_checked(const sc_field *field, const uint64_t *a, const uint64_t *b,
                              uint64_t *out, size_t n);

/* x[i] = 1 / x[i], in three products each. Zero stays zero. */
sc_status sc_invert_all(const sc_field *field, uint64_t *x, size_t n);

/* sums[j] = Σ_i weights[i] · points[i]^j for j < count, where 0^0 = 1. Points may repeat; NULL
 * means first, first + 1, and so on. Costs n · count unreduced products and 2n√count full ones. */
sc_status sc_power_sums(const sc_field *field, const uint64_t *points, uint64_t first,
                        const uint64_t *weights, size_t n, uint64_t *sums, size_t count);

static inline void sc_add(const uint64_t *restrict x, uint64_t *restrict y, size_t n) {
    for (size_t i = 0; i < n; i++)
        y[i] ^= x[i];
}

/* The length of x without its trailing zeros. */
static inline size_t sc_trim(const uint64_t *x, size_t n) {
    while (n && !x[n - 1])
        n--;
    return n;
}

#endif
