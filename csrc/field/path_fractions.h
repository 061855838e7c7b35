/* The `add_fractions` of sc_kernels, over vector.h.
 *
 * A tree adds the fractions in pairs. A sum of up to 2^k of them is kept as the values of its
 * numerator and denominator on the first 2^k points, so a pair is added point by point, once two
 * transforms have carried each to the next 2^k. The lanes hold different trees, and share every
 * twiddle. Level k costs each fraction 2k - 1 products. */
#ifndef SC_PATH_FRACTIONS_H
#define SC_PATH_FRACTIONS_H

#include "path_butterflies.h"

typedef struct __attribute__((may_alias)) {
    vec numerator, denominator;
} fraction;

/* `left` and `right` have these constants added to their denominators first. */
INLINE fraction sum_of(modulus mod, const fraction *left, const fraction *right, uint64_t left_top,
                       uint64_t right_top) {
    vec below = left->denominator ^ left_top;
    vec first = align(mod, below), second = align(mod, right->denominator ^ right_top);
    return (fraction){reduce(mod, add_wide(multiply_wide(left->numerator, second),
                                           multiply_wide(right->numerator, first))),
                      multiply_aligned(mod, below, second)};
}

/* Member by member, since a compiler may copy a whole struct through memory in narrow pieces. */
INLINE void put(fraction *to, fraction value) {
    to->numerator = value.numerator, to->denominator = value.denominator;
}

/* One group of a transform, on `half` fractions and the next `half`. */
INLINE void transform_group(modulus mod, bool inverse, fraction *low, size_t half, uint64_t t) {
    vec twiddle = align(mod, splat(t));
    for (fraction *high = low + half, *end = high; low < end; low++, high++) {
        fraction a = {low->numerator, low->denominator}, b = {high->numerator, high->denominator};
        butterfly(mod, inverse, &a.numerator, &b.numerator, twiddle);
        butterfly(mod, inverse, &a.denominator, &b.denominator, twiddle);
        put(low, a), put(high, b);
    }
}

/* A pair of fractions at each of the first 2^k points becomes the pair at the next 2^k, but for any
 * term of degree 2^k. */
INLINE void move_up(modulus mod, const sc_fold *fold, fraction *pairs, unsigned k) {
    for (unsigned j = 0; j < k; j++) {
        const uint64_t *twiddles = fold->twiddles + ((size_t)1 << (fold->k - j - 1));
        size_t half = (size_t)2 << j, groups = (size_t)1 << (k - j - 1);
        /* The first twiddle is zero. */
        for (size_t i = 0; i < half; i++) {
            pairs[half + i].numerator ^= pairs[i].numerator;
            pairs[half + i].denominator ^= pairs[i].denominator;
        }
        for (size_t g = 1; g < groups; g++)
            transform_group(mod, true, pairs + 2 * half * g, half, twiddles[g]);
    }
    for (unsigned j = k; j--;) {
        const uint64_t *twiddles = fold->twiddles + ((size_t)1 << (fold->k - j - 1));
        size_t half = (size_t)2 << j, groups = (size_t)1 << (k - j - 1);
        for (size_t g = 0; g < groups; g++)
            transform_group(mod, false, pairs + 2 * half * g, half, twiddles[groups + g]);
    }
}

/* The sum of a pair on 2^k points each, at 2^(k+1) points, into every second place of `out`. The
 * pair holds n fractions, of which the left has as many as it can. */
INLINE void merge(const sc_field *field, modulus mod, const sc_fold *fold, fraction *pairs,
                  unsigned k, size_t n, fraction *out) {
    size_t size = (size_t)1 << k;
    for (size_t i = 0; i < size; i++)
        put(out + 2 * i, sum_of(mod, pairs + 2 * i, pairs + 2 * i + 1, 0, 0));
    move_up(mod, fold, pairs, k);
    uint64_t top = field->subspace_scale[k];
    uint64_t left_top = n >= size ? top : 0, right_top = n == 2 * size ? top : 0;
    for (size_t i = 0; i < size; i++)
        put(out + 2 * (size + i),
            sum_of(mod, pairs + 2 * i, pairs + 2 * i + 1, left_top, right_top));
}

/* Four fractions. The sum of two is known at 1 from its value at 0. */
INLINE void merge_four(const sc_field *field, modulus mod, const sc_fold *fold,
                       const uint64_t *points, const uint64_t *numerators, fraction *out) {
    fraction pairs[4];
    for (size_t side = 0; side < 2; side++, points += 2 * LANES, numerators += 2 * LANES) {
        fraction a = {load(numerators), load(points)};
        fraction b = {load(numerators + LANES), load(points + LANES)};
        fraction sum = sum_of(mod, &a, &b, 0, 0);
        put(pairs + side, sum);
        put(pairs + 2 + side, (fraction){sum.numerator ^ a.numerator ^ b.numerator,
                                         sum.denominator ^ a.denominator ^ b.denominator ^ 1});
    }
    merge(field, mod, fold, pairs, 1, 4, out);
}

/* The sum of n <= 2^k fractions, into every second place of `out`. `scratch` holds 2^(k+1). False
 * if it was asked to stop. */
TARGET static bool sum_tree(const sc_field *field, const sc_fold *fold, const uint64_t *points,
                            const uint64_t *numerators, size_t n, unsigned k, fraction *out,
                            fraction *scratch) {
    size_t size = (size_t)1 << k, left = sc_min(n, size / 2);
    if (!n) {
        for (size_t i = 0; i < size; i++)
            put(out + 2 * i, (fraction){splat(0), splat(1)});
    } else if (!k) {
        put(out, (fraction){load(numerators), load(points)});
    } else if (k == 2 && n == 4) {
        modulus mod = prepare(field);
        SPECIALIZE(mod, merge_four(field, mod, fold, points, numerators, out));
    } else {
        if (!sum_tree(field, fold, points, numerators, left, k - 1, scratch, scratch + size) ||
            !sum_tree(field, fold, points + left * LANES, numerators + left * LANES, n - left,
                      k - 1, scratch + 1, scratch + size))
            return false;
        modulus mod = prepare(field);
        SPECIALIZE(mod, merge(field, mod, fold, scratch, k - 1, n, out));
    }
    return (k < SC_FFT_LEAF_BITS && k < fold->k) || !sc_should_stop();
}

TARGET static sc_status add_fractions(const sc_field *field, const sc_fold *fold,
                                      const uint64_t *points, const uint64_t *numerators,
                                      size_t n) {
    size_t size = (size_t)1 << fold->k;
    fraction *pairs = (fraction *)fold->fractions;
    if (!sum_tree(field, fold, points, numerators, n, fold->k, pairs + 1, pairs + 2 * size))
        return SC_INTERRUPTED;
    modulus mod = prepare(field);
    for (size_t i = 0; i < size; i++)
        put(pairs + 2 * i, sum_of(mod, pairs + 2 * i, pairs + 2 * i + 1, 0, 0));
    return SC_OK;
}

#endif
