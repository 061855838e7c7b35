#include "field.h"

#ifdef __aarch64__
#include "vector_pmull.h"

#include "path_kernels.h"
#endif
