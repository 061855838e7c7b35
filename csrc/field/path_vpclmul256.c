#include "field.h"

#ifdef __x86_64__
#include "vector_vpclmul256.h"

#include "path_kernels.h"
#endif
