#include "cpu.h"

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

const char *sc_path_name(sc_path path) {
    static const char *const names[SC_PATH_COUNT] = {"vpclmul", "vpclmul256", "pclmul", "pmull",
                                                     "portable"};
    return names[path];
}

bool sc_path_usable(sc_path path) {
#if defined(__x86_64__)
    /* The builtin checks XGETBV as well as CPUID, so the OS saves these registers. */
    __builtin_cpu_init();
    bool pclmul = __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("avx2");
#ifdef SC_EMULATE_VPCLMUL
    bool vpclmul = pclmul, avx512 = true;
#else
    bool vpclmul = pclmul && __builtin_cpu_supports("vpclmulqdq");
    bool avx512 = __builtin_cpu_supports("avx512f");
#endif
    if (path == SC_VPCLMUL)
        return vpclmul && avx512;
    if (path == SC_VPCLMUL256)
        return vpclmul;
    if (path == SC_PCLMUL)
        return pclmul;
#elif defined(__aarch64__) && defined(__linux__)
    if (path == SC_PMULL)
        return getauxval(AT_HWCAP) & HWCAP_PMULL;
#elif defined(__aarch64__) && defined(__APPLE__)
    if (path == SC_PMULL)
        return true;
#endif
    return path == SC_PORTABLE;
}
