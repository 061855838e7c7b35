/* x86-64 with AVX-512 and VPCLMULQDQ: four carry-less products an instruction. */
#ifndef SC_VECTOR_VPCLMUL_H
#define SC_VECTOR_VPCLMUL_H

#include <immintrin.h>
#include <stdint.h>

#define FOR_PATH(name) name##_vpclmul
#define LANES 8

typedef uint64_t vec __attribute__((vector_size(64)));

#ifdef SC_EMULATE_VPCLMUL
#define TARGET __attribute__((target("pclmul,avx2")))
#include "vector_emulated.h"
#define LOW_HALVES(a, b) ((vec){a[0], b[0], a[2], b[2], a[4], b[4], a[6], b[6]})
#else
#define TARGET __attribute__((target("pclmul,avx512f,vpclmulqdq")))
#define CLMUL(a, b, halves) (vec) _mm512_clmulepi64_epi128((__m512i)(a), (__m512i)(b), halves)
#define LOW_HALVES(a, b) (vec) _mm512_unpacklo_epi64((__m512i)(a), (__m512i)(b))
#endif

#include "vector.h"

typedef struct {
    unsigned shift;
    vec shifts, tail;
} modulus;

INLINE modulus prepare(const sc_field *field) {
    unsigned shift = 64 - field->m;
    return (modulus){shift, (vec){0} + shift, (vec){0} + (field->tail << shift)};
}

INLINE uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    __m128i tail = _mm_cvtsi64_si128((long long)mod.tail[0]);
    __m128i whole = _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                         _mm_cvtsi64_si128((long long)(b << mod.shift)), 0x00);
    __m128i once = _mm_clmulepi64_si128(whole, tail, 0x01);
    return (uint64_t)(whole ^ once ^ _mm_clmulepi64_si128(once, tail, 0x01))[0] >> mod.shift;
}

INLINE vec fold(modulus mod, vec whole) {
    vec once = CLMUL(whole, mod.tail, 0x01);
    return whole ^ once ^ CLMUL(once, mod.tail, 0x01);
}

INLINE vec align(modulus mod, vec b) {
    return b << mod.shifts;
}

INLINE vec reduce(modulus mod, wide whole) {
    vec even = fold(mod, whole.even), odd = fold(mod, whole.odd);
    return LOW_HALVES(even, odd) >> mod.shifts;
}

INLINE wide multiply_wide(vec a, vec b) {
    return (wide){CLMUL(a, b, 0x00), CLMUL(a, b, 0x11)};
}

INLINE vec multiply_pairs(vec a, vec b) {
    return CLMUL(a, b, 0x00) ^ CLMUL(a, b, 0x11);
}

#endif
