/* x86-64 with PCLMULQDQ. AVX2's shifts keep off the port that the products fill. */
#include "bits.h"
#include "cpu.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("pclmul,avx2")))
#define KERNELS sc_kernels_pclmul
#define LANES 2

typedef uint64_t vec __attribute__((vector_size(16)));

typedef struct {
    __m128i shift, tail;
} modulus;

TARGET static inline modulus prepare(const sc_field *field) {
    unsigned shift = 64 - field->m;
    return (modulus){_mm_set1_epi64x(shift), _mm_set1_epi64x((long long)(field->tail << shift))};
}

TARGET static inline __m128i fold(modulus mod, __m128i whole) {
    __m128i once = _mm_clmulepi64_si128(whole, mod.tail, 0x01);
    return whole ^ once ^ _mm_clmulepi64_si128(once, mod.tail, 0x01);
}

TARGET static inline vec align(modulus mod, vec b) {
    return (vec)_mm_sllv_epi64((__m128i)b, mod.shift);
}

TARGET static inline uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    __m128i whole = _mm_clmulepi64_si128((__m128i)(vec){a}, (__m128i)align(mod, (vec){b}), 0x00);
    return (uint64_t)_mm_srlv_epi64(fold(mod, whole), mod.shift)[0];
}

TARGET static inline vec multiply_aligned(modulus mod, vec a, vec b) {
    __m128i even = fold(mod, _mm_clmulepi64_si128((__m128i)a, (__m128i)b, 0x00));
    __m128i odd = fold(mod, _mm_clmulepi64_si128((__m128i)a, (__m128i)b, 0x11));
    return (vec)_mm_srlv_epi64(_mm_unpacklo_epi64(even, odd), mod.shift);
}

TARGET static inline vec multiply_pairs(vec a, vec b) {
    return (vec)(_mm_clmulepi64_si128((__m128i)a, (__m128i)b, 0x00) ^
                 _mm_clmulepi64_si128((__m128i)a, (__m128i)b, 0x11));
}

#include "path_kernels.h"
#endif
