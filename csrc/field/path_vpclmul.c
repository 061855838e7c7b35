/* x86-64 with AVX-512 and VPCLMULQDQ: four carry-less products an instruction. */
#include "bits.h"
#include "cpu.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS sc_kernels_vpclmul
#define LANES 8

#ifndef SC_EMULATE_VPCLMUL
#define TARGET __attribute__((target("pclmul,avx512f,vpclmulqdq")))
#define CLMUL _mm512_clmulepi64_epi128
#else
/* The C tests stand in for that one instruction, so that any AVX-512 machine runs this file. */
#define TARGET __attribute__((target("pclmul,avx512f")))
#define CLMUL emulated_clmul
TARGET static __m512i emulated_clmul(__m512i a, __m512i b, int halves) {
    __m512i result = {0};
    for (int i = 0; i < LANES; i += 2) {
        __m128i x = {a[i + (halves & 1)]}, y = {b[i + (halves >> 4)]};
        __m128i whole = _mm_clmulepi64_si128(x, y, 0x00);
        result[i] = whole[0], result[i + 1] = whole[1];
    }
    return result;
}
#endif

typedef uint64_t vec __attribute__((vector_size(64)));

typedef struct {
    unsigned shift;
    __m512i shifts, tail;
} modulus;

TARGET static inline modulus prepare(const sc_field *field) {
    unsigned shift = 64 - field->m;
    return (modulus){shift, _mm512_set1_epi64(shift),
                     _mm512_set1_epi64((long long)(field->tail << shift))};
}

TARGET static inline uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    __m128i tail = _mm512_castsi512_si128(mod.tail);
    __m128i whole = _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                         _mm_cvtsi64_si128((long long)(b << mod.shift)), 0x00);
    __m128i once = _mm_clmulepi64_si128(whole, tail, 0x01);
    return (uint64_t)(whole ^ once ^ _mm_clmulepi64_si128(once, tail, 0x01))[0] >> mod.shift;
}

TARGET static inline __m512i fold(modulus mod, __m512i whole) {
    __m512i once = CLMUL(whole, mod.tail, 0x01);
    return whole ^ once ^ CLMUL(once, mod.tail, 0x01);
}

TARGET static inline vec align(modulus mod, vec b) {
    return (vec)_mm512_sllv_epi64((__m512i)b, mod.shifts);
}

TARGET static inline vec multiply_aligned(modulus mod, vec a, vec b) {
    __m512i even = fold(mod, CLMUL((__m512i)a, (__m512i)b, 0x00));
    __m512i odd = fold(mod, CLMUL((__m512i)a, (__m512i)b, 0x11));
    return (vec)_mm512_srlv_epi64(_mm512_unpacklo_epi64(even, odd), mod.shifts);
}

TARGET static inline vec multiply_pairs(vec a, vec b) {
    return (vec)(CLMUL((__m512i)a, (__m512i)b, 0x00) ^ CLMUL((__m512i)a, (__m512i)b, 0x11));
}

#include "path_kernels.h"
#endif
