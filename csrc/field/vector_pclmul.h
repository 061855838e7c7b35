/* x86-64 with PCLMULQDQ and AVX2: one carry-less product an instruction. */
#ifndef SC_VECTOR_PCLMUL_H
#define SC_VECTOR_PCLMUL_H

#define TARGET __attribute__((target("pclmul,avx2")))
#define FOR_PATH(name) name##_pclmul

#include "vector_avx2.h"

#define PRODUCT(a, b, lane)                                                                        \
    _mm_clmulepi64_si128(_mm256_extracti128_si256((__m256i)(a), (lane) / 2),                       \
                         _mm256_extracti128_si256((__m256i)(b), (lane) / 2), (lane) % 2 * 0x11)

INLINE wide multiply_wide(vec a, vec b) {
    return (wide){(vec)_mm256_set_m128i(PRODUCT(a, b, 2), PRODUCT(a, b, 0)),
                  (vec)_mm256_set_m128i(PRODUCT(a, b, 3), PRODUCT(a, b, 1))};
}

INLINE vec multiply_pairs(vec a, vec b) {
    return (vec)_mm256_zextsi128_si256(PRODUCT(a, b, 0) ^ PRODUCT(a, b, 1) ^ PRODUCT(a, b, 2) ^
                                       PRODUCT(a, b, 3));
}

#endif
