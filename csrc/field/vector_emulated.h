/* The C tests stand in for VPCLMULQDQ, so that they run its paths on any machine with AVX2. */
#ifndef SC_VECTOR_EMULATED_H
#define SC_VECTOR_EMULATED_H

TARGET static vec emulated_clmul(vec a, vec b, int halves) {
    vec result = {0};
    for (int i = 0; i < LANES; i += 2) {
        __m128i x = {(long long)a[i + (halves & 1)]}, y = {(long long)b[i + (halves >> 4)]};
        __m128i whole = _mm_clmulepi64_si128(x, y, 0x00);
        result[i] = (uint64_t)whole[0], result[i + 1] = (uint64_t)whole[1];
    }
    return result;
}

#define CLMUL emulated_clmul

#endif
