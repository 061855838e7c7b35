/* x86-64 with AVX2 and VPCLMULQDQ: two carry-less products an instruction. */
#ifndef SC_VECTOR_VPCLMUL256_H
#define SC_VECTOR_VPCLMUL256_H

#define TARGET __attribute__((target("pclmul,avx2,vpclmulqdq")))
#define FOR_PATH(name) name##_vpclmul256

#include "vector_avx2.h"

#ifdef SC_EMULATE_VPCLMUL
#include "vector_emulated.h"
#else
#define CLMUL(a, b, halves) (vec) _mm256_clmulepi64_epi128((__m256i)(a), (__m256i)(b), halves)
#endif

INLINE wide multiply_wide(vec a, vec b) {
    return (wide){CLMUL(a, b, 0x00), CLMUL(a, b, 0x11)};
}

INLINE vec multiply_pairs(vec a, vec b) {
    return CLMUL(a, b, 0x00) ^ CLMUL(a, b, 0x11);
}

#endif
