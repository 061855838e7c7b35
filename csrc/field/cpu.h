/* Which instruction sets this machine can run. The one place that asks the CPU. */
#ifndef SC_CPU_H
#define SC_CPU_H

#include "field.h"

/* Best first. */
typedef enum { SC_VPCLMUL, SC_PCLMUL, SC_PMULL, SC_PORTABLE, SC_PATH_COUNT } sc_path;

const char *sc_path_name(sc_path path);

/* NULL if this machine cannot run the path. */
const sc_kernels *sc_path_kernels(sc_path path);

extern const sc_kernels sc_kernels_vpclmul, sc_kernels_pclmul, sc_kernels_pmull,
    sc_kernels_portable;

#endif
