/* aarch64 with PMULL. */
#ifndef SC_VECTOR_PMULL_H
#define SC_VECTOR_PMULL_H

#include <arm_neon.h>

#ifdef __clang__
#define TARGET __attribute__((target("aes")))
#else
#define TARGET __attribute__((target("+crypto")))
#endif
#define FOR_PATH(name) name##_pmull
#define LANES 2

typedef uint64x2_t vec;

#include "vector.h"

typedef struct {
    int64x2_t left, right;
    vec tail;
} modulus;

INLINE modulus prepare(const sc_field *field) {
    int64_t shift = 64 - field->m;
    return (modulus){vdupq_n_s64(shift), vdupq_n_s64(-shift), vdupq_n_u64(field->tail << shift)};
}

INLINE vec low_product(vec a, vec b) {
    return vreinterpretq_u64_p128(vmull_p64((poly64_t)a[0], (poly64_t)b[0]));
}

INLINE vec high_product(vec a, vec b) {
    return vreinterpretq_u64_p128(
        vmull_high_p64(vreinterpretq_p64_u64(a), vreinterpretq_p64_u64(b)));
}

INLINE vec fold(modulus mod, vec whole) {
    vec once = high_product(whole, mod.tail);
    return whole ^ once ^ high_product(once, mod.tail);
}

INLINE vec align(modulus mod, vec b) {
    return vshlq_u64(b, mod.left);
}

INLINE uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    vec whole = low_product(vdupq_n_u64(a), align(mod, vdupq_n_u64(b)));
    return vshlq_u64(fold(mod, whole), mod.right)[0];
}

INLINE wide multiply_wide(vec a, vec b) {
    return (wide){low_product(a, b), high_product(a, b)};
}

INLINE vec reduce(modulus mod, wide whole) {
    vec even = fold(mod, whole.even), odd = fold(mod, whole.odd);
    return vshlq_u64(vzip1q_u64(even, odd), mod.right);
}

INLINE vec multiply_pairs(vec a, vec b) {
    return low_product(a, b) ^ high_product(a, b);
}

#endif
