/* What the two AVX2 paths share. The carry-less product is what limits their speed, so vectors are
 * reduced by shifts. */
#ifndef SC_VECTOR_AVX2_H
#define SC_VECTOR_AVX2_H

#include <immintrin.h>
#include <stdint.h>

#define LANES 4
#define SPECIALIZE(mod, statement)                                                                 \
    ((mod).pentanomial ? ((mod).pentanomial = true, statement)                                     \
                       : ((mod).pentanomial = false, statement))

typedef uint64_t vec __attribute__((vector_size(32)));

#include "vector.h"

/* The tail is 1 + Σ x^up[i], over one term or three, and down[i] = m - up[i]. */
typedef struct {
    unsigned shift;
    bool pentanomial;
    __m128i tail;
    __m256i shifts, mask, up[3], down[3];
} modulus;

INLINE modulus prepare(const sc_field *field) {
    unsigned shift = 64 - field->m;
    modulus mod = {.shift = shift,
                   .pentanomial = field->tail_powers[1],
                   .tail = _mm_cvtsi64_si128((long long)(field->tail << shift)),
                   .shifts = _mm256_set1_epi64x(shift),
                   .mask = _mm256_set1_epi64x((long long)(~UINT64_C(0) >> shift))};
    for (int i = 0; i < 3; i++) {
        mod.up[i] = _mm256_set1_epi64x(field->tail_powers[i]);
        mod.down[i] = _mm256_set1_epi64x(field->m - field->tail_powers[i]);
    }
    return mod;
}

INLINE uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    __m128i whole = _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                         _mm_cvtsi64_si128((long long)(b << mod.shift)), 0x00);
    __m128i once = _mm_clmulepi64_si128(whole, mod.tail, 0x01);
    return (uint64_t)(whole ^ once ^ _mm_clmulepi64_si128(once, mod.tail, 0x01))[0] >> mod.shift;
}

INLINE vec align(modulus mod, vec b) {
    return (vec)_mm256_sllv_epi64((__m256i)b, mod.shifts);
}

/* Both folds at once: what the first would spill past x^m joins the high part beforehand. */
INLINE vec reduce(modulus mod, wide whole) {
    __m256i even = (__m256i)whole.even, odd = (__m256i)whole.odd;
    __m256i low = _mm256_unpacklo_epi64(even, odd), high = _mm256_unpackhi_epi64(even, odd);
    __m256i over = high ^ _mm256_srlv_epi64(high, mod.down[0]);
    if (mod.pentanomial)
        over ^= _mm256_srlv_epi64(high, mod.down[1]) ^ _mm256_srlv_epi64(high, mod.down[2]);
    __m256i folded = over ^ _mm256_sllv_epi64(over, mod.up[0]);
    if (mod.pentanomial)
        folded ^= _mm256_sllv_epi64(over, mod.up[1]) ^ _mm256_sllv_epi64(over, mod.up[2]);
    return (vec)(_mm256_srlv_epi64(low, mod.shifts) ^ (folded & mod.mask));
}

#endif
