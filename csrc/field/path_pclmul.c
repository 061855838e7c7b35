/* x86-64 with PCLMULQDQ and AVX2. The instruction makes one product at a time, and is what limits
 * the speed, so arrays are reduced by shifts, four elements at once. */
#include "bits.h"
#include "cpu.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("pclmul,avx2")))
#define KERNELS sc_kernels_pclmul
#define LANES 4

typedef uint64_t vec __attribute__((vector_size(32)));

/* The tail is 1 + Σ x^up[i], over one term or three, and down[i] = m - up[i]. */
typedef struct {
    unsigned shift;
    bool pentanomial;
    __m128i tail;
    __m256i shifts, mask, up[3], down[3];
} modulus;

TARGET static inline modulus prepare(const sc_field *field) {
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

TARGET static inline uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    __m128i whole = _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                         _mm_cvtsi64_si128((long long)(b << mod.shift)), 0x00);
    __m128i once = _mm_clmulepi64_si128(whole, mod.tail, 0x01);
    return (uint64_t)(whole ^ once ^ _mm_clmulepi64_si128(once, mod.tail, 0x01))[0] >> mod.shift;
}

TARGET static inline vec align(modulus mod, vec b) {
    return (vec)_mm256_sllv_epi64((__m256i)b, mod.shifts);
}

#define PRODUCT(a, b, lane)                                                                        \
    _mm_clmulepi64_si128(_mm256_extracti128_si256((__m256i)(a), (lane) / 2),                       \
                         _mm256_extracti128_si256((__m256i)(b), (lane) / 2), (lane) % 2 * 0x11)

/* Both folds at once: what the first would spill past x^m joins the high part beforehand. */
TARGET static inline vec multiply_aligned(modulus mod, vec a, vec b) {
    __m256i even = _mm256_set_m128i(PRODUCT(a, b, 2), PRODUCT(a, b, 0));
    __m256i odd = _mm256_set_m128i(PRODUCT(a, b, 3), PRODUCT(a, b, 1));
    __m256i low = _mm256_unpacklo_epi64(even, odd), high = _mm256_unpackhi_epi64(even, odd);
    __m256i over = high ^ _mm256_srlv_epi64(high, mod.down[0]);
    if (mod.pentanomial)
        over ^= _mm256_srlv_epi64(high, mod.down[1]) ^ _mm256_srlv_epi64(high, mod.down[2]);
    __m256i folded = over ^ _mm256_sllv_epi64(over, mod.up[0]);
    if (mod.pentanomial)
        folded ^= _mm256_sllv_epi64(over, mod.up[1]) ^ _mm256_sllv_epi64(over, mod.up[2]);
    return (vec)(_mm256_srlv_epi64(low, mod.shifts) ^ (folded & mod.mask));
}

TARGET static inline vec multiply_pairs(vec a, vec b) {
    return (vec)_mm256_zextsi128_si256(PRODUCT(a, b, 0) ^ PRODUCT(a, b, 1) ^ PRODUCT(a, b, 2) ^
                                       PRODUCT(a, b, 3));
}

#include "path_kernels.h"
#endif
