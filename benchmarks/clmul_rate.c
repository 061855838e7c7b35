/* Prints how many carry-less products a second this CPU reaches with the instruction of the path
 * named in argv[1]: twelve independent chains, and nothing else. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { STEPS = 1 << 21, CHAINS = 12, ROUNDS = 15 };

#define RATE(name, features, type, lanes, product)                                                 \
    __attribute__((target(features))) static double name(void) {                                   \
        type x[CHAINS];                                                                            \
        memset(x, 0x5a, sizeof x);                                                                 \
        clock_t start = clock();                                                                   \
        for (int step = 0; step < STEPS; step++)                                                   \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) product;                     \
        return (double)STEPS * CHAINS * lanes * CLOCKS_PER_SEC / (double)(clock() - start);        \
    }

#ifdef __x86_64__
#include <immintrin.h>
RATE(narrow, "pclmul,avx2", __m128i, 1, __asm__ volatile("vpclmulqdq $0,%0,%0,%0" : "+x"(x[i])))
RATE(wide256, "avx2,vpclmulqdq", __m256i, 2,
     __asm__ volatile("vpclmulqdq $0,%0,%0,%0" : "+x"(x[i])))
RATE(wide, "avx512f,vpclmulqdq", __m512i, 4,
     __asm__ volatile("vpclmulqdq $0,%0,%0,%0" : "+v"(x[i])))
#else
#include <arm_neon.h>
RATE(narrow, "+crypto", uint64x2_t, 1, __asm__ volatile("pmull %0.1q,%0.1d,%0.1d" : "+w"(x[i])))
#define wide narrow
#define wide256 narrow
#endif

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "";
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double rate = !strcmp(path, "vpclmul")      ? wide()
                      : !strcmp(path, "vpclmul256") ? wide256()
                                                    : narrow();
        best = rate > best ? rate : best;
    }
    printf("%f\n", best);
}
