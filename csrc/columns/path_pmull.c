#include "kernels.h"

#ifdef __aarch64__
#include "field/vector_pmull.h"

#include "path_kernels.h"
#endif
