#include "cpu.h"

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

const char *sc_path_name(sc_path path) {
    static const char *const names[SC_PATH_COUNT] = {"vpclmul", "pclmul", "pmull", "portable"};
    return names[path];
}

const sc_kernels *sc_path_kernels(sc_path path) {
#if defined(__x86_64__)
    /* The builtin checks XGETBV as well as CPUID, so the OS saves these registers. */
    __builtin_cpu_init();
    bool pclmul = __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("avx2");
#ifdef SC_EMULATE_VPCLMUL
    bool wide = true;
#else
    bool wide = __builtin_cpu_supports("vpclmulqdq") && __builtin_cpu_supports("avx512f");
#endif
    if (path == SC_VPCLMUL && pclmul && wide)
        return &sc_kernels_vpclmul;
    if (path == SC_PCLMUL && pclmul)
        return &sc_kernels_pclmul;
#elif defined(__aarch64__) && defined(__linux__)
    if (path == SC_PMULL && getauxval(AT_HWCAP) & HWCAP_PMULL)
        return &sc_kernels_pmull;
#elif defined(__aarch64__) && defined(__APPLE__)
    if (path == SC_PMULL)
        return &sc_kernels_pmull;
#endif
    return path == SC_PORTABLE ? &sc_kernels_portable : NULL;
}
