/* x86-64 with AVX-512 and VPCLMULQDQ: four carry-less products an instruction. */
#include "bits.h"
#include "cpu.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS sc_kernels_vpclmul
#define LANES 8

typedef uint64_t vec __attribute__((vector_size(64)));

#ifndef SC_EMULATE_VPCLMUL
#define TARGET __attribute__((target("pclmul,avx512f,vpclmulqdq")))
#define CLMUL(a, b, halves) (vec) _mm512_clmulepi64_epi128((__m512i)(a), (__m512i)(b), halves)
#define LOW_HALVES(a, b) (vec) _mm512_unpacklo_epi64((__m512i)(a), (__m512i)(b))
#else
/* The C tests stand in for those two instructions, so that they run this file without AVX-512. */
#define TARGET __attribute__((target("pclmul,avx2")))
#define CLMUL emulated_clmul
#define LOW_HALVES(a, b) ((vec){a[0], b[0], a[2], b[2], a[4], b[4], a[6], b[6]})
TARGET static vec emulated_clmul(vec a, vec b, int halves) {
    vec result = {0};
    for (int i = 0; i < LANES; i += 2) {
        __m128i x = {(long long)a[i + (halves & 1)]}, y = {(long long)b[i + (halves >> 4)]};
        __m128i whole = _mm_clmulepi64_si128(x, y, 0x00);
        result[i] = (uint64_t)whole[0], result[i + 1] = (uint64_t)whole[1];
    }
    return result;
}
#endif

typedef struct {
    unsigned shift;
    vec shifts, tail;
} modulus;

TARGET static inline modulus prepare(const sc_field *field) {
    unsigned shift = 64 - field->m;
    return (modulus){shift, (vec){0} + shift, (vec){0} + (field->tail << shift)};
}

TARGET static inline uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    __m128i tail = _mm_cvtsi64_si128((long long)mod.tail[0]);
    __m128i whole = _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                         _mm_cvtsi64_si128((long long)(b << mod.shift)), 0x00);
    __m128i once = _mm_clmulepi64_si128(whole, tail, 0x01);
    return (uint64_t)(whole ^ once ^ _mm_clmulepi64_si128(once, tail, 0x01))[0] >> mod.shift;
}

TARGET static inline vec fold(modulus mod, vec whole) {
    vec once = CLMUL(whole, mod.tail, 0x01);
    return whole ^ once ^ CLMUL(once, mod.tail, 0x01);
}

TARGET static inline vec align(modulus mod, vec b) {
    return b << mod.shifts;
}

TARGET static inline vec multiply_aligned(modulus mod, vec a, vec b) {
    vec even = fold(mod, CLMUL(a, b, 0x00)), odd = fold(mod, CLMUL(a, b, 0x11));
    return LOW_HALVES(even, odd) >> mod.shifts;
}

TARGET static inline vec multiply_pairs(vec a, vec b) {
    return CLMUL(a, b, 0x00) ^ CLMUL(a, b, 0x11);
}

#include "path_kernels.h"
#endif
