/* GF(2^m) for 2 <= m <= 64. An element is a uint64 whose bit i is the coefficient of x^i.
 *
 * Everything in this folder is written once, over the few array operations in sc_kernels. Those
 * are written over vector.h, and compiled for each instruction set by its path_<name>.c. */
#ifndef SC_FIELD_H
#define SC_FIELD_H

#include "cpu.h"
#include "runtime.h"

typedef struct sc_field sc_field;

/* A sum of fractions in each lane, kept by its values on the first 2^k points. */
typedef struct {
    unsigned k;
    const uint64_t *twiddles; /* from sc_fill_twiddles, for 2^k points */
    /* Room for 2^(k+3) vectors, aligned as such. At the point w, vector 4w is the numerator and the
     * next is the denominator. The rest is scratch. */
    uint64_t *fractions;
} sc_fold;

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
    /* Σ a[i] · b[i], reduced once, so at about half the cost of n products */
    uint64_t (*dot)(const sc_field *, const uint64_t *a, const uint64_t *b, size_t n);
    /* out[i] = a[i] · b[i] + c[i] · d[i] */
    void (*cross)(const sc_field *, const uint64_t *a, const uint64_t *b, const uint64_t *c,
                  const uint64_t *d, uint64_t *out, size_t n);
    /* Levels low .. high - 1 of the additive FFT, on the 2^span points from `base`: one leaf at
     * most, or else the top level alone. At level j, a group is two halves (a, b) of 2^j, and s_j
     * is t on the first. Forward: a += t · b, then b += a. Inverse undoes it. */
    void (*butterflies)(const sc_field *, bool inverse, uint64_t *data, unsigned low, unsigned high,
                        unsigned span, uint64_t base);
    /* Adds Σ numerators[i] / (x - points[i]), over n <= 2^k vectors, to the fold's fractions. */
    sc_status (*add_fractions)(const sc_field *, const sc_fold *, const uint64_t *points,
                               const uint64_t *numerators, size_t n);
    size_t lanes; /* the elements in a vector */
} sc_kernels;

/* No dense word has 2^SC_FFT_BITS points. A leaf of a transform stays in the nearest cache. */
enum { SC_FFT_BITS = 32, SC_FFT_LEAF_BITS = 10, SC_FFT_LEAF = 1 << SC_FFT_LEAF_BITS };

/* Immutable once built, so threads may share it. */
struct sc_field {
    unsigned m;
    uint64_t tail;          /* the modulus less x^m; its degree is at most (m + 1) / 2 */
    uint8_t tail_powers[3]; /* of its terms other than 1; a trinomial's last two are 0 */
    sc_path path;
    const sc_kernels *kernels;

    /* s_j is the polynomial of degree 2^j that vanishes on the subspace 0 .. 2^j - 1, scaled so
     * that s_j(2^j) = 1. It is additive. s_m is x^(2^m) + x. */
    uint64_t subspace_at[64][64];    /* [j][i] = s_j(2^i) */
    uint64_t subspace_terms[64][64]; /* [j][i] = s_j's coefficient of x^(2^i) */
    uint64_t subspace_scale[64];     /* 1 / s_j's leading coefficient */
    uint64_t twiddles[SC_FFT_LEAF];  /* from sc_fill_twiddles, for a leaf */
};

/* The path must be usable. */
void sc_field_init(sc_field *field, unsigned m, sc_path path);

/* s_j(point). */
static inline uint64_t sc_subspace(const sc_field *field, unsigned j, uint64_t point) {
    uint64_t value = 0;
    for (; point; point &= point - 1)
        value ^= field->subspace_at[j][__builtin_ctzll(point)];
    return value;
}

/* table[i] is the sum of images[b] over the bits b of i, for i < 2^bits. */
void sc_tabulate_linear(const uint64_t *images, unsigned bits, uint64_t *table);

/* table[(room >> j + 1) + g] = s_j(g << j + 1), for the groups g within the first 2^k <= room
 * points. */
void sc_fill_twiddles(const sc_field *field, unsigned k, uint64_t *table, size_t room);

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

/* out[i] = a[i] to the power exponents[i], where 0^0 = 1. Two products for each bit. */
sc_status sc_power_all(const sc_field *field, const uint64_t *a, const uint64_t *exponents,
                       uint64_t *out, size_t n);

static inline void sc_add(const uint64_t *restrict x, uint64_t *restrict y, size_t n) {
    for (size_t i = 0; i < n; i++)
        y[i] ^= x[i];
}

static inline void sc_add_constant(uint64_t c, uint64_t *x, size_t n) {
    for (size_t i = 0; i < n; i++)
        x[i] ^= c;
}

static inline void sc_reverse(uint64_t *x, size_t n) {
    for (size_t i = 0; i < n / 2; i++) {
        uint64_t kept = x[i];
        x[i] = x[n - 1 - i], x[n - 1 - i] = kept;
    }
}

/* The length of x without its trailing zeros. */
static inline size_t sc_trim(const uint64_t *x, size_t n) {
    while (n && !x[n - 1])
        n--;
    return n;
}

#endif
