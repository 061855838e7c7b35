/* Which instruction sets this machine can run. The one place that asks the CPU. */
#ifndef SC_CPU_H
#define SC_CPU_H

#include <stdbool.h>

/* Best first. */
typedef enum { SC_VPCLMUL, SC_VPCLMUL256, SC_PCLMUL, SC_PMULL, SC_PORTABLE, SC_PATH_COUNT } sc_path;

const char *sc_path_name(sc_path path);

bool sc_path_usable(sc_path path);

/* Defines the array `name`, of pointers by path to the tables that vector.h's FOR_PATH names. */
#if defined(__x86_64__)
#define SC_TABLES_BY_PATH(type, name)                                                              \
    extern const type name##_vpclmul, name##_vpclmul256, name##_pclmul, name##_portable;           \
    static const type *const name[SC_PATH_COUNT] = {[SC_VPCLMUL] = &name##_vpclmul,                \
                                                    [SC_VPCLMUL256] = &name##_vpclmul256,          \
                                                    [SC_PCLMUL] = &name##_pclmul,                  \
                                                    [SC_PORTABLE] = &name##_portable}
#elif defined(__aarch64__)
#define SC_TABLES_BY_PATH(type, name)                                                              \
    extern const type name##_pmull, name##_portable;                                               \
    static const type *const name[SC_PATH_COUNT] = {[SC_PMULL] = &name##_pmull,                    \
                                                    [SC_PORTABLE] = &name##_portable}
#else
#define SC_TABLES_BY_PATH(type, name)                                                              \
    extern const type name##_portable;                                                             \
    static const type *const name[SC_PATH_COUNT] = {[SC_PORTABLE] = &name##_portable}
#endif

#endif
